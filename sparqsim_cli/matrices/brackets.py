"""Parses one bracketed array, as Python, NumPy, JSON, MATLAB, Julia or Mathematica writes it."""

import bisect
import itertools
import re
from typing import NamedTuple

import numpy as np

from sparqsim_cli.errors import MatrixError, Notice, Place
from sparqsim_cli.matrices.variables import Array, Shape
from sparqsim_cli.tabular.cells import COMMENT_MARK
from sparqsim_cli.tabular.numerals import is_entry, not_an_entry, value_of

_CLOSING = {"[": "]", "(": ")", "{": "}"}
_DEEPEST = 20
_TRUTH = {"true": 1, "false": 0}
# Calls that only wrap their argument.
_WRAPPER = r"array|asarray|[mM]atrix|mat|[aA]rray|[tT]ensor|sparse|full|double|cs[rc]_(?:array|matrix)"
_SCALAR = r"(?:float|u?int|complex)\d*|Fraction|Rational"
_CALL = re.compile(rf"(?:\w+\.)*({_WRAPPER}|{_SCALAR})\(")
VALUE_START = rf"[\[({{]|(?:\w+\.)*(?:{_WRAPPER})\("
_OPTIONS = re.compile(
    r"""(?:,\s*(?:dtype|shape|device|requires_grad)\s*=\s*(?:\([^)]*\)|[\w.:<>'"]+)\s*)*,?\s*\)"""
)
_OPENING = re.compile(r"[\[({]")
_TRANSPOSE = re.compile(r"\.?'|\.T\b")
_WORD = r"""[^\s,;\[\](){}#"']+"""
# A sign with a space before it and none after starts the next entry, as in MATLAB.
_INNER_SPACE = r"(?<=[-+*/]) +| +(?=[*/]|[-+] )"
_ENTRY = re.compile(
    rf"""(["'])(?P<quoted>[^"'\n]*)\1|{_WORD}(?:(?:{_INNER_SPACE}){_WORD})*(?:\([^()\n]*\))?"""
)
_GAP = re.compile(rf"[^\S\n]*(?:(?:{COMMENT_MARK}).*)?")
_SPACE = re.compile(r"\s*")
_CONTINUATION = re.compile(r"\.\.\.[^\S\n]*(?:%.*)?\n")
_SEPARATOR = re.compile(r"[,;\n]")
_NUMPY_COMPLEX = re.compile(r"-?\d+\.\d*(?:e[+-]\d+)?[+-]\d+\.\d*(?:e[+-]\d+)?j")
_IMAGINARY_PART = re.compile(r"[+-][\d.]+(?:e[+-]?\d+)?j")


class _Item(NamedTuple):
    value: complex | Array
    text: str
    """Empty for a list."""
    start: int
    after: str
    """The separators before it."""


