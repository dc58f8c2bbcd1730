"""What a benchmark is asked for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sparqsim_cli.errors import OptionError

Discard = Literal["nothing", "chosen cells", "everything"]
"""Which of a folder's earlier results the user gives up."""


@dataclass(frozen=True)
class Request:
    """An empty sequence, or no number of trials, leaves the choice to the suite."""

    sources: Sequence[str] = ()
    threads: Sequence[int] = ()
    simulators: Sequence[str] = ()
    only: Sequence[str] = ()
    sizes: Sequence[int] = ()
    trials: int | None = None
    timeout: float = 60
    max_memory: int | None = None
    qasmbench: Path | None = None
    grafeyn: Path | None = None
    whole_state: bool = False


def choose(flag: str, wanted: Sequence[str], known: Iterable[str]) -> list[str]:
    """The names that an option picks, or all of them if it picks none."""
    names = list(known)
    for name in wanted:
        if name not in names:
            raise OptionError(
                f"{flag} names `{name}`, which this suite lacks", remedy=f"it has: {', '.join(names)}"
            )
    return [name for name in names if not wanted or name in wanted]
