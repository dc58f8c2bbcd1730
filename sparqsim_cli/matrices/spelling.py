"""Turns a table's cells into numbers, once it is clear what their commas and points mean."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.errors import MatrixError
from sparqsim_cli.matrices.cells import Row
from sparqsim_cli.matrices.numerals import is_entry, not_an_entry, value_of

DECIMAL_COMMA = re.compile(r",\d")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _cells_with(mark: str, rows: list[Row]) -> Iterator[tuple[Row, int]]:
    return ((row, i) for row in rows for i, cell in enumerate(row.cells) if mark in cell)


def _check_marks(rows: list[Row]) -> None:
    comma, point = next(_cells_with(",", rows), None), next(_cells_with(".", rows), None)
    if comma and point:
        row, index = comma
        raise MatrixError(
            f"`{row.cells[index]}` has a comma, but line {point[0].line.line} has a decimal point",
            row.place(index),
            "use one decimal mark throughout, and no thousands separators",
        )
    if not (first := comma or point):
        return
    row, index = first
    mark, usual_mark = "," if comma else ".", "," if row.separator == ";" else "."
    if mark == usual_mark or not all(
        _THOUSANDS.fullmatch(each.cells[i]) for each, i in _cells_with(mark, rows)
    ):
        return
    # If every entry has the mark, the two readings differ only in scale, which normalising removes.
    if any(mark not in cell and value_of(cell) for each in rows for cell in each.cells):
        raise MatrixError(
            f"`{row.cells[index]}` is ambiguous: the `{mark}` could be a decimal mark or separate thousands",
            row.place(index),
            f"write decimals with `{usual_mark}`, and no thousands separators",
        )


def _check_row(row: Row, width: int) -> None:
    for index, cell in enumerate(row.cells):
        if not is_entry(cell):
            raise not_an_entry(cell, row.place(index))
    if len(row.cells) != width:
        problem = (
            "an entry is missing" if len(row.cells) < width else "an entry is extra, or others are missing"
        )
        raise MatrixError(
            f"{problem}: this row has {len(row.cells)}, and another has {width}",
            row.place(min(width, len(row.cells))),
        )


def parse_rows(rows: list[Row]) -> NDArray[Any]:
    widths = Counter(len(row.cells) for row in rows)
    width = max(widths, key=lambda each: (widths[each], each))
    for row in rows:
        _check_row(row, width)
    _check_marks(rows)
    return np.array([[value_of(cell) for cell in row.cells] for row in rows])