class Parser:
    def __init__(self, lines: list[Place], shape: Shape) -> None:
        self.text = "\n".join(line.text for line in lines)
        self.notices: list[Notice] = []
        self._lines, self._shape, self._at = lines, shape, 0
        self._line_starts = [0, *itertools.accumulate(len(line.text) + 1 for line in lines)]

    def place(self, at: int | None = None) -> Place:
        at = self._at if at is None else at
        index = bisect.bisect(self._line_starts, at) - 1
        return self._lines[index]._replace(column=1 + at - self._line_starts[index])

    def at_end(self) -> bool:
        return self._at >= len(self.text)

    def rest_of_line(self) -> str:
        place = self.place()
        return place.text[place.column - 1 :]

    def next_line(self) -> None:
        self._at += len(self.rest_of_line()) + 1

    def starts_on_line(self, pattern: re.Pattern[str], length: int) -> bool:
        """Whether a match starts at a bracket among the next `length` characters."""
        brackets = _OPENING.finditer(self.text, self._at, self._at + length)
        return any(pattern.match(self.text, bracket.start()) for bracket in brackets)

    def sees(self, pattern: str) -> bool:
        return bool(re.compile(pattern).match(self.text, self._at))

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self._at):
            self._at = found.end()
        return found

    def unexpected(self, problem: str) -> MatrixError:
        return MatrixError(problem, self.place(), "write the entries themselves: code is not run")

    def array(self) -> Array:
        return np.atleast_1d(self._value(depth=0, nested=False).value)

    def _value(self, depth: int, nested: bool, after: str = "") -> _Item:
        """`depth` counts calls too, and `nested` only lists."""
        start, text = self._at, ""
        if depth > _DEEPEST:
            raise MatrixError("the brackets are nested too deeply", self.place())
        if call := self.take(_CALL):
            value = self._call(call[1], depth, nested)
        elif opening := self.take(_OPENING):
            value = self._list(opening[0], depth, nested)
        elif entry := self.take(_ENTRY):
            text = (entry["quoted"] if entry[1] else entry[0]).strip()
            if text.lower() not in _TRUTH and ("," in text or not is_entry(text)):
                raise not_an_entry(text, self.place(start))
            value = _TRUTH[text.lower()] if text.lower() in _TRUTH else value_of(text)
        else:
            raise self._out_of_place()
        while isinstance(value, np.ndarray) and (mark := self.take(_TRANSPOSE)):
            value = np.atleast_2d(value.conj() if mark[0] == "'" else value).T
        return _Item(value, text, start, after)

    def _out_of_place(self) -> MatrixError:
        found = "the end of the file" if self.at_end() else f"`{self.text[self._at]}`"
        return MatrixError(f"{found} is out of place here", self.place())

    def _call(self, name: str, depth: int, nested: bool) -> complex | Array:
        self.take(_SPACE)
        value = self._value(depth + 1, nested).value
        self.take(_SPACE)
        if name in ("Fraction", "Rational", "complex") and self.take(_SEPARATOR):
            self.take(_SPACE)
            start, second = self._at, self._value(depth + 1, nested).value
            if np.ndim(value) or np.ndim(second) or not (second or name == "complex"):
                raise MatrixError(f"this `{name}` is not a finite number", self.place(start))
            value = value + 1j * second if name == "complex" else value / second
        if not self.take(_OPTIONS):
            raise self.unexpected(f"`{name}` can have only its entries and a `dtype` here")
        return value

    def _list(self, opening: str, depth: int, nested: bool) -> complex | Array:
        start, after = self._at - 1, ""
        items: list[_Item] = []
        while self.take(_GAP) and not self.text.startswith(_CLOSING[opening], self._at):
            if self.at_end():
                raise MatrixError(f"this `{opening}` is never closed", self.place(start))
            if separator := self.take(_SEPARATOR):
                if separator[0] == "," and ("," in after or ";" in after or not items):
                    raise not_an_entry("", self.place(self._at - 1))
                after += separator[0]
            # Dots that end a line continue it, as in MATLAB. NumPy's are in a row, or alone on a line.
            elif nested or "\n" in after or not self.take(_CONTINUATION):
                if items and not after and not self.text[self._at - 1].isspace():
                    raise self._out_of_place()
                items.append(self._value(depth + 1, True, after))
                after = ""
        self._at += 1
        if opening == "(" and len(items) == 1 and "," not in after:
            return items[0].value
        return self._assemble(items, start, nested)

    def _assemble(self, items: list[_Item], start: int, nested: bool) -> Array:
        """A semicolon ends a row. So does a line, as in MATLAB, unless NumPy may have wrapped the list."""
        semicolons = any(";" in item.after for item in items)
        items = items if semicolons else self._rejoin_padded(items)
        of_lists = any(isinstance(item.value, np.ndarray) for item in items)
        lines = _split(items, ";\n")
        if of_lists and semicolons and all(len(line) == 1 for line in lines):
            return self._stack(items)
        if not semicolons and (of_lists or nested or self._is_wrapped(lines, start)):
            return self._stack(items)
        rows = [_Item(self._stack(line), "", line[0].start, "") for line in lines]
        return self._stack(rows if len(rows) > 1 else items)

    def _is_wrapped(self, lines: list[list[_Item]], start: int) -> bool:
        if self._shape.length != sum(map(len, lines)):
            return False
        if len(lines) > 1 and len(lines[0]) > 1 and len(set(map(len, lines))) == 1:
            self.notices.append(Notice("read these lines as one vector, row by row", self.place(start)))
        return True

    def _rejoin_padded(self, items: list[_Item]) -> list[_Item]:
        """`1.  -0.5j` is two entries to MATLAB, but one between commas, or in a row as NumPy prints it."""
        joined: list[_Item] = []
        for item in items:
            follows_real = joined and not item.after and joined[-1].text and "j" not in joined[-1].text
            if follows_real and _IMAGINARY_PART.fullmatch(item.text):
                real = joined.pop()
                item = real._replace(value=real.value + item.value, text=real.text + item.text)
            joined.append(item)
        commas = len(joined) > 1 and all("," in item.after for item in joined[1:])
        printed = all(_NUMPY_COMPLEX.fullmatch(item.text) for item in joined)
        return joined if commas or printed else items

    def _stack(self, items: list[_Item]) -> Array:
        sizes = [np.shape(item.value) if isinstance(item.value, np.ndarray) else () for item in items]
        for item, size in zip(items, sizes, strict=True):
            if size != sizes[0]:
                this, first = (" x ".join(map(str, each)) or "no brackets" for each in (size, sizes[0]))
                problem = f"an entry is missing or extra: this row has {this}, and the first has {first}"
                raise MatrixError(problem, self.place(item.start))
        return np.array([item.value for item in items], complex)


def _split(items: list[_Item], separators: str) -> list[list[_Item]]:
    rows: list[list[_Item]] = []
    for item in items:
        if not rows or any(separator in item.after for separator in separators):
            rows.append([])
        rows[-1].append(item)
    return rows
