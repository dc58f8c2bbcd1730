"""Registers' lives, QRAM, and reading a state."""

import numpy as np
import pytest

from sparqsim_cli.registers import Qram, RegisterError, State
from support.engine import assert_sampled_from
from support.registers import assert_close, random_unitary, vector_of


def test_types_give_their_own_values():
    state = State()
    flag = state.add_register("flag", type="boolean", value=True)
    state.add_register("big", 64, value=2**64 - 1)
    debt = state.add_register("debt", 64, "signed", value=-(2**63))
    part = state.add_register("part", 8, "fixed", fraction_bits=4, value=-1.3)
    assert state.measure() == (True, 2**64 - 1, -(2**63), -1.3125)
    assert state.measure(flag) is True
    assert state.measure(part[:], part[4:], debt[-1]) == (235, 14, True)


def test_look_ups_and_peaks():
    state = State()
    a, b = state.add_register("a", 40), state.add_register("b", 40, "signed")
    state.h(b[:2])
    with state.scratch(5) as lent:
        assert (state.qubit_count, state.register_count, state.register("scratch")) == (85, 3, lent)
    state.remove_register(a)
    c = state.add_register("c", 3)
    assert (a.active, lent.active, b.active) == (False, False, True)
    assert (c.id, state.register(1), state.registers) == (3, b, (b, c))
    assert (b.name, b.width, b.type, b[3:9].name, b[3].type) == ("b", 40, "signed", "b[3:9]", "boolean")
    assert (state.qubit_count, state.peak_qubits, state.peak_registers, state.peak_branches) == (43, 85, 3, 4)
    state.add(c, b)
    assert state.profile()["add"][:3] == (1, 1, 4)
    assert state.profile()["gates"].gates == 2


def test_a_register_in_a_product_state_can_be_removed():
    state, draw = State(), np.random.default_rng(5)
    a, b = state.add_register("a", 3), state.add_register("b", 2)
    state.unitary(random_unitary(draw, 8), a)
    state.unitary(matrix := random_unitary(draw, 4), b)
    state.remove_register(a)
    assert abs(np.vdot(matrix[:, 0], vector_of(state, b))) == pytest.approx(1)
    assert list(state.probabilities(state.add_register("a", 3))) == [0]


@pytest.mark.parametrize("gate", ["x", "z", "slightly"])
@pytest.mark.parametrize("angle", [1, 2])
def test_an_entangled_register_stays(gate, angle):
    state = State()
    a, b = state.add_register("left"), state.add_register("right", 2)
    state.ry(angle, a, b[0])
    with state.controlled(a):
        {"x": lambda: state.x(b[1]), "z": lambda: state.z(b), "slightly": lambda: state.ry(1e-7, b[1])}[
            gate
        ]()
    before = vector_of(state, a, b)
    for register in (a, b):
        with pytest.raises(RegisterError, match=f"`{register.name}`: it is entangled"):
            state.remove_register(register)
    assert_close(vector_of(state, a, b), before, 0)


def test_dirty_scratch_is_named_and_kept():
    state = State()
    with pytest.raises(RegisterError, match="`scratch` is not 0"), state.scratch(2) as lent:
        state.h(lent)
    assert state.branch_count == 4
    assert lent.active


def test_qram_loads_from_an_address_in_parts():
    state = State()
    low, word, high = (
        state.add_register("low", 2),
        state.add_register("word", 64, "signed"),
        state.add_register("high"),
    )
    data = [3, -1, 2**63 - 1, -(2**63), 7]
    state.h(low, high)
    state.load(Qram(data), low, high, out=word)
    loaded = {a + 4 * b: value for a, b, value in state.probabilities(low, high, word)}
    assert (loaded, state.qram_queries) == (dict(enumerate([*data, 0, 0, 0])), 1)


def lopsided(seed=3):
    state = State(seed=seed)
    x, y = state.add_register("x", 2), state.add_register("y", 3, "signed")
    state.ry(2 * np.arcsin(0.6), x[0])
    state.h(x[1])
    state.subtract(y, x[0])
    return state, x, y


def test_reading():
    state, x, y = lopsided()
    assert state.probabilities(y) == pytest.approx({-1: 0.36, 0: 0.64})
    assert state.amplitude({x: 3, y: -1}) == pytest.approx(0.6 / 2**0.5)
    assert state.amplitude({x: 3}) == 0
    assert_sampled_from(state.sample(shots=10**6), state.probabilities())
    assert state.to_frame()[["x", "y"]].to_numpy().tolist() == [[0, 0], [1, -1], [2, 0], [3, -1]]
    assert repr(state).splitlines()[:4] == [
        "State of 5 qubits in 4 branches",
        "x   y  amplitude      probability",
        "0   0  +0.565685 +0i  0.32",
        "1  -1  +0.424264 +0i  0.18",
    ]
    assert State().probabilities() == {(): 1}


def test_measuring_collapses_and_follows_the_seed():
    outcomes = []
    for seed in [*range(200), 0]:
        state, x, y = lopsided(seed)
        outcomes.append((value := state.measure(y), state.sample(x)))
        assert state.probabilities(x) == pytest.approx({-value: 0.5, 2 - value: 0.5})
    assert outcomes[0] == outcomes[-1]
    ones = sum(value == -1 for value, _ in outcomes)
    assert_sampled_from({-1: ones, 0: len(outcomes) - ones}, {-1: 0.36, 0: 0.64})


def test_postselecting():
    state, x, y = lopsided()
    assert state.postselect({y: -1}) == pytest.approx(0.36)
    assert state.probabilities(x) == pytest.approx({1: 0.5, 3: 0.5})
