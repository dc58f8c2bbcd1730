"""Delimited text: CSV and its relatives, and the tables that MATLAB, Octave, R and pandas print."""

import re

from sparqsim_cli.errors import MatrixError, Notice, Place
from sparqsim_cli.matrices.labels import doubtful_rows, strip_labels
from sparqsim_cli.matrices.spelling import DECIMAL_COMMA, parse_rows, scale_notices
from sparqsim_cli.matrices.variables import Contents, Shape
from sparqsim_cli.tabular.cells import Row, split_rows
from sparqsim_cli.tabular.numerals import is_word

_COLUMNS_HEADING = re.compile(r"\s*Columns? \d+(?: (?:through|and) \d+)?:?\s*")
_COMMON_FACTOR = re.compile(r"\s*(1\.0+e[+-][0-2]?\d\d?) \*\s*")


def _join_column_blocks(rows: list[Row]) -> list[Row]:
    """MATLAB and Octave print a wide matrix in blocks, under headings such as `Columns 1 through 8`."""
    starts = [index for index, row in enumerate(rows) if _COLUMNS_HEADING.fullmatch(row.line.text)]
    if len(starts) < 2:
        return rows
    joined, *blocks = (
        rows[start + 1 : end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)
    )
    for start, block in zip(starts[1:], blocks, strict=True):
        if len(block) != len(joined):
            problem = f"these columns have {len(block)} rows, and the first have {len(joined)}"
            raise MatrixError(problem, rows[start].line)
        joined = [row._replace(cells=row.cells + more.cells) for row, more in zip(joined, block, strict=True)]
    return rows[: starts[0]] + joined


def _column_with_decimal_commas(lines: list[Place], length: int) -> Contents | None:
    """Such a column has no separator to show that its commas are not separators."""
    everything = split_rows(lines, separator=";")
    numeric = [index for index, row in enumerate(everything) if row.has_number()] or [0]
    rows = everything[numeric[0] : numeric[-1] + 1]
    marked = [row for row in rows if row.has_number() and DECIMAL_COMMA.search(row.cells[0])]
    if len(rows) != length or not marked or any(len(row.cells) > 1 for row in rows):
        return None
    if any("," in row.cells[0] and "." in row.cells[0] for row in everything if not is_word(row.cells[0])):
        return None  # an index and a value
    if [row.cells[0].partition(",")[0] for row in rows] in (
        [str(i + first) for i in range(length)] for first in (0, 1)
    ):
        raise MatrixError(
            "this could be an index and a value, or one number with a decimal comma",
            marked[0].place(0),
            "remove the index, or write the numbers with decimal points",
        )
    notices = doubtful_rows(everything[: numeric[0]] + everything[numeric[-1] + 1 :])
    guess = Notice("read the commas in this column as decimal commas", marked[0].place(0))
    return Contents.only(parse_rows(rows), [*notices, guess])


def read(lines: list[Place], shape: Shape) -> Contents:
    if shape.length and shape.length > 1 and (contents := _column_with_decimal_commas(lines, shape.length)):
        return contents
    rows, factor = split_rows(lines), 1.0
    for index, row in enumerate(rows[:-1]):
        if common := _COMMON_FACTOR.fullmatch(row.line.text):
            rows, factor = rows[:index] + rows[index + 1 :], float(common[1])
            break
    rows, notices = strip_labels(_join_column_blocks(rows), shape)
    values = parse_rows(rows)
    return Contents.only(values if factor == 1 else factor * values, notices + scale_notices(rows))
