"""The texts of a program and its includes, laid end to end so that one number names any place."""

import re
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

from sparqsim_cli.errors import LimitError, Place, ProgramError
from sparqsim_cli.program.faults import Fault, LimitFault, quoted
from sparqsim_cli.qasm.limits import MAX_INCLUDES
from sparqsim_cli.qasm.source.decoding import load

_COMMENT_OR_STRING = re.compile(r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'""", re.DOTALL)
_WORD_PROCESSOR_MARKS = {
    **dict.fromkeys("\u201c\u201d\u201e", '"'),
    **dict.fromkeys("\u2018\u2019", "'"),
    "\u2212": "-",
}
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_INVISIBLE_BETWEEN_WORDS = re.compile(rf"(?<![\w.])[{_INVISIBLE}]|[{_INVISIBLE}](?![\w.])")
_LINE_ENDS = ("\r\n", "\r", "\v", "\f", "\x85", "\u2028", "\u2029")  # each of them ends a comment


class Source(NamedTuple):
    name: str
    text: str
    code: str
    """The text with its comments blanked, so that offsets agree."""
    base: int
    """The offset of its first character."""
    folder: Path
    chain: tuple[Path, ...]
    """The files that include it, and itself."""


class Sources:
    """As a context, turns whatever goes wrong inside into a located error."""

    def __init__(self) -> None:
        self.all: list[Source] = []
        self.current = 0  # the offset of the statement at work
        self._included: dict[int, Source] = {}

    def copy(self) -> "Sources":
        copy = Sources()
        copy.all, copy._included = self.all[:], dict(self._included)
        return copy

    def add(self, text: str, name: str, path: Path | None = None, chain: tuple[Path, ...] = ()) -> Source:
        for line_end in _LINE_ENDS:
            text = text.replace(line_end, "\n")
        text = text.removeprefix("\ufeff").rstrip("\x1a \t\n")
        base = self.all[-1].base + len(self.all[-1].text) + 1 if self.all else 0
        folder, chain = (path.parent, (*chain, path.resolve())) if path else (Path(), chain)
        self.all.append(Source(name, text, _code(text), base, folder, chain))
        return self.all[-1]

    def include(self, file: str, at: int) -> Source:
        if at not in self._included:
            if len(self._included) >= MAX_INCLUDES:
                raise LimitFault(f"the program includes more than the limit of {MAX_INCLUDES:,} files")
            parent = self._holding(at)
            path = parent.folder / file
            try:
                if path.exists() and not path.is_file():
                    raise Fault(f"cannot include {quoted(file)}: it is not a regular file")
                text = load(path)
            except OSError as error:
                raise Fault(f"cannot include {quoted(file)}: {error.strerror}") from None
            except ProgramError as error:
                raise Fault(error.message, remedy=error.remedy) from None
            if path.resolve() in parent.chain:
                raise Fault(f"{quoted(file)} includes itself")
            self._included[at] = self.add(text, str(path), path, parent.chain)
        return self._included[at]

    def place(self, at: int) -> Place:
        source = self._holding(at)
        text, offset = source.text, at - source.base
        start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
        line = text[start:end] if end >= 0 else text[start:]
        return Place(source.name, text.count("\n", 0, start) + 1, offset - start + 1, line)

    def _holding(self, at: int) -> Source:
        return next(source for source in reversed(self.all) if source.base <= at)

    def __enter__(self) -> "Sources":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: TracebackType | None) -> None:
        if isinstance(error, Fault):
            place = self.place(self.current if error.at is None else error.at)
            raise error.error(error.message, place, error.remedy) from None
        if isinstance(error, RecursionError):
            message = "brackets, blocks or gate definitions are nested too deeply here"
            raise LimitError(message, self.place(self.current), "keep nesting to 100 levels") from None
        if isinstance(error, MemoryError):
            where = self.place(self.current) if self.all else None
            raise LimitError("memory ran out while the program was being expanded", where) from None


def _code(text: str) -> str:
    if not text.isascii():
        for mark, plain in _WORD_PROCESSOR_MARKS.items():
            text = text.replace(mark, plain)
        if any(mark in text for mark in _INVISIBLE):
            text = _INVISIBLE_BETWEEN_WORDS.sub(" ", text)
    return _COMMENT_OR_STRING.sub(_blank_comment, text)


def _blank_comment(match: re.Match[str]) -> str:
    found = match[0]
    if found[0] != "/":
        return found
    if found[1] == "*" and not found.endswith("*/", 2):
        return "/*".ljust(len(found))  # left for the parser to report
    return " " * len(found)
