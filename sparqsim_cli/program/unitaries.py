"""Whole matrices of small gates: their powers, and their decomposition into steps.

Position 0 among the operands is the lowest bit of an index.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.matrices import IDENTITY, adjoint, unit
from sparqsim_cli.program.steps import Step, apply, multiply, pack_steps
from sparqsim_cli.program.stream import Block, Kind, Matrix, Tables

Unitary = NDArray[np.complex128]

_ROUNDING = 4e-15
_SIMPLE_DENOMINATOR = 64 * 3 * 5  # an eigenphase within rounding of a multiple of pi over this is exactly so
_WRITTEN_PRECISION = 1e-5  # of a matrix that was typed in


def of_block(block: Block, qubits: int) -> Unitary:
    index = np.arange(1 << qubits)
    matrix = np.eye(1 << qubits, dtype=np.complex128)
    for kind, _, target, operand, literals in block:
        chosen = index
        for literal in literals:
            chosen = chosen[chosen >> (literal >> 1) & 1 == literal & 1]
        if kind == Kind.SWAP:
            differ = (chosen >> target ^ chosen >> operand) & 1
            matrix[chosen] = matrix[chosen ^ differ << target ^ differ << operand]
            continue
        a, b, c, d = block.tables.matrix(operand)
        if kind in (Kind.PHASE, Kind.DAMP):
            matrix[chosen] *= a
        else:
            low = chosen[chosen >> target & 1 == 0]
            high = low | 1 << target
            matrix[low], matrix[high] = a * matrix[low] + b * matrix[high], c * matrix[low] + d * matrix[high]
    return matrix


def of_steps(steps: Iterable[Step], qubits: int) -> Unitary:
    tables = Tables()
    return of_block(Block(pack_steps(tables, steps, range(qubits), (), ""), tables, 0), qubits)


def of_rows(rows: Sequence[Sequence[complex]]) -> Unitary:
    """The nearest unitary to a matrix whose entries were rounded."""
    try:
        matrix = np.array(rows, dtype=np.complex128)
    except OverflowError:
        raise Fault("this matrix is not unitary") from None
    identity = np.eye(len(matrix))
    if not (abs(matrix) < 2).all() or abs(matrix.conj().T @ matrix - identity).max() > _WRITTEN_PRECISION:
        raise Fault("this matrix is not unitary")
    return nearest(matrix)


def nearest(matrix: Unitary) -> Unitary:
    """The unitary that a matrix is close to."""
    for _ in range(2):  # Newton's iteration keeps the zeros
        matrix = matrix @ (3 * np.eye(len(matrix)) - matrix.conj().T @ matrix) / 2
    return matrix


def power(matrix: Unitary, exponent: float) -> Unitary:
    """The principal power: each eigenphase is taken in (-pi, pi]."""
    vectors = _eigenvectors(matrix)
    phases = np.angle((vectors.conj() * (matrix @ vectors)).sum(axis=0))
    values = [_unit_power(float(phase) / math.pi, exponent) for phase in phases]
    return np.asarray(vectors * values @ vectors.conj().T)


def steps(matrix: Unitary) -> list[Step]:
    """Clears the columns by rotations of two rows each, which in Gray order differ in one qubit."""
    qubits = len(matrix).bit_length() - 1
    if qubits == 0:
        return [multiply(_tidy(matrix[0, 0]))]
    order = [i ^ i >> 1 for i in range(len(matrix))]
    rest = matrix[np.ix_(order, order)]
    found = []

    def take_out(row: int, turn: Matrix) -> None:
        rest[row - 1 : row + 1] = np.reshape(turn, (2, 2)) @ rest[row - 1 : row + 1]
        a, b, c, d = map(_tidy, adjoint(turn))
        upper = order[row - 1]
        target = (upper ^ order[row]).bit_length() - 1
        literals = [2 * qubit + (upper >> qubit & 1) for qubit in range(qubits) if qubit != target]
        if (a, b, c, d) != IDENTITY:
            found.append(apply((d, c, b, a) if upper >> target & 1 else (a, b, c, d), target, *literals))

    for column in range(len(rest) - 2):
        for row in range(len(rest) - 1, column, -1):
            above, below = rest[row - 1, column], rest[row, column]
            if abs(below) > _ROUNDING:
                above, below = np.array([above, below]) / math.hypot(abs(above), abs(below))
                take_out(row, (above.conjugate(), below.conjugate(), -below, above))
        take_out(column + 1, (rest[column, column].conjugate(), 0, 0, 1))
    a, b, c, d = rest[-2:, -2:].flat
    take_out(len(rest) - 1, adjoint((a, b, c, d)))
    return found[::-1] or [apply(IDENTITY, 0)]


def _eigenvectors(matrix: Unitary) -> Unitary:
    """Orthonormal even where eigenvalues repeat, being those of the matrix's Hermitian Cayley transform."""
    phases = np.sort(np.angle(np.linalg.eigvals(matrix)))
    gaps = np.diff(phases, append=phases[0] + math.tau)
    turned = matrix * np.exp(-1j * (phases + gaps / 2)[gaps.argmax()])  # has no eigenvalue near 1
    identity = np.eye(len(matrix))
    return np.asarray(np.linalg.eigh(1j * np.linalg.solve(identity - turned, identity + turned))[1])


def _unit_power(half_turns: float, exponent: float) -> complex:
    exact = Fraction(round(half_turns * _SIMPLE_DENOMINATOR), _SIMPLE_DENOMINATOR)
    if abs(exact - half_turns) > (1e-12 if abs(exact) == 1 else _ROUNDING):
        exact = Fraction(half_turns)
    return unit(math.pi * float((1 if exact == -1 else exact) * Fraction(exponent) % 2))


def _tidy(entry: complex) -> complex:
    real, imag = (round(x) if abs(x - round(x)) < _ROUNDING else float(x) for x in (entry.real, entry.imag))
    return complex(real, imag)
