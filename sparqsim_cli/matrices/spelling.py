"""Turns a table's cells into numbers, once it is clear what their commas and points mean."""

import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.errors import MatrixError, Notice
from sparqsim_cli.tabular.cells import Row
from sparqsim_cli.tabular.marks import doubtful_mark
from sparqsim_cli.tabular.numerals import is_entry, not_an_entry, value_of

DECIMAL_COMMA = re.compile(r",\d")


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
    if doubt := doubtful_mark(rows):
        # If every entry has the mark, the two readings differ only in scale, and `scale_notices` says so.
        cells = (cell for row in rows for cell in row.cells)
        if any(not re.search("[.,]", cell) and value_of(cell) for cell in cells):
            raise doubt
    return np.array([[value_of(cell) for cell in row.cells] for row in rows])


def scale_notices(rows: list[Row]) -> list[Notice]:
    doubt = doubtful_mark(rows)
    return [Notice(f"{doubt.message}; took it for a decimal mark", doubt.place)] if doubt else []
