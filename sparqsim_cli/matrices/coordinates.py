"""Text that lists a sparse matrix by row, column and value, and says so. Three such lines are not 3 x 3."""

import re

import numpy as np

from sparqsim_cli.errors import MatrixError, Notice, Place
from sparqsim_cli.matrices.labels import doubtful_text
from sparqsim_cli.matrices.spelling import parse_rows
from sparqsim_cli.matrices.variables import Array, Contents, Shape, are_whole, from_coordinates
from sparqsim_cli.tabular.cells import Row, is_comment, split_rows
from sparqsim_cli.tabular.numerals import not_an_entry

_INDEX = r"(?:s|_?(?:id|idx|ind|index))?"
_HEADINGS = (rf"i|r|row{_INDEX}", rf"j|c|col(?:umn)?{_INDEX}", r"[vxs]|val(?:ue)?s?|data|entry|weight|a_?ij")
_THREE_WORDS = re.compile(r"\W*(\w+)\W+(\w+)\W+(\w+)\W*")
# As SciPy, MATLAB and Octave print an entry, and the size.
_PRINTED = re.compile(r"\s*\((\d+), ?(\d+)\)\s+(?:-> +)?([-+]?[\w.].*|\(.*j\)\s*)")
_PRINTED_SIZE = re.compile(
    r"(?:shape \(|rows = )(\d{1,18}), (?:cols = )?(\d{1,18})|(\d{1,18})[x\xd7](\d{1,18}) sparse"
)
_ELIDED = re.compile(r"\s*:\s+:\s*")


def _printed_rows(lines: list[Place]) -> list[Row]:
    found = [(line, _PRINTED.fullmatch(line.text)) for line in lines]
    return [Row([cell.strip() for cell in entry.groups()], line, " ") for line, entry in found if entry]


def _column_order(header: str) -> list[int]:
    """Where it has the row, the column and the value. Empty if it is another kind of line."""
    words = found.groups() if (found := _THREE_WORDS.fullmatch(header.lower())) else ()
    places = [[at for at, word in enumerate(words) if re.fullmatch(heading, word)] for heading in _HEADINGS]
    return [each[0] for each in places] if all(places) else []


def _listed_rows(lines: list[Place]) -> tuple[list[Row], list[int]]:
    for index, line in enumerate(lines):
        if order := _column_order(line.text):
            return [row for row in split_rows(lines[index:]) if row.has_number()], order
    return _printed_rows(lines), [0, 1, 2]


def _sides(indices: Array, shape: Shape) -> list[int]:
    """For a list that does not give them."""
    sides: list[int] = (indices.max(axis=1) + 1).tolist()
    if shape.length is None:
        return [max(sides)] * 2
    sides[sides[0] < sides[1]] = max(shape.length, *sides)
    return sides


def read(lines: list[Place], shape: Shape) -> Contents | None:
    rows, order = _listed_rows(lines)
    if not rows or len(rows[0].cells) != len(order):
        return None
    listed = {row.line.line for row in rows}
    others = [
        line
        for line in lines
        if line.line not in listed and line.text.strip(" \t,;") and not is_comment(line.text)
    ]
    for line in others:
        if _ELIDED.fullmatch(line.text):
            raise not_an_entry(":", line)
        if rows[0].line.line < line.line < rows[-1].line.line:
            raise MatrixError("this is not a row, a column and a value, as the lines around it are", line)
    table = parse_rows(rows)[:, order]
    for row, entries in zip(rows, table, strict=True):
        if not are_whole(entries[:2]):
            raise MatrixError(
                "in a list by row, column and value, the row and column are whole numbers", row.line
            )
    # A matrix that is not singular has an entry in its first row, and a vector has only a first column.
    first = min(1, int(table[:, :2].real.min()))
    indices = table[:, :2].real.T.astype(np.int64) - first
    sides = _sides(indices, shape)
    if heading := next((line for line in others if _PRINTED_SIZE.search(line.text)), None):
        others.remove(heading)
        sides = [int(side) for side in _PRINTED_SIZE.findall(heading.text)[0] if side]
    guess = f"read these lines as row, column and value, counting from {first}, in {sides[0]} x {sides[1]}"
    notices = [*doubtful_text(others), Notice(guess, rows[0].line)]
    return Contents.only(from_coordinates(lines[0].file, sides, indices, table[:, 2]), notices)
