"""Errors that learn their place on their way out of a reader."""

from collections.abc import Iterable
from itertools import pairwise

from sparqsim_cli.errors import LimitError, ProgramError, SparqSimError, UnboundInputError

_LONGEST_QUOTE = 40
_CLOSE_ENOUGH = 0.6


class Fault(Exception):  # noqa: N818
    """An invalid program. In a text, `at` is its offset, or else that of what encloses it."""

    error: type[SparqSimError] = ProgramError

    def __init__(self, message: str, at: int | None = None, remedy: str | None = None) -> None:
        self.message = message
        self.at = at
        self.remedy = remedy

    def place_at(self, at: int) -> None:
        if self.at is None:
            self.at = at


class LimitFault(Fault):
    error = LimitError


class UnboundInputFault(Fault):
    error = UnboundInputError


def quoted(text: str) -> str:
    return f"`{text}`" if len(text) <= _LONGEST_QUOTE else f"`{text[:_LONGEST_QUOTE]}...`"


def shown(number: int) -> str:
    """An integer of any size, in few characters."""
    if number.bit_length() <= 64:
        return f"{number:,}"
    return f"about {'-' * (number < 0)}2^{number.bit_length() - 1}"


def counted(number: int, noun: str) -> str:
    return f"{shown(number)} {noun}{'s' * (number != 1)}"


def suggestion(name: str, own: Iterable[str], built_in: Iterable[str] = ()) -> str | None:
    """Offers the closest of the program's own names, or a built-in name of which this one is a plain slip.

    A name that is merely near a built-in one usually means something else: `sinh`, `phi`, `sy`.
    """
    from difflib import SequenceMatcher

    def likeness(other: str) -> float:
        return SequenceMatcher(None, name[:_LONGEST_QUOTE].lower(), other[:_LONGEST_QUOTE].lower()).ratio()

    slips = _slips(name[:_LONGEST_QUOTE].lower())
    closest = max([*own, *(other for other in built_in if other.lower() in slips)], key=likeness, default="")
    if closest.lower() == name.lower():
        return f"letter case matters: did you mean {quoted(closest)}?"
    return f"did you mean {quoted(closest)}?" if likeness(closest) >= _CLOSE_ENOUGH else None


def _slips(typed: str) -> set[str]:
    """What was meant if a letter was doubled or, in a longer word, two were exchanged."""
    meant = {typed}
    for i, (first, second) in enumerate(pairwise(typed)):
        if first == second:
            meant.add(typed[:i] + typed[i + 1 :])
        elif len(typed) > 3:
            meant.add(typed[:i] + second + first + typed[i + 2 :])
    return meant
