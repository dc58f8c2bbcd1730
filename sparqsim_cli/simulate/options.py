"""What a run is asked for."""

import numbers
import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sparqsim_cli.errors import OptionError
from sparqsim_cli.files import require_ending
from sparqsim_cli.simulate.observables import Observable
from sparqsim_cli.units import parse_size

METHODS = ("auto", "sparse", "dense", "chain", "clifford", "density")
PRECISIONS = ("double", "single")
READOUTS = ("statevector", "branches")
SAMPLE_FORMATS = (".txt", ".npy", ".b8")
STATE_FORMATS = {".npy": "statevector", ".npz": "branches"}
MAX_SHOTS = 10**15  # counts stay exact for a reader that holds JSON numbers as doubles
MAX_THREADS = 10**6
MAX_TOLERANCE = 0.5

_RANGES = {
    "seed": (0, 2**64 - 1),
    "threads": (1, MAX_THREADS),
    "top": (1, MAX_SHOTS),
    "max_memory": (1, 10**40),
}


def whole_number(flag: str, value: Any, least: int, most: int) -> int:
    """Takes NumPy's integers too, and floats such as 1e6."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__") or hasattr(value, "__len__"):
        raise OptionError(f"{flag} is {value!r}, but must be a whole number")
    if not least <= value <= most:
        raise OptionError(f"{flag} is {value}, but must be from {least} to {most:,}")
    return operator.index(value)


def _tolerance(value: object) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not 0 <= float(value) <= MAX_TOLERANCE
    ):
        raise OptionError(f"--tolerance is {value!r}, but must be a number from 0 to {MAX_TOLERANCE}")
    return float(value)


def _output_path(flag: str, value: object, endings: Sequence[str]) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise OptionError(f"{flag} is {value!r}, but must be a path")
    path = Path(os.fsdecode(value))
    require_ending(flag, path, endings)
    return path


def _texts(flag: str, value: object) -> tuple[str, ...]:
    items = tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
    for item in items:
        if not isinstance(item, str):
            raise OptionError(f"{flag} has {item!r}, but takes only strings")
    return tuple(map(str, items))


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
    keep: str | None = None
    """One of READOUTS: the form in which the whole state is read out."""
    distributed: bool = False
    explain: bool = False
    tolerance: float | None = None
    samples: Path | None = None
    probabilities: bool = False
    observables: Mapping[str, Observable] = field(default_factory=dict)
    save_state: Path | None = None

    def __post_init__(self) -> None:
        if self.tolerance and self.method not in ("auto", "chain"):
            raise OptionError(
                f"--tolerance is for chains, and --method {self.method} uses none",
                remedy="leave out one of the two",
            )
        if self.samples and not self.shots:
            raise OptionError("--samples has nothing to write, since --shots is 0")
        if self.keep in READOUTS and self.keep != self.readout:
            raise OptionError(
                f"--save-state reads the state out as its {self.readout}, and keep as its {self.keep}",
                remedy="leave out keep",
            )
        if self.distributed and self.readout:
            raise OptionError(
                "the whole state of a --distributed run cannot be read out, since no rank holds it",
                remedy="ask for --top or --amplitude",
            )

    @classmethod
    def of(cls, least_shots: int = 0, **given: Any) -> "Options":
        """Checks what a user gave, and brings it to the fields' types. None stands for the default."""
        given = {name: value for name, value in given.items() if value is not None}
        if isinstance(given.get("max_memory"), str):
            given["max_memory"] = parse_size(given["max_memory"])
        for name, (least, most) in (_RANGES | {"shots": (least_shots, MAX_SHOTS)}).items():
            if name in given:
                given[name] = whole_number("--" + name.replace("_", "-"), given[name], least, most)
        for name, flag in (("amplitudes", "--amplitude"), ("expectations", "--expect")):
            given[name] = _texts(flag, given.get(name, ()))
        if "tolerance" in given:
            given["tolerance"] = _tolerance(given["tolerance"])
        for name, endings in (("samples", SAMPLE_FORMATS), ("save_state", tuple(STATE_FORMATS))):
            if name in given:
                given[name] = _output_path("--" + name.replace("_", "-"), given[name], endings)
        options = cls(**given)
        _require_choice("--method", options.method, METHODS)
        _require_choice("--precision", options.precision, PRECISIONS)
        if options.keep is not None:
            _require_choice("keep", options.keep, READOUTS)
        return options

    def seed_or_drawn(self) -> int:
        return int.from_bytes(os.urandom(4)) if self.seed is None else self.seed

    @property
    def readout(self) -> str | None:
        """One of READOUTS, if `keep` or `save_state` needs the whole state."""
        return STATE_FORMATS[self.save_state.suffix.lower()] if self.save_state else self.keep

    @property
    def queries_state(self) -> bool:
        products = self.marginals or self.expectations or self.observables
        return bool(self.top or self.amplitudes or products or self.readout)

    def without_queries(self) -> "Options":
        bare = replace(self, top=None, amplitudes=(), keep=None, save_state=None, probabilities=False)
        return replace(bare, marginals=False, expectations=(), observables={})
