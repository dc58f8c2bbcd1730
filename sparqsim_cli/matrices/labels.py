"""Takes titles, headers, notes and an index column off a table."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sparqsim_cli.errors import MatrixError, Notice
from sparqsim_cli.matrices.cells import Row
from sparqsim_cli.matrices.numerals import is_missing, is_number, is_word

_INDEX_NAMES = ("", "id", "index", "row", "unnamed: 0")


class Shape(NamedTuple):
    """The shape that a table is expected to have."""

    fits: Callable[[int, int], bool]
    """Takes the rows and the columns."""
    description: str


def _counts_up(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _is_text(row: Row, width: int) -> bool:
    """A title, a header or a note. A title such as `Matrix 4 x 4` is told by its length."""
    if set(row.cells) == {"-"}:  # units, where there are none
        return True
    if not any(map(is_word, row.cells)):
        return False
    return not row.has_number() or (
        is_word(row.cells[0]) and len(row.cells) != width and any(map(is_word, row.cells[1:]))
    )


def _trim_text(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The last row above the entries, and the entries' rows."""
    width = len(rows[len(rows) // 2].cells)
    start, end = 0, len(rows)
    while start < end and _is_text(rows[start], width):
        start += 1
    while start < end and _is_text(rows[end - 1], width):
        end -= 1
    if start == end:
        row = rows[len(rows) // 2]
        index = next(i for i, cell in enumerate(row.cells) if not is_number(cell))
        raise MatrixError(f"`{row.cells[index]}` is not a number", row.place(index))
    first, below = rows[start], [row.cells[0] for row in rows[start + 1 : end]]
    # pandas numbers its columns, and leaves the corner above its index empty.
    labelled = below and (_counts_up(below) or all(map(is_word, below)))
    if labelled and first.cells[0].lower() in _INDEX_NAMES and _counts_up(first.cells[1:]):
        start += 1
    return rows[start - 1] if start else None, rows[start:end]


def _has_named_index(header: Row | None, rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    if max(len(row.cells) for row in rows) == 1:
        return False
    if all(is_word(cell) and cell not in ("i", "j") for cell in firsts):
        return True
    over_index = (
        header and len(header.cells) == len(rows[0].cells) and header.cells[0].lower() in _INDEX_NAMES
    )
    return bool(over_index) and not any(map(is_missing, firsts))


def _counting_labels(rows: list[Row], headed: bool, shape: Shape) -> tuple[list[Row], list[Notice]]:
    """A row or column that counts up may be labels or entries. It is labels only if the shape says so."""
    height, width = len(rows), max(len(row.cells) for row in rows)
    if shape.fits(height, width):
        return rows, []
    if height > 1 and shape.fits(height - 1, width) and _counts_up(rows[0].cells):
        what, rest = "row", rows[1:]
    elif width > 1 and shape.fits(height, width - 1) and _counts_up([row.cells[0] for row in rows]):
        what, rest = "column", [row.without_first() for row in rows]
    else:
        return rows, []
    entries = [cell for row in rest for cell in row.cells if is_number(cell)]
    if not (headed and what == "column") and all(re.fullmatch(r"[+-]?\d+", cell) for cell in entries):
        raise MatrixError(
            f"the table is {height} x {width}, so it is not {shape.description}, "
            f"unless its first {what} is labels",
            rows[0].place(0),
            f"if that {what} is labels, remove it",
        )
    return rest, [Notice(f"took the first {what}, which counts up, for labels", rows[0].place(0))]


def strip_labels(rows: list[Row], shape: Shape) -> tuple[list[Row], list[Notice]]:
    header, rows = _trim_text(rows)
    if not _has_named_index(header, rows):
        return _counting_labels(rows, header is not None, shape)
    return [row.without_first() for row in rows], []
