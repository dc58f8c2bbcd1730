"""Kraus operators as gates and dampings. Qubit 0 is the lowest bit of an index."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparqsim_cli.program import unitaries
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.matrices import IDENTITY, PAULIS
from sparqsim_cli.program.steps import Operator, Step, apply, damp, moved

Square = NDArray[np.complex128]

_ROUNDING = 1e-14  # of a channel, so a rare operator's own entries may be off by more
_LOOSEST = 1e-8
_NO_WEIGHT = 1e-28
_WIDEST_FACTOR = 3  # that is looked for in a tensor product
_PAULI_BASIS = np.reshape(list(PAULIS.values()), (4, 2, 2))


def trace_preserving(operators: Iterable[ArrayLike], tolerance: float) -> NDArray[np.complex128]:
    """The operators, stacked, and corrected for the rounding of their entries."""
    try:
        stack = np.array(list(operators), dtype=np.complex128)
    except (ValueError, TypeError, OverflowError):
        raise Fault("Kraus operators must be matrices of numbers, all of one size") from None
    size = stack.shape[-1]
    if stack.shape[1:] != (size, size) or size < 2 or size & (size - 1):
        raise Fault("Kraus operators must be square matrices with 2^n rows")
    if not (abs(stack) < 2).all() or abs(_total_effect(stack) - np.eye(size)).max() > tolerance:
        raise Fault("the Kraus operators do not preserve the trace")
    stack /= np.sqrt(_total_effect(stack).trace().real / size)
    for _ in range(2):  # Newton's iteration keeps the zeros
        if abs(excess := _total_effect(stack) - np.eye(size)).max() > _ROUNDING:
            stack -= stack @ excess / 2
    return stack


def operator_of(matrix: Square) -> Operator | None:
    """None if it is zero."""
    values = np.linalg.svd(matrix, compute_uv=False)
    weight, floor = float(values[0] ** 2), float(values[-1] ** 2)
    if weight < _NO_WEIGHT:
        return None
    qubits = len(matrix).bit_length() - 1
    slack = min(_ROUNDING / weight, _LOOSEST)
    if values[-1] > values[0] * (1 - slack):
        return Operator(weight, weight, tuple(_steps(unitaries.nearest(matrix / values[0]), slack)))
    steps = tuple(_steps(matrix / values[0], slack))
    floor = 0.0 if values[-1] < values[0] * slack else floor
    return Operator(weight, floor, steps, _pauli_coefficients(matrix.conj().T @ matrix, qubits))


def split(tensor: NDArray[np.complex128], slack: float) -> tuple[Square, Square] | None:
    """The two vectors whose outer product a matrix is, if it has rank 1."""
    row, column = np.unravel_index(abs(tensor).argmax(), tensor.shape)
    left, right = tensor[:, column], tensor[row] / tensor[row, column]
    return (left, right) if abs(np.outer(left, right) - tensor).max() <= slack else None


def _total_effect(stack: NDArray[np.complex128]) -> Square:
    rows = stack.reshape(-1, stack.shape[-1])
    return rows.conj().T @ rows


def _pauli_coefficients(effect: Square, qubits: int) -> tuple[float, ...]:
    tensor = effect.reshape((2,) * 2 * qubits)
    for left in range(qubits, 0, -1):  # the highest qubit goes first, and ends as the highest digit
        tensor = np.tensordot(tensor, _PAULI_BASIS / 2, ((0, left), (2, 1)))
    coefficients = tensor.real.ravel()
    return tuple(np.where(abs(coefficients) < 1e-16 * coefficients[0], 0, coefficients).tolist())


def _steps(matrix: Square, slack: float) -> list[Step]:
    """Of a matrix whose largest singular value is 1, up to a phase."""
    matrix = np.where(abs(matrix) < slack, 0, matrix)
    if factors := _tensor_factors(matrix, slack):
        return [
            step
            for qubits, factor in factors
            for step in moved(_steps(factor / np.linalg.norm(factor, 2), slack), qubits)
        ]
    filled = matrix != 0
    if filled.sum(axis=0).max() == 1 == filled.sum(axis=1).max():
        return _dampings(abs(matrix).sum(axis=0), slack) + _gates(_permutation_with_phases(matrix), slack)
    after, values, before = np.linalg.svd(matrix)
    if _is_diagonal(matrix.conj().T @ matrix, slack):
        return _dampings(np.linalg.norm(matrix, axis=0), slack) + _gates(after @ before, slack)
    if _is_diagonal(matrix @ matrix.conj().T, slack):
        return _gates(after @ before, slack) + _dampings(np.linalg.norm(matrix, axis=1), slack)
    return _gates(before, slack) + _dampings(values, slack) + _gates(after, slack)


def _tensor_factors(matrix: Square, slack: float) -> list[tuple[Sequence[int], Square]]:
    """Two factors with their qubits, or none."""
    qubits = len(matrix).bit_length() - 1
    tensor = matrix.reshape((2,) * 2 * qubits)
    for count in range(1, min(qubits // 2, _WIDEST_FACTOR) + 1):
        for some in combinations(range(qubits), count):
            others = [qubit for qubit in range(qubits) if qubit not in some]
            axes = [
                side * qubits - 1 - qubit
                for part in (some, others)
                for side in (1, 2)
                for qubit in part[::-1]
            ]
            if parts := split(tensor.transpose(axes).reshape(4**count, -1), slack):
                return [
                    (some, parts[0].reshape(2**count, -1)),
                    (others, parts[1].reshape(2 ** len(others), -1)),
                ]
    return []


def _is_diagonal(gram: Square, slack: float) -> bool:
    """Relative to the vectors' lengths, since a short one's direction matters as much."""
    lengths = np.sqrt(gram.diagonal().real)
    return bool((abs(gram - np.diag(gram.diagonal())) <= slack * np.outer(lengths, lengths)).all())


def _permutation_with_phases(matrix: Square) -> Square:
    """Agrees with a matrix that has at most one entry in each row and column, but for their sizes."""
    sizes = abs(matrix)
    unitary = matrix / np.where(sizes, sizes, 1)
    phase = unitary.flat[sizes.argmax()]
    rows, columns = (set(np.flatnonzero(sizes.sum(axis=axis) == 0).tolist()) for axis in (1, 0))
    for index in rows & columns:
        unitary[index, index] = phase
    unitary[sorted(rows - columns), sorted(columns - rows)] = phase
    return np.asarray(unitary)


def _dampings(factors: NDArray[np.floating], slack: float) -> list[Step]:
    """A qubit that the factors do not depend on is in no literal."""

    def within(part: NDArray[np.floating], literals: tuple[int, ...]) -> list[Step]:
        if len(part) == 1:
            return [] if part[0] == 1 else [damp(float(part[0]), *literals)]
        low, high = np.split(part, 2)
        if abs(low - high).max() < slack:
            return within(np.maximum(low, high), literals)
        qubit = len(low).bit_length() - 1
        return within(low, (2 * qubit, *literals)) + within(high, (2 * qubit + 1, *literals))

    factors = factors / factors.max()
    return within(np.where(factors < slack, 0, np.where(factors > 1 - slack, 1, factors)), ())


def _gates(unitary: Square, slack: float) -> list[Step]:
    first = unitary[abs(unitary[:, 0]).argmax(), 0]
    unitary = np.where(abs(unitary) < slack, 0, unitary * abs(first) / first)
    if len(unitary) == 2:
        for pauli, matrix in zip(PAULIS.values(), _PAULI_BASIS, strict=True):
            if abs(unitary - matrix * np.vdot(matrix, unitary) / 2).max() < slack:
                return [] if pauli == IDENTITY else [apply(pauli, 0)]
    return [step for step in unitaries.steps(unitaries.nearest(unitary)) if step.matrix != IDENTITY]
