"""Whether the commas and points in a file's numbers are decimal marks."""

import re
from collections.abc import Iterator

from sparqsim_cli.errors import MatrixError
from sparqsim_cli.tabular.cells import Row
from sparqsim_cli.tabular.numerals import is_number

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _numbers_with(mark: str, rows: list[Row]) -> Iterator[tuple[Row, int]]:
    return ((row, i) for row in rows for i, cell in enumerate(row.cells) if mark in cell and is_number(cell))


def doubtful_mark(rows: list[Row]) -> MatrixError | None:
    """The error to give if every mark could as well separate thousands. Mixed marks are refused."""
    comma, point = next(_numbers_with(",", rows), None), next(_numbers_with(".", rows), None)
    if comma and point:
        row, index = comma
        raise MatrixError(
            f"`{row.cells[index]}` has a comma, but line {point[0].line.line} has a decimal point",
            row.place(index),
            "use one decimal mark throughout, and no thousands separators",
        )
    if not (first := comma or point):
        return None
    row, index = first
    mark, usual_mark = "," if comma else ".", "," if row.separator == ";" else "."
    if mark == usual_mark or not all(
        _THOUSANDS.fullmatch(each.cells[i]) for each, i in _numbers_with(mark, rows)
    ):
        return None
    return MatrixError(
        f"`{row.cells[index]}` is ambiguous: the `{mark}` could be a decimal mark or separate thousands",
        row.place(index),
        f"write decimals with `{usual_mark}`, and no thousands separators",
    )
