"""How much memory a run may take, and what to say when that is not enough."""

import time
from functools import lru_cache
from typing import NamedTuple

from sparqsim_cli.errors import LimitError, Place
from sparqsim_cli.simulate.machine import free_memory
from sparqsim_cli.units import format_size

_DEFAULT_SHARE = 0.85
_LARGEST_SHARE = 0.97  # a budget above what is free would let the system kill the process
_ROW_BYTES = 250  # what Python needs for an outcome or a branch, besides its characters
_READINGS_A_SECOND = 20
_PLENTY = 4 << 30  # bytes, of which little can be taken between two readings


@lru_cache(maxsize=1)
def _free_during(_interval: int) -> int:
    return free_memory()


class Budget(NamedTuple):
    size: int
    free: int
    ranks: int = 1
    """That share the machine. `size` and `free` are for each."""

    @classmethod
    def choose(cls, wanted: int | None, ranks: int = 1) -> "Budget":
        return cls._within(free_memory() // ranks, wanted, ranks)

    @classmethod
    def choose_quickly(cls, wanted: int | None) -> "Budget":
        """Asking the system takes as long as a small run, so runs in quick succession share one reading."""
        free = _free_during(int(time.monotonic() * _READINGS_A_SECOND))
        return cls._within(free, wanted, 1) if free >= _PLENTY else cls.choose(wanted)

    @classmethod
    def _within(cls, free: int, wanted: int | None, ranks: int) -> "Budget":
        return cls(int(min(wanted or _DEFAULT_SHARE * free, _LARGEST_SHARE * free)), free, ranks)

    def exceeded(self, what: str, place: Place | None = None) -> LimitError:
        if self.size < int(_LARGEST_SHARE * self.free):
            remedy = f"raise --max-memory; the machine has {format_size(self.free)} free"
        else:
            remedy = f"--max-memory cannot go higher: the machine has {format_size(self.free)} free"
        remedy += f" for each of its {self.ranks:,} ranks" if self.ranks > 1 else ""
        return LimitError(f"out of memory {what}; the budget is {format_size(self.size)}", place, remedy)

    def most_rows(self, width: int) -> int:
        """That fit the budget once they are text."""
        return max(1, self.size // (_ROW_BYTES + 3 * width))

    def check_rows(self, rows: int, width: int, what: str, option: str) -> None:
        """Refuses a result that would not fit the machine once it is text."""
        needed = rows * (_ROW_BYTES + 3 * width)
        if needed > _DEFAULT_SHARE * self.free:
            raise LimitError(
                f"listing {rows:,} {what} would take {format_size(needed)}", remedy=f"lower {option}"
            )


def require_room(needed: int, what: str, remedy: str) -> None:
    """Refuses an array that would not fit in what the machine has free just now."""
    if needed > _DEFAULT_SHARE * (free := free_memory()):
        size = format_size(needed) if needed < 1 << 70 else f"2^{needed.bit_length() - 1} bytes"
        raise LimitError(
            f"{what} would take {size}, and the machine has {format_size(free)} free", None, remedy
        )
