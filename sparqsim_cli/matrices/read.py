"""Tells a file's format from its contents, and reads it."""

import io
import operator
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from tokenize import TokenError
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.errors import LimitError, MatrixError, Notice, Place, ProgramError
from sparqsim_cli.matrices.cells import Row, split_rows
from sparqsim_cli.matrices.labels import Shape, strip_labels
from sparqsim_cli.matrices.spelling import DECIMAL_COMMA, parse_rows
from sparqsim_cli.qasm.source.decoding import NotTextError, load

_NPY = b"\x93NUMPY"
_MATRIX_MARKET = "%%matrixmarket"
_MOST_ENTRIES = 1 << 28  # the walk would hold eight branches for each


class Reading(NamedTuple):
    values: NDArray[Any]
    notices: list[Notice]
    """Guesses that the reader had to make."""


def read_matrix(path: Path) -> Reading:
    """The shape is whatever the file has; being square only helps to tell labels from entries."""
    square = Shape(operator.eq, "square")
    return _read(path, lambda text: _read_table(split_rows(text, str(path)), square))


def read_vector(path: Path, length: int) -> Reading:
    """A row or a column. The expected length helps to tell labels and decimal commas from entries."""
    vector = Shape(lambda *sides: sorted(sides) == [1, length], f"of the matrix's size, {length}")

    def read_text(text: str) -> Reading:
        if length > 1 and (reading := _column_with_decimal_commas(text, str(path), length)):
            return reading
        return _read_table(split_rows(text, str(path)), vector)

    return _read(path, read_text)


def _read(path: Path, read_text: Callable[[str], Reading]) -> Reading:
    try:
        if path.is_dir():
            raise MatrixError(f"{path} is a folder", remedy="name a file in it")
        if path.is_file():
            with path.open("rb") as file:
                if file.read(len(_NPY)) == _NPY:
                    return Reading(_read_npy(path), [])
        text = load(path).lstrip("\ufeff")
    except NotTextError as error:
        raise MatrixError(
            f"{path} is {error.description}", remedy="save it as CSV, .npy or Matrix Market"
        ) from None
    except ProgramError as error:
        raise MatrixError(error.message) from None
    except OSError as error:
        raise MatrixError(f"cannot read {path}: {error.strerror}") from None
    if text.lstrip()[: len(_MATRIX_MARKET)].lower() == _MATRIX_MARKET:
        return Reading(_read_matrix_market(text, str(path)), [])
    return read_text(text)


def _require_small(name: str, entries: int) -> None:
    if entries > _MOST_ENTRIES:
        raise LimitError(f"{name} has {entries:,} entries, and the limit is {_MOST_ENTRIES:,}")


def _read_npy(path: Path) -> NDArray[Any]:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError) as error:
        raise MatrixError(f"{path} is not a .npy file of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise MatrixError(f"{path} holds {array.dtype}, not numbers")
    _require_small(str(path), array.size)
    return np.array(array)


def _read_matrix_market(text: str, name: str) -> NDArray[Any]:
    import scipy.io

    lines = [line.strip() for line in text.splitlines()]
    banner, *data = (
        line for line in lines if line and (line[0] != "%" or line.lower().startswith(_MATRIX_MARKET))
    )
    kinds = banner.lower().split()
    number = r"[+-]?\d+" if "integer" in kinds else r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"
    width = 2 * ("coordinate" in kinds) + ("pattern" not in kinds) + ("complex" in kinds)
    # SciPy ignores whatever follows a number that it can read, so it would take 1,5 for 1.
    for line in data[1:]:
        if len(words := line.split()) != width or not all(re.fullmatch(number, word) for word in words):
            place = Place(name, lines.index(line) + 1, 1, line)
            raise MatrixError(f"this is not an entry of a `{' '.join(kinds[1:])}` file", place)
    cleaned = "\n".join([" ".join(["%%MatrixMarket", *kinds[1:]]), *data, ""])
    cleaned_bytes = re.sub(r"(?<=\s)\+", "", cleaned).encode()
    try:
        rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(cleaned_bytes))
        _require_small(name, max(rows * columns, entries))
        if not rows * columns or (rows != columns and "general" not in kinds):
            raise ValueError(f"it cannot be {rows} x {columns}")
        with warnings.catch_warnings(action="ignore"):  # about a future change in the type of sparse results
            matrix = scipy.io.mmread(io.BytesIO(cleaned_bytes))
    except (ValueError, OverflowError, RuntimeError) as error:
        reason = re.sub(r"^Line \d+: ", "", str(error))
        raise MatrixError(f"{name} is not valid Matrix Market: {reason}") from None
    return np.asarray(matrix if isinstance(matrix, np.ndarray) else matrix.toarray())


def _read_table(rows: list[Row], shape: Shape) -> Reading:
    rows, notices = strip_labels(rows, shape)
    return Reading(parse_rows(rows), notices)


def _column_with_decimal_commas(text: str, name: str, length: int) -> Reading | None:
    """Such a column has no separator to show that its commas are not separators."""
    rows = [row for row in split_rows(text, name, separator=";") if row.has_number()]
    marked = [row for row in rows if DECIMAL_COMMA.search(row.cells[0])]
    if len(rows) != length or not marked or any(len(row.cells) > 1 for row in rows):
        return None
    if [row.cells[0].partition(",")[0] for row in rows] in (
        [str(i + first) for i in range(length)] for first in (0, 1)
    ):
        raise MatrixError(
            "this could be an index and a value, or one number with a decimal comma",
            marked[0].place(0),
            "remove the index, or write the numbers with decimal points",
        )
    return Reading(
        parse_rows(rows), [Notice("read the commas in this column as decimal commas", marked[0].place(0))]
    )
