"""A JSON object whose members are arrays, such as `{"A": [[4, 1], [1, 3]], "b": [1, 2]}`."""

import json
import re
from collections.abc import Iterator

import numpy as np

from sparqsim_cli.errors import MatrixError, Place
from sparqsim_cli.matrices.variables import Array, Contents, Variable
from sparqsim_cli.program.faults import quoted
from sparqsim_cli.tabular.cells import is_comment
from sparqsim_cli.tabular.numerals import is_number, value_of


class _Members(list[tuple[str, object]]):
    """Unlike a dict, it keeps a name that is given twice."""


def _variables(members: _Members, file: str, prefix: str = "") -> Iterator[Variable]:
    for key, value in members:
        name = prefix + key
        if isinstance(value, _Members):
            yield from _variables(value, file, f"{name}.")
            continue
        yield _array(name, value, file) or Variable.unusable(
            name, f"`{name}` in {file} is not numbers in rows of one length"
        )


def _array(name: str, value: object, file: str) -> Variable | None:
    """One with a few bad entries still counts, so that they are named and no other array is taken for it."""
    try:
        values = np.array(value)
    except ValueError:  # the rows differ in length
        return None
    if values.dtype.kind in "bf":
        return Variable.holding(name, values)
    cells = np.array(value, object)
    if cells.ndim not in (1, 2) or _has_object(value) or all(_number(cell) is None for cell in cells.flat):
        return None

    def load() -> Array:
        numbers = np.empty(cells.shape, complex)
        for index, cell in np.ndenumerate(cells):
            if (number := _number(cell)) is None:
                where = ", ".join(str(place + 1) for place in index)
                raise MatrixError(
                    f"entry ({where}) of `{name}` in {file}, counting from 1, is not a number: "
                    + quoted(json.dumps(cell))
                )
            numbers[index] = number
        return numbers

    return Variable(name, cells.shape, load)


def _has_object(value: object) -> bool:
    return isinstance(value, _Members) or (isinstance(value, list) and any(map(_has_object, value)))


def _number(cell: object) -> complex | None:
    """JSON has no complex numbers or fractions, so they come as text. A comma there could mean two things."""
    if isinstance(cell, str):
        return value_of(cell.strip()) if is_number(cell.strip()) and "," not in cell else None
    return cell if isinstance(cell, float | bool) else None


def read(lines: list[Place]) -> Contents | None:
    text = "\n".join(
        "" if is_comment(line.text) or line.text.lstrip().startswith("//") else line.text for line in lines
    )
    if not re.match(r"""\s*\{\s*(["'])[^"'\n]*\1\s*:""", text):
        return None
    file = lines[0].file
    try:
        return Contents(list(_variables(json.loads(text, object_pairs_hook=_Members, parse_int=float), file)))
    except json.JSONDecodeError as error:
        place = lines[error.lineno - 1]._replace(column=error.colno)
        is_after_last = re.search(r",\s*[]}]$", text[: error.pos + 1])
        remedy = "remove the comma after the last item" if is_after_last else None
        raise MatrixError(f"this is not valid JSON: {error.msg}", place, remedy) from None
    except RecursionError:
        raise MatrixError(f"the JSON in {file} is nested too deeply") from None
