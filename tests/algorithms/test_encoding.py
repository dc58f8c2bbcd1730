import numpy as np
import pytest

from sparqsim_cli.algorithms import MatrixError, block_encode, prepare_state
from sparqsim_cli.registers import State
from support.registers import assert_close, vector_of


def entries(kind, *shape):
    real, imaginary = np.random.default_rng(6).normal(size=(2, *shape))
    return {
        "real": real,
        "complex": real + 1j * imaginary,
        "sparse": np.where(imaginary > 0.3, real, 0),
        "huge": real,
    }[kind]


@pytest.mark.parametrize("kind", ["real", "complex", "sparse", "huge"])
@pytest.mark.parametrize(("bits", "tolerance"), [(64, 1e-14), (52, 1e-14), (12, 4e-3)])
def test_state_preparation(kind, bits, tolerance):
    state, vector = State(), entries(kind, 16)
    x = state.add_register("x", 4)
    prepare_state(state, vector * (1e300 if kind == "huge" else 1), x, angle_bits=bits)
    assert_close(vector_of(state, x), vector / np.linalg.norm(vector), tolerance)
    assert state.branch_count == np.count_nonzero(vector)
    assert (state.qram_queries, state.peak_qubits) == (10 if kind == "complex" else 8, 4 + bits)


@pytest.mark.parametrize("kind", ["real", "complex", "sparse"])
def test_block_encoding(kind):
    matrix = entries(kind, 4, 4)
    for column in range(4):
        state = State()
        x, ancilla = state.add_register("x", 2, value=column), state.add_register("ancilla", 2)
        block_encode(state, matrix, x, ancilla)
        assert_close(vector_of(state, x, ancilla)[:4], matrix[:, column] / np.linalg.norm(matrix))


@pytest.mark.parametrize(
    ("vector", "message"), [([1, 2, 3], "needs 4"), ([0] * 4, "is zero"), ([1, np.nan, 0, 0], r"entry \(2\)")]
)
def test_bad_vectors(vector, message):
    state = State()
    with pytest.raises(MatrixError, match=message):
        prepare_state(state, vector, state.add_register("x", 2))
