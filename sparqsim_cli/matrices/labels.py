"""Takes titles, headers, notes, an index and remarks off a table, and says so if they could be data."""

import re
from collections.abc import Sequence

from sparqsim_cli.errors import MatrixError, Notice, Place
from sparqsim_cli.matrices.variables import Shape
from sparqsim_cli.tabular.cells import Row, left_out_line, words_of
from sparqsim_cli.tabular.numerals import (
    IMAGINARY_UNITS,
    could_be_entry,
    is_entry,
    is_missing,
    is_number,
    is_word,
    not_an_entry,
)

_INDEX_NAMES = ("", "id", "index", "row", "unnamed: 0")


def _could_be_data(cells: Sequence[str]) -> bool:
    return any(map(could_be_entry, cells)) or set(cells) <= {*IMAGINARY_UNITS, "e"}


def doubtful_rows(left_out: Sequence[Row]) -> list[Notice]:
    """A notice for each that could be data."""
    return [left_out_line(row.line) for row in left_out if _could_be_data(row.cells)]


def doubtful_text(left_out: Sequence[Place]) -> list[Notice]:
    """The same for lines that are not part of a table."""
    return [left_out_line(line) for line in left_out if any(map(could_be_entry, words_of(line.text)))]


def _refuse_non_numbers(rows: Sequence[Row]) -> None:
    for row in rows:
        for index, cell in enumerate(row.cells):
            if not is_entry(cell):
                raise not_an_entry(cell, row.place(index))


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


def _trim_text(rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """The rows above the entries, those of the entries, and those below."""
    width = len(rows[len(rows) // 2].cells)
    start, end = 0, len(rows)
    while start < end and _is_text(rows[start], width):
        start += 1
    while start < end and _is_text(rows[end - 1], width):
        end -= 1
    if start == end:
        _refuse_non_numbers(rows[len(rows) // 2 :] + rows)
        start, end = 0, len(rows)
    return rows[:start], rows[start:end], rows[end:]


def _has_numbered_header(rows: list[Row]) -> bool:
    """pandas numbers its columns, and leaves the corner above its index empty."""
    first, below = rows[0], [row.cells[0] for row in rows[1:]]
    if not below or not (_counts_up(below) or all(map(is_word, below))):
        return False
    if first.line.text[0].isspace() and len(first.cells) + 1 == len(rows[1].cells):  # its print, not its CSV
        return _counts_up(first.cells)
    return first.cells[0].lower() in _INDEX_NAMES and _counts_up(first.cells[1:])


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
    if shape.fits(height, width) or (height == 1 and shape.length is None):  # one cell is no index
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


def _without_index(rows: list[Row], shape: Shape) -> tuple[list[Row], list[Notice]]:
    doubtful = [row for row in rows if not is_number(row.cells[0]) and could_be_entry(row.cells[0])]
    if doubtful and shape.fits(len(rows), len(rows[0].cells)):
        _refuse_non_numbers(doubtful)
    notices = [Notice("took the first column for labels", row.place(0)) for row in doubtful[:1]]
    return [row.without_first() for row in rows], notices


def _without_remarks(rows: list[Row], shape: Shape) -> tuple[list[Row], list[Notice]]:
    """Words in a last column, after some rows or all."""
    width = max(len(row.cells) for row in rows)
    remarked = [row for row in rows if len(row.cells) == width]
    words = all(is_word(row.cells[-1]) and not _could_be_data(row.cells[-1:]) for row in remarked)
    if not words or width == 1 or not shape.fits(len(rows), width - 1):
        return rows, []
    notice = Notice("took the last column for remarks", remarked[0].place(width - 1))
    return [row._replace(cells=row.cells[: width - 1]) for row in rows], [notice]


def strip_labels(rows: list[Row], shape: Shape) -> tuple[list[Row], list[Notice]]:
    above, rows, below = _trim_text(rows)
    header = above[-1] if above else None
    if numbered := _has_numbered_header(rows):
        header, *rows = rows
    # A line that could be data, and without which the table has the wrong shape, is data.
    doubtful = [
        row for row in above + below if len(row.cells) == len(rows[0].cells) and _could_be_data(row.cells)
    ]
    printed_index = numbered and header and len(header.cells) < len(rows[0].cells)
    if indexed := printed_index or _has_named_index(header, rows):
        rows, notices = _without_index(rows, shape)
        doubtful = [row.without_first() for row in doubtful]
    if doubtful and shape.fits(len(rows) + len(doubtful), len(rows[0].cells)):
        _refuse_non_numbers(doubtful)
        return sorted(rows + doubtful, key=lambda row: row.line.line), []
    rows, remarks = _without_remarks(rows, shape)
    if not indexed:
        rows, notices = _counting_labels(rows, header is not None, shape)
    return rows, doubtful_rows(above + below) + remarks + notices
