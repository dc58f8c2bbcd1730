"""What can go wrong for a user, with the place and the remedy."""

from typing import NamedTuple

from sparqsim_cli.text import printable

_EXCERPT_REACH = 60  # characters shown on each side of the caret


class Place(NamedTuple):
    """A position in a source file. Lines and columns count from 1; `text` is the whole line."""

    file: str
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{printable(self.file)}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, cut to fit a terminal, over a caret."""
        text = self.text.replace("\t", " ").rstrip()
        at = self.column - 1
        start, end = max(0, at - _EXCERPT_REACH), at + _EXCERPT_REACH
        before = ("..." if start else "") + printable(text[start:at])
        after = printable(text[at:end]) + ("..." if end < len(text) else "")
        return f"  {before}{after}\n  {' ' * len(before)}^"


class Notice(NamedTuple):
    """A warning: the result stands, but may not be what its reader expects."""

    message: str
    place: Place | None = None

    def __str__(self) -> str:
        return f"{self.place or 'sparqsim'}: warning: {printable(self.message)}"


class SparqSimWarning(UserWarning):
    """A notice, as Python's `warnings` issues it."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice)
        self.notice = notice

    def __str__(self) -> str:
        message, place = self.notice
        return f"{place}: {printable(message)}" if place else printable(message)


class SparqSimError(Exception):
    """A problem that the user can put right."""

    def __init__(self, message: str, place: Place | None = None, remedy: str | None = None) -> None:
        Exception.__init__(self, message, place, remedy)  # a subclass may also be a QiskitError
        self.message = message
        self.place = place
        self.remedy = remedy

    def __str__(self) -> str:
        lines = [printable(self.message)]
        if self.place:
            lines = [f"{self.place}: {lines[0]}", self.place.excerpt()]
        if self.remedy:
            lines.append(printable(self.remedy))
        return "\n".join(lines)


class ProgramError(SparqSimError):
    """The program, or the file that should hold it, is invalid."""


class UnboundInputError(ProgramError):
    """The program has an input that was given no value."""


class OptionError(SparqSimError):
    """An option is invalid, or does not suit the program."""


class LimitError(SparqSimError):
    """The work would pass a limit of memory or size."""


class InternalError(SparqSimError):
    """The simulator has caught itself going wrong, and gives no result."""


class RegisterError(SparqSimError):
    """An operation does not suit its registers, or their state."""


class MatrixError(SparqSimError):
    """A matrix or vector, or the file that should hold it, is invalid."""
