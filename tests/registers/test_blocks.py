"""Controlling, inverting, recording and replaying."""

import math

import numpy as np
import pytest

from sparqsim_cli.errors import LimitError
from sparqsim_cli.registers import Parameter, Qram, RegisterError, State
from support.registers import TunedState, assert_close, every_setup, random_unitary, vector_of

TABLE = Qram([5, 1, 6, 3])


def busy_block(state, x, angle=0.4):
    state.h(x[0])
    state.add(x, 3)
    with state.scratch(3) as word:
        state.load(TABLE, x[1:], out=word)
        state.rotate_by(word, x[0])
        state.load(TABLE, x[1:], out=word)
    state.rx(angle, x[2])
    state.phase(angle / 2 + 1)
    state.multiply_by(x, 5, modulus=7)


def prepared(**setup):
    state = TunedState(**setup)
    x, c = state.add_register("x", 3), state.add_register("c", 2)
    state.unitary(random_unitary(np.random.default_rng(4), 32), x, c)
    return state, x, c


def busy_matrix(angle=0.4):
    columns = []
    for value in range(8):
        state = TunedState()
        busy_block(state, x := state.add_register("x", 3, value=value), angle)
        columns.append(vector_of(state, x))
    return np.array(columns).T


@every_setup
def test_controls_choose_the_branches(setup):
    state, x, c = prepared(**setup)
    expected, matrix = vector_of(state, x, c).reshape(4, 8), busy_matrix()
    for controls, values in [
        ((c,), [3]),
        ((c[0],), [1, 3]),
        (({c: 2},), [2]),
        ((c[1], {c[0]: 0}), [2]),
        ((c, {c: 0}), []),
    ]:
        with state.controlled(*controls):
            busy_block(state, x)
        expected[values] = expected[values] @ matrix.T
        assert_close(vector_of(state, x, c), expected.ravel())
    with state.controlled(c[1]), state.inverted(), state.controlled({c[0]: 0}):
        busy_block(state, x)
    expected[2] = matrix.conj().T @ expected[2]
    assert_close(vector_of(state, x, c), expected.ravel())


def test_replay_takes_new_parameters():
    state, x, c = prepared()
    start = vector_of(state, x, c).reshape(4, 8)
    with state.record() as block:
        busy_block(state, x, 1 - 2 * Parameter("theta"))
    assert (block.parameters, block.qram_queries, state.qram_queries) == (("theta",), 2, 0)
    state.run(block, theta=[0.1, 0.5])
    state.run(block, times=2, theta=2)
    product = busy_matrix(-3) @ busy_matrix(-3) @ busy_matrix(0) @ busy_matrix(0.8)
    assert_close(vector_of(state, x, c), (start @ product.T).ravel())
    with state.record() as undo:
        state.run(block.inverse(), times=2, theta=Parameter("phi") + 1)
        state.run(block.inverse(), theta=[0.5, 0.1])
    state.run(undo, phi=1)
    assert_close(vector_of(state, x, c), start.ravel())
    assert state.qram_queries == 16


def test_a_replayed_scratch_register_avoids_later_registers():
    state, x, c = prepared()
    with state.record() as block:
        busy_block(state, x)
    state.run(block)
    expected = vector_of(state, x, c).reshape(4, 8) @ busy_matrix().T
    later = state.add_register("later", 58, value=2**58 - 1)
    state.run(block)
    assert state.peak_qubits == 66
    assert list(state.probabilities(later)) == [2**58 - 1]
    assert_close(vector_of(state, x, c), expected.ravel())


@every_setup
def test_sum_of_powers(setup):
    state, x, c = prepared(**setup)
    weights, matrix = [0.5, 0, -0.2j, 0.1], busy_matrix()
    total = sum(weight * np.linalg.matrix_power(matrix, k) for k, weight in enumerate(weights))
    expected = (vector_of(state, x, c).reshape(4, 8) @ total.T).ravel()
    with state.record() as block:
        busy_block(state, x)
    assert state.sum_powers(block, weights) == pytest.approx(np.linalg.norm(expected) ** 2)
    assert_close(vector_of(state, x, c), expected / np.linalg.norm(expected))
    assert state.registers == (x, c)


def test_terms_that_cancel_are_an_error():
    state, _, _ = prepared()
    with state.record() as minus:
        state.phase(math.pi)
    with pytest.raises(RegisterError, match="cancel"):
        state.sum_powers(minus, [1, 1])


def test_peak_branches_count_those_outside_a_control():
    state = TunedState()
    c, x = state.add_register("c", 2), state.add_register("x", 4)
    state.h(c)
    with state.controlled(c):
        state.h(x)
        state.add(x, 1)
        state.h(x)
    assert (state.branch_count, state.peak_branches) == (4, 3 + 16)


def test_repeated_controls_do_not_scatter_the_pages():
    state = State(max_memory="1M")
    c, x = state.add_register("c", 11), state.add_register("x", 8)
    state.h(c)
    for qubit in c:
        with state.controlled(qubit):
            state.add(x, 1)
    assert state.probabilities(x) == pytest.approx({k: math.comb(11, k) / 2048 for k in range(12)})


def test_scratch_that_is_left_dirty_in_a_block_is_named():
    state, x, c = prepared()
    with (
        pytest.raises(RegisterError, match="`carry` is not 0"),
        state.controlled(c),
        state.scratch(3, name="carry") as carry,
    ):
        state.xor(carry, x)
    with pytest.raises(RegisterError, match="was lost"):
        state.probabilities()


def test_an_exception_from_progress_ends_a_long_run():
    state, x, _ = prepared()
    with state.record() as block:
        state.add(x, 1)

    def stop(fraction):
        assert 0 < fraction < 1
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        state.run(block, times=10**12, progress=stop)
    assert "lost" in repr(state)


def test_the_memory_budget_is_kept():
    state = State(max_memory="1M")
    with pytest.raises(LimitError, match="budget is 1 MiB"):
        state.h(state.add_register("x", 30))
