"""NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

import numpy as np

from sparqsim_cli.errors import MatrixError, SparqSimError
from sparqsim_cli.matrices.variables import Array, Contents, Variable, require_small

_NPY = b"\x93NUMPY"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_NUMERIC_KINDS = "biufc"
_SPARSE_MEMBERS = {"format", "shape", "data"}


@contextmanager
def _damage_reported(problem: str) -> Iterator[None]:
    """A damaged file can make the libraries raise almost anything."""
    try:
        with warnings.catch_warnings(action="ignore"):  # such as that Python 2 wrote the file
            yield
    except (SparqSimError, MemoryError):
        raise
    except Exception as error:
        raise MatrixError(f"{problem}: {error}") from None


def _variable(name: str, title: str, opened: Callable[[], IO[bytes]]) -> Variable:
    """From its header alone."""
    problem = f"{title} is not a .npy file of numbers"
    with _damage_reported(problem), opened() as file:
        first_version = np.lib.format.read_magic(file) == (1, 0)
        read_header = (
            np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
        )
        sides, _, dtype = read_header(file)
    if dtype.hasobject:
        reason = "it holds pickled Python objects, which are never loaded; for a sparse matrix use `save_npz`"
        return Variable.unusable(name, f"{problem}: {reason}")
    if dtype.kind not in _NUMERIC_KINDS:
        return Variable.unusable(name, f"{title} holds {dtype}, not numbers")

    def load() -> Array:
        require_small(title, math.prod(sides))
        with _damage_reported(problem), opened() as file:
            values = np.lib.format.read_array(file, allow_pickle=False)
            if file.read(1):
                raise ValueError("more follows its first array; save several with `savez`")
            return values

    return Variable(name, sides, load)


def _read_sparse(data: bytes, file: str, members: list[Variable]) -> Array:
    import scipy.sparse

    for member in members:
        require_small(file, math.prod(member.sides or ()))
    with _damage_reported(f"{file} is not a valid sparse matrix"):
        matrix = scipy.sparse.load_npz(io.BytesIO(data))
        require_small(file, max(math.prod(matrix.shape), *matrix.shape))
        if matrix.format in ("csr", "csc", "bsr"):
            matrix.check_format(full_check=True)  # or a wrong index would be written through
        if matrix.dtype.kind not in _NUMERIC_KINDS:
            raise ValueError(f"it holds {matrix.dtype}")
        return np.asarray(matrix.toarray())


def _read_archive(data: bytes, file: str) -> Contents:
    with _damage_reported(f"{file} is a damaged .npz file or zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    if not all(member.endswith(".npy") for member in archive.namelist()):
        raise MatrixError(
            f"{file} is a zip archive or an office document, and not NumPy's .npz",
            remedy="unpack an archive, or save a sheet as CSV",
        )
    variables = []
    for member in archive.infolist():
        name = member.filename.removesuffix(".npy")
        variables.append(_variable(name, f"`{name}` in {file}", partial(archive.open, member)))
    if {variable.name for variable in variables} >= _SPARSE_MEMBERS:
        return Contents.only(_read_sparse(data, file, variables))
    return Contents(variables)


def read(data: bytes, file: str) -> Contents | None:
    if data.startswith(_NPY):
        return Contents([_variable("", file, partial(io.BytesIO, data))])
    return _read_archive(data, file) if data.startswith(_ZIP) else None
