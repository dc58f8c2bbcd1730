"""Cuts delimited text into rows of cells."""

import csv
import re
from typing import NamedTuple

from sparqsim_cli.display.terminal import shorten
from sparqsim_cli.errors import MatrixError, Notice, Place
from sparqsim_cli.tabular.numerals import is_number

_SPACES = " "
_QUOTE_LENGTH = 60
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?', re.IGNORECASE)  # Excel's first line
COMMENT_MARK = r"%|#(?!N/A|[A-Z/0]+[!?])"  # but not a spreadsheet's error, such as #DIV/0!
_COMMENT = re.compile(rf"\s*(?:{COMMENT_MARK}|```)")  # or Markdown's fence
_RULE = re.compile(r'[\s,;|"]*|(?=.*(?:---|===))[\s,;|:+=-]*')  # an empty row, or a line under a header
_TRAILING_COMMENT = re.compile(r"(?<=[\d.ij)])\s+(?:# |% [^\W\d]).*")
_R_ROW_LABEL = re.compile(r"^ *\[\d+,\] ")
_QUOTED = re.compile(r'"[^"]*"')
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2044": "/", "\xa0": " ", "\u202f": " ", "\x1a": " ", "\ufeff": " "}
) | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # the full-width forms of East Asian keyboards


class Row(NamedTuple):
    cells: list[str]
    line: Place
    separator: str
    skipped: int = 0
    """Cells that have been taken off its start."""

    def has_number(self) -> bool:
        return any(map(is_number, self.cells))

    def without_first(self) -> "Row":
        return self._replace(cells=self.cells[1:], skipped=self.skipped + 1)

    def place(self, index: int) -> Place:
        text, index = self.line.text, index + self.skipped
        cell = (
            r"\S+"
            if self.separator == _SPACES
            else rf'(?:^|(?<=[{re.escape(self.separator)}]))(?:"[^"]*"|[^{re.escape(self.separator)}])*'
        )
        starts = [match.start() for match in re.finditer(cell, text)]
        return self.line._replace(column=1 + (starts[index] if index < len(starts) else len(text)))


def _separator(line: str) -> str:
    """From a line of entries. A comma is the last choice but one, since it may be a decimal mark."""
    line = _QUOTED.sub("", _R_ROW_LABEL.sub("", line)).strip(" ").removesuffix(";") or line
    for separator in ";|\t":
        if separator in line.strip() and not (separator == "\t" and ",\t" in line):
            return separator
    if "/" in line and "," in line and all(is_number(cell.strip()) for cell in line.split(",")):
        return ","  # the space in 1 1/2 separates nothing
    spaced_numbers = re.search(r"[\dij)] +[-+(]?\d", line) and not re.search(r"^,|, |,$|\..*,|,.*\.", line)
    return "," if "," in line and not spaced_numbers else _SPACES


def cells_of(line: Place, separator: str) -> list[str]:
    text = re.sub(r"; *$", "", _TRAILING_COMMENT.sub("", line.text))
    if separator == _SPACES:
        text = re.sub(r"(?<=[\d.]) *([+-]) +(?=[\d.eE+-]+[ij])", r"\1", text.replace("\t", " "))
    try:
        cells = [
            cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise MatrixError(f"cannot split this line: {error}", line) from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def numbered_lines(text: str, file: str) -> list[Place]:
    """At least one."""
    lines = text.translate(_LOOKALIKES).splitlines() or [""]
    return [Place(file, number, 1, line) for number, line in enumerate(lines, 1)]


def words_of(line: str) -> list[str]:
    """For a line whose separator is not known."""
    return re.findall(r"[^\s,;|]+", line)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_filler(line: str) -> bool:
    """A comment, a row of empty cells, a rule, or Excel's `sep=` line."""
    return bool(is_comment(line) or _RULE.fullmatch(line) or _DECLARED_SEPARATOR.match(line))


def left_out_line(line: Place) -> Notice:
    return Notice(
        f"left out this line, taking it for text: {shorten(line.text.strip(), _QUOTE_LENGTH)}", line
    )


def split_rows(lines: list[Place], separator: str | None = None) -> list[Row]:
    """Leaves out comments, blank rows, and empty cells at the ends of rows."""
    file = lines[0].file
    lines = [line for line in lines if line.text.strip() and not is_comment(line.text)]
    if lines and (declared := _DECLARED_SEPARATOR.fullmatch(lines[0].text.strip(" "))):
        separator, lines = separator or declared[1], lines[1:]
    with_digits = [line.text for line in lines if re.search(r"\d", line.text)]
    if not with_digits:
        raise MatrixError(f"{file} holds no numbers")
    # Titles and notes come at the ends.
    separator = separator or _separator(_TRAILING_COMMENT.sub("", with_digits[len(with_digits) // 2]))
    rows = [Row(cells, line, separator) for line in lines if (cells := cells_of(line, separator))]
    while rows and not any(row.cells[0] for row in rows):
        rows = [row.without_first() for row in rows]
    return rows
