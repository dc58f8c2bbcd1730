"""Gates on registers against NumPy."""

import math
import random

import numpy as np
import pytest
from scipy.linalg import expm

from sparqsim_cli.registers import Qram
from support.registers import TunedState, assert_close, every_setup, random_unitary, spread, vector_of

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
NAMED = {
    "x": X,
    "y": Y,
    "z": Z,
    "h": (X + Z) / math.sqrt(2),
    "s": np.diag([1, 1j]),
    "t": np.diag([1, 1j**0.5]),
}


def scrambled(setup, width=5):
    """The register lies across two words."""
    state = TunedState(**setup)
    state.add_register("padding", 62)
    x = state.add_register("x", width)
    state.unitary(random_unitary(np.random.default_rng(1), 1 << width), x)
    return state, x, vector_of(state, x)


def on_middle_two(matrix):
    return np.kron(np.eye(4), np.kron(np.kron(matrix, matrix), np.eye(2)))


@every_setup
def test_named_gates_and_rotations(setup):
    state, x, vector = scrambled(setup)
    for name, matrix in NAMED.items():
        getattr(state, name)(x[1:3])
        assert_close(vector_of(state, x), vector := on_middle_two(matrix) @ vector)
    for name in "xyz":
        for angle in (0.7, math.pi, 2 * math.pi):
            getattr(state, f"r{name}")(angle, x[1], x[2])
            assert_close(
                vector_of(state, x), vector := on_middle_two(expm(-0.5j * angle * NAMED[name])) @ vector
            )
    state.phase(0.3)
    assert_close(vector_of(state, x), np.exp(0.3j) * vector)


@every_setup
@pytest.mark.parametrize(
    "matrix",
    [random_unitary(np.random.default_rng(2), 4), np.diag([1, 1, 1, 1j]), np.eye(4), np.eye(4)[[1, 2, 0, 3]]],
)
def test_unitary_takes_its_first_qubit_as_lowest(setup, matrix):
    state, x, vector = scrambled(setup, 3)
    state.unitary(matrix, x[2], x[0])
    expected = np.einsum("aAbB,Bmb->Ama", matrix.reshape(2, 2, 2, 2), vector.reshape(2, 2, 2))
    assert_close(vector_of(state, x), expected.ravel())


@every_setup
def test_fourier_transform(setup):
    state, x, vector = scrambled(setup)
    state.qft(x)
    assert_close(vector_of(state, x), np.fft.ifft(vector, norm="ortho"))
    with state.inverted():
        state.qft(x)
    assert_close(vector_of(state, x), vector)


def test_reflections():
    state, x, vector = scrambled({})
    state.reflect(x)
    assert_close(vector_of(state, x), vector := np.concatenate([vector[:1], -vector[1:]]))
    with state.record() as uniform:
        state.h(x)
    state.reflect(x, about=uniform)
    assert_close(vector_of(state, x), 2 * vector.mean() - vector)


def test_branches_that_cancel_are_dropped():
    state = TunedState()
    x = state.add_register("x", 14, value=77)
    state.h(x)
    state.h(x)
    assert (state.branch_count, state.peak_branches, list(state.probabilities())) == (1, 1 << 14, [77])


@every_setup
@pytest.mark.parametrize("width", [1, 3, 52, 64])
def test_rotation_and_phase_by_a_register(setup, width):
    state, draw = TunedState(**setup), random.Random(width)
    qubit, angle = state.add_register("qubit"), state.add_register("angle", width)
    words = [eighth << width >> 3 for eighth in range(8)] + [draw.getrandbits(width) for _ in range(120)]
    case = spread(state, {angle: words})
    state.unitary(start := random_unitary(np.random.default_rng(3), 2), qubit)

    def turned():
        state.rotate_by(angle, qubit)
        state.phase_by(angle)

    def unloaded():
        state.load(Qram(words, word_length=width), case, out=angle)
        return vector_of(state, qubit, case).reshape(-1, 2) * math.sqrt(len(words))

    turned()
    t, (a, b) = 2 * np.pi * np.array([word / 2**width for word in words]), start[:, 0]
    expected = np.exp(1j * t) * np.array([a * np.cos(t) - b * np.sin(t), a * np.sin(t) + b * np.cos(t)])
    assert_close(unloaded(), expected.T, 4e-15)
    state.load(Qram(words, word_length=width), case, out=angle)
    with state.inverted():
        turned()
    assert_close(unloaded(), np.tile([a, b], (len(words), 1)), 4e-15)


@every_setup
def test_quarter_turns_leave_no_residue(setup):
    state = TunedState(**setup)
    qubit, angle = state.add_register("qubit"), state.add_register("angle", 2)
    state.h(angle)
    state.rotate_by(angle, qubit)
    assert list(state.probabilities(angle, qubit)) == [(0, 0), (1, 1), (2, 0), (3, 1)]
