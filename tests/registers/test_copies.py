"""Copies of a state, and of what holds one."""

import copy
import pickle

import numpy as np
import pytest

from sparqsim_cli.algorithms import Walk
from sparqsim_cli.errors import LimitError
from sparqsim_cli.registers import Qram, RegisterError, State
from sparqsim_cli.simulate import budget
from support.registers import assert_close

either_copy = pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy])


def coin(seed=1):
    state = State(seed=seed)
    x = state.add_register("x")
    state.h(x)
    return state, x


@either_copy
def test_changing_either_state_leaves_the_other(copied):
    state, x = coin()
    twin = copied(state)
    twin.h(x)
    twin.add_register("y", 3, value=5)
    assert state.probabilities() == pytest.approx({0: 0.5, 1: 0.5})
    state.postselect({twin.register("x"): 1})
    assert (state.measure(), twin.measure()) == (1, (0, 5))
    assert (state.qubit_count, twin.qubit_count) == (1, 4)


@either_copy
def test_a_copy_has_the_same_branches_and_counters_and_outlives_its_original(copied):
    state = State(threads=2)
    wide, x = state.add_register("wide", 64), state.add_register("x", 16)
    state.ry(0.7, x)
    state.load(Qram(np.arange(1 << 16) << 40, word_length=64), x, out=wide)
    state.postselect({x[0]: 1})
    twin = copied(state)
    branches, amplitude = state.branches(), state.amplitude({x: 3, wide: 3 << 40})
    for counter in ("peak_branches", "peak_qubits", "qram_queries", "branch_count", "registers"):
        assert getattr(twin, counter) == getattr(state, counter)
    assert twin.profile() == state.profile()
    del state
    np.testing.assert_equal(twin.branches(), branches)
    assert twin.amplitude({x: 3, wide: 3 << 40}) == amplitude != 0


@either_copy
def test_registers_are_added_and_removed_apart(copied):
    state, x = coin()
    twin = copied(state)
    mine, theirs = state.add_register("y"), twin.add_register("y")
    assert mine.id == theirs.id
    with pytest.raises(RegisterError, match="`y` belongs to another state"):
        twin.x(mine)
    with pytest.raises(RegisterError, match="overlaps"):
        twin.xor(x, twin.register("x"))
    state.remove_register(x)
    assert (x.active, twin.register("x").active) == (False, True)
    twin.h(x)
    assert twin.measure(x) == 0


@either_copy
def test_a_block_runs_on_each_state_in_its_own_layout(copied):
    state = State()
    x = state.add_register("x", 4)
    with state.record() as add_three, state.scratch(2) as three:
        state.compute(lambda: 3, out=three)
        state.add(x, three)
        state.x(three)
    state.run(add_three)
    twin = copied(state)
    state.add_register("narrow", value=1)
    twin.add_register("wide", 5, value=31)
    state.run(add_three)
    twin.run(copied(add_three))
    twin.run(add_three)
    assert (state.measure(), twin.measure()) == ((6, 1), (9, 31))


def test_a_deep_copy_of_a_state_with_its_registers():
    state, x = coin()
    twin, its_x = copy.deepcopy((state, x))
    twin.remove_register(its_x)
    assert (x.active, its_x.active) == (True, False)


def test_copies_measure_independently_and_repeatably():
    def outcomes(seed):
        state, _ = coin(seed)
        return [copy.copy(state).measure() for _ in range(100)], state.sample(shots=10**6)

    of_copies, of_original = outcomes(5)
    assert 30 < sum(of_copies) < 70
    assert outcomes(5)[0] == of_copies != outcomes(6)[0]
    assert of_original == coin(5)[0].sample(shots=10**6)


def test_a_copy_that_does_not_fit_leaves_the_original_sound(monkeypatch):
    state = State()
    state.h(state.add_register("x", 20))
    monkeypatch.setattr(budget, "free_memory", lambda: 8 << 20)
    with pytest.raises(LimitError, match="out of memory"):
        copy.copy(state)
    assert state.amplitude({}) == pytest.approx(2**-10)


def test_a_state_that_is_recording_or_lost_is_not_copied():
    state, x = coin()
    with state.inverted(), pytest.raises(RegisterError, match="cannot copy the state inside a block"):
        copy.copy(state)
    with pytest.raises(RegisterError, match="is not 0"), state.inverted(), state.scratch() as dirty:
        state.xor(dirty, x)
    with pytest.raises(RegisterError, match="was lost"):
        copy.copy(state)


@either_copy
def test_a_copy_of_a_walk_goes_its_own_way(copied):
    walk = Walk([[2, 1], [0, 3]])
    start, twin = walk.amplitudes(), copied(walk)
    twin.run(200)
    assert_close(walk.amplitudes(), start)
    walk.run(200)
    assert walk.error() == twin.error() < 0.1


def test_pickling_says_what_to_do_instead():
    for holder in (State(), Walk([[2, 1], [0, 3]])):
        with pytest.raises(TypeError, match=r"cannot pickle a State.*`branches\(\)`"):
            pickle.dumps(holder)
