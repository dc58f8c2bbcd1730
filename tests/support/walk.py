"""The walk as dense matrices, with block-encodings that have nothing in common with those from QRAM."""

from functools import reduce

import numpy as np

ZERO, ONE, IDENTITY = np.diag([1, 0]), np.diag([0, 1]), np.eye(2)
RAISE, HADAMARD = np.array([[0, 0], [1, 0]]), np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def kron(*factors):
    return reduce(np.kron, factors)


def _dilation(matrix):
    """A unitary on one more qubit, whose top left block is the matrix."""
    left, values, right = np.linalg.svd(matrix)
    rest = left * np.sqrt(1 - values**2) @ right
    return np.block([[matrix, rest], [rest, -matrix]])


def walk_error(matrix, rhs, steps, general):
    """The order of the factors is h, a3, a2, a1 if there is one, the ancilla, and main."""
    matrix, rhs = matrix / np.linalg.norm(matrix), rhs / np.linalg.norm(rhs)
    kappa, solution = 1 / np.linalg.svd(matrix)[1][-1], np.linalg.solve(matrix, rhs)
    end, start, on_b = _dilation(matrix), np.eye(2 * len(rhs)), kron(IDENTITY, np.outer(rhs, rhs.conj()))
    block = kron(ZERO, np.eye(len(rhs)))
    if general:
        end = kron(RAISE.T, end) + kron(RAISE, end.conj().T)
        start, on_b, block = kron(ZERO - ONE, start), kron(ZERO, on_b), kron(IDENTITY, block)
    inner = np.eye(len(end))
    select = kron(IDENTITY, kron(ZERO, start) + kron(ONE, end))
    project = np.eye(4 * len(end)) - 2 * kron(HADAMARD @ ONE @ HADAMARD, IDENTITY, on_b)
    after_mix = project @ kron(IDENTITY, HADAMARD, inner) @ select
    reflect = 1j * (2 * np.diag(kron(ZERO, ZERO, block)) - 1)

    state, ideal = np.zeros((2, 4 * len(end)), complex)
    state[: len(rhs)] = rhs
    ideal[2 * len(rhs) * general :][: len(rhs)] = solution / np.linalg.norm(solution)
    for k in range(steps):
        f = kappa / (kappa - 1) * (1 - (1 + k / steps * (kappa**0.4 - 1)) ** -2.5)
        half = after_mix @ kron(IDENTITY, np.array([[1 - f, f], [f, f - 1]]) / np.hypot(1 - f, f), inner)
        state = reflect * ((half.conj().T if k % 2 else half) @ state)
    return np.linalg.norm(state - ideal)
