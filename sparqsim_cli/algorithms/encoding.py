"""Loading vectors and matrices into amplitudes, from trees of angles in QRAM."""

import numpy as np
from numpy.typing import ArrayLike

from sparqsim_cli.algorithms.arrays import Array, normalised, numbers, shape_text
from sparqsim_cli.errors import MatrixError
from sparqsim_cli.registers import Qram, Register, State

ANGLE_BITS = 52


def _angle_table(angles: Array, bits: int) -> Qram:
    """Each word is the nearest fraction of a full turn."""
    turns = angles.ravel() / (2 * np.pi)
    words = np.rint(np.ldexp(np.where(turns < 0.5, turns, turns - 1), bits)).astype(np.int64)
    return Qram(words.astype(np.uint64) & np.uint64((1 << bits) - 1), word_length=bits)


def _tree(vectors: Array) -> list[Array]:
    """For each qubit from the lowest, the angle that shares each node's weight between its halves."""
    levels = []
    nodes = abs(vectors) if np.iscomplexobj(vectors) else vectors
    while nodes.shape[-1] > 1:
        left, right = nodes[..., 0::2], nodes[..., 1::2]
        levels.append(np.arctan2(right, left))
        nodes = np.hypot(left, right)
    return levels


def _prepare(state: State, vectors: Array, target: Register, index: list[Register], angle_bits: int) -> None:
    """With a register in `index`, each branch gets the row of `vectors` that it names."""
    with state.scratch(angle_bits, name="angle") as angle:
        for qubit, angles in reversed(list(enumerate(_tree(vectors)))):
            table = _angle_table(angles, angle_bits)
            address = [target[qubit + 1 :], *index] if qubit + 1 < target.width else index
            state.load(table, *address, out=angle)
            state.rotate_by(angle, target[qubit])
            state.load(table, *address, out=angle)
        if np.iscomplexobj(vectors):
            table = _angle_table(np.angle(vectors), angle_bits)
            state.load(table, target, *index, out=angle)
            state.phase_by(angle)
            state.load(table, target, *index, out=angle)


def prepare_state(state: State, vector: ArrayLike, target: Register, *, angle_bits: int = ANGLE_BITS) -> None:
    """Applies a unitary that takes 0 in `target` to the vector, normalised."""
    entries = normalised("the vector", numbers("the vector", vector))
    if entries.shape != (1 << target.width,):
        raise MatrixError(
            f"the vector's shape is {shape_text(entries)}, but `{target.name}` needs {1 << target.width}"
        )
    _prepare(state, entries, target, [], angle_bits)


def block_encode(
    state: State, matrix: ArrayLike, target: Register, ancilla: Register, *, angle_bits: int = ANGLE_BITS
) -> None:
    """Applies a unitary whose block with `ancilla` at 0 is the matrix over its Frobenius norm."""
    entries, size = normalised("the matrix", numbers("the matrix", matrix)), 1 << target.width
    if entries.shape != (size, size):
        raise MatrixError(f"the matrix is {shape_text(entries)}, but `{target.name}` needs {size} x {size}")
    # Recorded first, so that a refusal leaves the state as it was.
    with state.record() as encoding:
        with state.record() as exchange:
            state.swap(target, ancilla)
        _prepare(state, entries.T, ancilla, [target], angle_bits)
        with state.inverted():
            _prepare(state, np.linalg.norm(entries, axis=0), target, [], angle_bits)
        state.run(exchange)
    state.run(encoding)
