"""Matrix Market's text format."""

import io
import re
import warnings

import numpy as np

from sparqsim_cli.errors import MatrixError, Place
from sparqsim_cli.matrices.variables import Contents, require_small

_BANNER = re.compile(r"\s*%+\s*matrixmarket(\s+(?:matrix|vector)\b.*)|\s*%%matrixmarket(.*)", re.IGNORECASE)


def _check_entries(lines: list[Place], kinds: list[str]) -> None:
    """SciPy ignores whatever follows a number that it can read, so it would take 1,5 for 1."""
    number = r"[+-]?\d+" if "integer" in kinds else r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"
    width = 2 * ("coordinate" in kinds) + ("pattern" not in kinds) + ("complex" in kinds)
    for line in lines:
        if len(words := line.text.split()) != width or not all(re.fullmatch(number, word) for word in words):
            raise MatrixError(f"this is not an entry of a `{' '.join(kinds)}` file", line)


def _check_one_triangle(lines: list[Place], symmetry: str) -> None:
    """SciPy would add an entry to its mirror image."""
    seen = set()
    for line in lines:
        row, column = (word.lstrip("+0") for word in line.text.split()[:2])
        if row != column and (column, row) in seen:
            raise MatrixError(
                f"a {symmetry} file lists one triangle, but this entry's mirror image is listed too",
                line,
                "write `general` in the first line",
            )
        seen.add((row, column))


def read(lines: list[Place]) -> Contents | None:
    banner = next(filter(None, (_BANNER.match(line.text) for line in lines)), None)
    if not banner:
        return None
    import scipy.io

    file, kinds = lines[0].file, (banner[1] or banner[2]).lower().split()
    data = [line for line in lines if line.text.lstrip()[:1] not in ("", "%", "#")]
    _check_entries(data[1:], kinds)
    if "coordinate" in kinds and "general" not in kinds:
        _check_one_triangle(data[1:], kinds[-1])
    cleaned = "\n".join([" ".join(["%%MatrixMarket", *kinds]), *(line.text.strip() for line in data), ""])
    cleaned_bytes = re.sub(r"(?<=\s)\+", "", cleaned).encode()
    try:
        rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(cleaned_bytes))
        require_small(file, max(rows * columns, entries))
        if not rows * columns or (rows != columns and "general" not in kinds):
            raise ValueError(f"it cannot be {rows} x {columns}")
        with warnings.catch_warnings(action="ignore"):  # about a future change in the type of sparse results
            matrix = scipy.io.mmread(io.BytesIO(cleaned_bytes))
    except (ValueError, OverflowError, RuntimeError) as error:
        reason = re.sub(r"^Line \d+: ", "", str(error))
        raise MatrixError(f"{file} is not valid Matrix Market: {reason}") from None
    return Contents.only(np.asarray(matrix if isinstance(matrix, np.ndarray) else matrix.toarray()))
