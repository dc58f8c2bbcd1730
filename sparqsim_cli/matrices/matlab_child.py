"""A script that turns a MAT-file on standard input into an `.npz` on standard output, for `matlab`.

`index` lists each variable's name, sides and problem. The nth has `values{n}`, and if sparse `indices{n}`.
"""

import io
import json
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A structure gives its fields, with names such as `Problem.A`."""
    if type(value) is np.ndarray and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flatten(f"{name}.{field}", value[field].item())
    elif scipy.sparse.issparse(value):
        if value.format == "csc":
            value.check_format(full_check=True)
        yield name, value.tocoo()
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        yield name, value
    else:
        yield name, "is not an array of numbers"


def _variables(file: io.BytesIO) -> Iterator[tuple[str, Any]]:
    """One at a time, so that one which SciPy cannot read does not hide the others. A string is a problem."""
    for name, *_ in scipy.io.whosmat(file):
        try:
            if not name.startswith("__"):
                yield from _flatten(name, scipy.io.loadmat(file, variable_names=[name])[name])
        except Exception as error:
            yield name, f"is damaged, or of a kind that cannot be read: {error}"


def main() -> None:
    index: list[tuple[str, list[int], str]] = []
    arrays: dict[str, Any] = {}
    for number, (name, value) in enumerate(_variables(io.BytesIO(sys.stdin.buffer.read()))):
        if isinstance(value, str):
            index.append((name, [], value))
            continue
        index.append((name, list(map(int, value.shape)), ""))
        if scipy.sparse.issparse(value):
            arrays[f"indices{number}"], value = [value.row, value.col], value.data
        arrays[f"values{number}"] = value
    output = io.BytesIO()
    np.savez(output, index=json.dumps(index), **arrays)
    sys.stdout.buffer.write(output.getbuffer())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        main()
    except Exception as error:
        sys.exit(str(error))
