"""MAT-files of versions 4 to 7.

SciPy's reader crashes on some damaged files, so `matlab_child` runs it in a process of its own.
"""

import io
import json
import struct
import subprocess
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from sparqsim_cli.errors import MatrixError
from sparqsim_cli.matrices.variables import Array, Contents, Variable, from_coordinates

_VERSION_5 = (
    b"\x00\x01IM",
    b"\x01\x00MI",
)  # ends the header, in either byte order; versions 6 and 7 share it
_VERSION_4_HEADER = "5i"
_VERSION_4_TYPES = {10 * precision + form for precision in range(6) for form in range(3)}
_LONGEST_NAME = 64


def _is_version_4(data: bytes) -> bool:
    """It has no signature, but starts with a type, rows, columns, a complex flag and a name's length."""
    if len(data) < struct.calcsize(_VERSION_4_HEADER):
        return False
    for byte_order, offset in (("<", 0), (">", 1000)):
        kind, _, _, is_complex, name_length = struct.unpack_from(byte_order + _VERSION_4_HEADER, data)
        if kind - offset in _VERSION_4_TYPES and is_complex in (0, 1) and 1 < name_length <= _LONGEST_NAME:
            return True
    return False


def _load(file: str, arrays: Mapping[str, Array], number: int, sides: list[int]) -> Array:
    values, indices = arrays[f"values{number}"], arrays.get(f"indices{number}")
    return values if indices is None else from_coordinates(file, sides, indices, values)


def read(data: bytes, file: str) -> Contents | None:
    if data[124:128] not in _VERSION_5 and not _is_version_4(data):
        return None
    child = [sys.executable, "-P", str(Path(__file__).with_name("matlab_child.py"))]
    done = subprocess.run(child, input=data, capture_output=True, check=False)
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        reason = last_words if done.returncode > 0 else "it stopped the reader"
        raise MatrixError(f"{file} is a damaged MAT-file: {reason}")
    arrays = np.load(io.BytesIO(done.stdout), allow_pickle=False)
    variables = [
        Variable.unusable(name, f"`{name}` in {file} {problem}")
        if problem
        else Variable(name, tuple(sides), partial(_load, file, arrays, number, sides))
        for number, (name, sides, problem) in enumerate(json.loads(arrays["index"].item()))
    ]
    return Contents(variables)
