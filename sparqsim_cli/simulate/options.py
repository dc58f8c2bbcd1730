"""What a run is asked for."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from sparqsim_cli.errors import OptionError

METHODS = ("auto", "sparse", "dense")
PRECISIONS = ("double", "single")
MAX_SHOTS = 10**15  # counts stay exact for a reader that holds JSON numbers as doubles
MAX_THREADS = 10**6


def _require_range(flag: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise OptionError(f"{flag} is {value}, but must be from {least} to {most:,}")


def _require_choice(flag: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise OptionError(f"{flag} is `{value}`, but must be one of: {', '.join(choices)}")


@dataclass(frozen=True)
class Options:
    shots: int = 1024
    seed: int | None = None
    threads: int | None = None
    top: int | None = None
    amplitudes: Sequence[str] = ()
    marginals: bool = False
    expectations: Sequence[str] = ()
    method: str = "auto"
    precision: str = "double"
    max_memory: int | None = None
    distributed: bool = False

    def __post_init__(self) -> None:
        _require_range("--shots", self.shots, 1, MAX_SHOTS)
        _require_range("--seed", self.seed, 0, 2**64 - 1)
        _require_range("--threads", self.threads, 1, MAX_THREADS)
        _require_range("--top", self.top, 1, MAX_SHOTS)
        _require_choice("--method", self.method, METHODS)
        _require_choice("--precision", self.precision, PRECISIONS)
        if self.distributed and self.method == "dense":
            raise OptionError(
                "--method dense cannot be --distributed: ranks share branches, and a vector has none",
                remedy="leave out one of the two",
            )

    def seed_or_drawn(self) -> int:
        return int.from_bytes(os.urandom(4)) if self.seed is None else self.seed

    @property
    def queries_state(self) -> bool:
        return bool(self.top or self.amplitudes or self.marginals or self.expectations)
