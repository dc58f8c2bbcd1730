"""Whole matrices of gates, and whole states: checking them, powers, and the steps that apply them.

Position 0 among the operands is the lowest bit of an index.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.matrices import unit
from sparqsim_cli.program.steps import Step, apply, multiply, pack_steps
from sparqsim_cli.program.stream import Block, Kind, Tables

Unitary = NDArray[np.complex128]

_ROUNDING = 4e-15
_SIMPLE_DENOMINATOR = 64 * 3 * 5  # an eigenphase within rounding of a multiple of pi over this is exactly so
_PROBE_ROUNDING = 5e-15
_WRITTEN_PRECISION = 1e-5  # of a matrix that was typed in


def of_block(block: Block, qubits: int) -> Unitary:
    index = np.arange(1 << qubits)
    matrix = np.eye(1 << qubits, dtype=np.complex128)
    for kind, _, target, operand, literals in block:
        chosen = index
        for literal in literals[target if kind == Kind.MATRIX else 0 :]:
            chosen = chosen[chosen >> (literal >> 1) & 1 == literal & 1]
        if kind == Kind.SWAP:
            differ = (chosen >> target ^ chosen >> operand) & 1
            matrix[chosen] = matrix[chosen ^ differ << target ^ differ << operand]
            continue
        if kind == Kind.MATRIX:
            _apply_whole(
                matrix, chosen, [literal >> 1 for literal in literals[:target]], block.tables, operand
            )
            continue
        a, b, c, d = block.tables.matrix(operand)
        if kind in (Kind.PHASE, Kind.DAMP):
            matrix[chosen] *= a
        else:
            low = chosen[chosen >> target & 1 == 0]
            high = low | 1 << target
            matrix[low], matrix[high] = a * matrix[low] + b * matrix[high], c * matrix[low] + d * matrix[high]
    return matrix


def _apply_whole(
    matrix: Unitary, chosen: NDArray[np.intp], targets: Sequence[int], tables: Tables, number: int
) -> None:
    values = np.arange(1 << len(targets))
    offsets = np.array([(values >> bit & 1) << target for bit, target in enumerate(targets)]).sum(axis=0)
    entries = tables.matrices[8 * number : 8 * number + 2 * len(values) ** 2]
    groups = chosen[chosen & offsets[-1] == 0, None] + offsets
    matrix[groups] = np.frombuffer(entries, np.complex128).reshape(len(values), -1) @ matrix[groups]


def of_steps(steps: Iterable[Step], qubits: int) -> Unitary:
    tables = Tables()
    return of_block(Block(pack_steps(tables, steps, range(qubits), (), ""), tables, 0), qubits)


def of_rows(rows: Sequence[Sequence[complex]]) -> Unitary:
    """The nearest unitary to a matrix whose entries were rounded."""
    try:
        matrix = np.asarray(rows, dtype=np.complex128)
    except OverflowError:
        raise Fault("this matrix is not unitary") from None
    # A vector that comes back shows a unitary for far less than a product costs. BLAS would wake its threads.
    probe = _probe(len(matrix))
    error = np.einsum("ij,i", matrix, np.einsum("ij,j", matrix, probe).conj()) - probe.conj()
    if np.vdot(error, error).real < len(error) * _PROBE_ROUNDING**2:
        return matrix
    if (
        not abs(matrix).max() < 2
        or abs(matrix.conj().T @ matrix - np.eye(len(matrix))).max() > _WRITTEN_PRECISION
    ):
        raise Fault("this matrix is not unitary")
    return nearest(matrix)


@cache
def _probe(length: int) -> Unitary:
    return np.asarray(np.exp(1j * math.e * np.arange(length) ** 2))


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
    """One step. A qubit that only decides whether it acts becomes a control, which joins no factors."""
    targets, literals = list(range(len(matrix).bit_length() - 1)), []
    may_have_controls = min(abs(matrix.item(0) - 1), abs(matrix.item(-1) - 1)) < _ROUNDING
    for target in reversed(range(len(targets) if may_have_controls else 0)):
        value = _control_value(matrix, target) if len(targets) > 1 else None
        if value is not None:
            acting = np.arange(len(matrix)) >> target & 1 == value
            matrix = matrix[np.ix_(acting, acting)]
            literals.append(2 * targets.pop(target) + value)
    if len(targets) > 1:
        return [
            Step(Kind.MATRIX, np.asarray(matrix, np.complex128).tobytes(), tuple(targets), tuple(literals))
        ]
    if not targets:
        return [multiply(_tidy(matrix[0, 0]))]
    a, b, c, d = map(_tidy, matrix.flat)
    return [apply((a, b, c, d), targets[0], *literals)]


def preparation(amplitudes: Sequence[complex]) -> list[Step]:
    """Takes qubits that are all 0 to the state, once that is normalised."""
    state = np.array(amplitudes, np.complex128)
    state /= math.sqrt(np.square(state.view(np.float64)).sum())
    return [Step(Kind.PREPARE, state.tobytes(), tuple(range(len(state).bit_length() - 1)), ())]


def _control_value(matrix: Unitary, bit: int) -> int | None:
    """The value that a bit must have for the matrix to do anything, if there is one."""
    for idle_value, corner in enumerate((0, -1)):
        if abs(matrix[corner, corner] - 1) < _ROUNDING:
            idle = np.flatnonzero(np.arange(len(matrix)) >> bit & 1 == idle_value)
            rows = matrix[idle]
            rows[np.arange(len(idle)), idle] -= 1
            if abs(rows).max() < _ROUNDING:
                return 1 - idle_value
    return None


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
