"""A linear system, checked, padded and scaled as the walk needs it."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sparqsim_cli.algorithms.arrays import Array, normalised, numbers, shape_text
from sparqsim_cli.errors import MatrixError

Form = Literal["definite", "general"]

_ROUNDING = float(np.finfo(float).eps)


class System(NamedTuple):
    matrix: Array
    """Its size is a power of two, at least 2, and its Frobenius norm is 1."""
    rhs: Array
    solution: Array
    """The classical answer. Both vectors are normalised."""
    size: int
    """Before padding."""
    form: Form
    kappa: float
    """1 over the smallest singular value. It is at least the root of the padded size."""
    scale: float
    """The given system's x over this one's. It may have overflowed, or vanished."""

    @property
    def qubits(self) -> int:
        return len(self.matrix).bit_length() - 1


def _form(matrix: Array) -> Form:
    hermitian = abs(matrix - matrix.conj().T).max() <= 16 * _ROUNDING * abs(matrix).max()
    return "definite" if hermitian and np.linalg.eigvalsh(matrix)[0] > 0 else "general"


def _checked_rhs(rhs: ArrayLike | None, size: int) -> Array:
    vector = np.ones(size) if rhs is None else numbers("the right-hand side", rhs)
    if vector.size != max(vector.shape, default=1):
        raise MatrixError(f"the right-hand side is {shape_text(vector)}, but must be one row or one column")
    if vector.size != size:
        raise MatrixError(
            f"the sizes do not match: the matrix is {size} x {size}, "
            f"but the right-hand side has length {vector.size}"
        )
    return vector.ravel()


def _ratio(given: Array, scaled: Array) -> float:
    """Taken at the largest entry, since a norm could overflow."""
    largest = abs(scaled).argmax()
    return float(abs(given.flat[largest])) / float(abs(scaled.flat[largest]))


def make_system(matrix: ArrayLike, rhs: ArrayLike | None) -> System:
    given = numbers("the matrix", matrix)
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise MatrixError(f"the matrix is not square: it is {shape_text(given)}")
    size = len(given)
    given_rhs = _checked_rhs(rhs, size)
    vector = normalised("the right-hand side", given_rhs)
    if not given.any():
        raise MatrixError("the matrix is singular: every entry is zero")
    unscaled, given = given, normalised("the matrix", given)
    scale = _ratio(given_rhs, vector) / _ratio(unscaled, given)
    singular_values = np.linalg.svd(given, compute_uv=False)
    rank = np.count_nonzero(singular_values > size * _ROUNDING * singular_values[0])
    if rank < size:
        raise MatrixError(f"the matrix is singular: to double precision its rank is {rank}, not {size}")

    padded_size = max(2, 1 << (size - 1).bit_length())
    padded = singular_values[-1] * np.eye(padded_size, dtype=given.dtype)
    padded[:size, :size] = given
    norm = np.linalg.norm(padded)
    solution = normalised("the solution", np.linalg.solve(given, vector))
    vector, solution = (np.pad(each, (0, padded_size - size)) for each in (vector, solution))
    kappa = float(norm / singular_values[-1])
    return System(padded / norm, vector, solution, size, _form(given), kappa, scale / float(norm))
