"""A JSON object whose members are arrays, such as `{"A": [[4, 1], [1, 3]], "b": [1, 2]}`."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from sparqsim_cli.errors import MatrixError, Place
from sparqsim_cli.matrices.cells import is_comment
from sparqsim_cli.matrices.variables import Contents, Variable


class _Members(list[tuple[str, object]]):
    """Unlike a dict, it keeps a name that is given twice."""


def _variables(members: _Members, file: str, prefix: str = "") -> Iterator[Variable]:
    for key, value in members:
        name = prefix + key
        if isinstance(value, _Members):
            yield from _variables(value, file, f"{name}.")
            continue
        variable = Variable.unusable(name, f"`{name}` in {file} is not numbers in rows of one length")
        with suppress(ValueError):
            if (values := np.array(value)).dtype.kind in "bf":
                variable = Variable.holding(name, values)
        yield variable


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
        raise MatrixError(f"this is not valid JSON: {error.msg}", place) from None
    except RecursionError:
        raise MatrixError(f"the JSON in {file} is nested too deeply") from None
