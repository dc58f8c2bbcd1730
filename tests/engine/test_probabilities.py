"""Exact probabilities and weighted sums, against the references."""

import math
import random

import pytest

from sparqsim_cli.engine import Products
from sparqsim_cli.errors import LimitError
from sparqsim_cli.qasm import read_text
from sparqsim_cli.simulate import METHODS
from sparqsim_cli.simulate.candidates import do_job
from sparqsim_cli.simulate.chooser import force
from sparqsim_cli.simulate.job import EXACT_SHOTS, Goal
from sparqsim_cli.simulate.mixed import answer_mixed
from sparqsim_cli.simulate.probabilities import probability_goal
from support import mixed, reference
from support.circuits import (
    Circuit,
    H,
    X,
    add_near_cliffords,
    add_random_gates,
    on,
    random_dynamic_circuit,
    ry,
)
from support.engine import CANDIDATES, TUNINGS, make_job


def job_for(program, **setup):
    shown = [bit for register in program.registers for bit in register.bits]
    return make_job(program, Goal(shown=shown, probabilities=True), **setup)


def by_outcome(distribution):
    return {int(key.replace(" ", ""), 2): value for key, value in distribution.items() if value > 1e-17}


def assert_same(found, expected):
    for outcome in found.keys() | expected.keys():
        assert found.get(outcome, 0) == pytest.approx(expected.get(outcome, 0), abs=1e-12)
    assert all(expected.get(outcome) or value < 1e-15 for outcome, value in found.items())


def dynamic_circuit(seed, is_clifford=False):
    add_gates = add_near_cliffords if is_clifford else add_random_gates
    return random_dynamic_circuit(seed, 3 + seed % 3, 10, 3, add_gates)


def ghz(qubits, measured):
    circuit = Circuit(qubits, len(measured)).gate(H, 0)
    for qubit in range(1, qubits):
        circuit.gate(X, qubit, on(qubit - 1))
    for bit, qubit in enumerate(measured):
        circuit.measure(qubit, bit)
    return circuit


@pytest.mark.parametrize("name", [name for name in CANDIDATES if name != "light cones"])
def test_every_candidate(name):
    for seed in range(40):
        program = dynamic_circuit(seed, "frame" in name).program()
        job = job_for(program, tuning=list(TUNINGS)[seed % 4])
        found = force(job._replace(goal=probability_goal(job, EXACT_SHOTS, None)), CANDIDATES[name])
        assert_same(found.answers.average.probabilities, by_outcome(reference.distribution(program)))


@pytest.mark.parametrize("method", METHODS)
def test_under_noise(method):
    for seed in range(20):
        only_paulis = method == "clifford"
        program = mixed.with_noise(
            dynamic_circuit(seed, only_paulis), random.Random(seed), 4, only_paulis
        ).program()
        answers = answer_mixed(job_for(program), method, do_job).answers
        expected = by_outcome(mixed.distribution(program))
        assert answers.probability_errors is None or method not in ("auto", "density")
        if answers.probability_errors is None:
            assert_same(answers.probabilities, expected)
        for outcome, error in (answers.probability_errors or {}).items():
            assert abs(answers.probabilities[outcome] - expected.get(outcome, 0)) < 5 * error


@pytest.mark.parametrize("method", ["auto", "sparse", "chain", "clifford"])
def test_a_wide_state_with_two_outcomes(method):
    answers = do_job(job_for(ghz(1000, range(1000)).program()), method).answers
    assert answers.probabilities == pytest.approx({0: 0.5, 2**1000 - 1: 0.5}, abs=1e-12)


def test_a_chain_traces_out_the_other_qubits():
    circuit = Circuit(80, 2).layer(ry(0.8), range(80))
    for qubit in range(79):
        circuit.gate((1, 0, 0, -1), qubit + 1, on(qubit))
    program = circuit.measure(30, 0).measure(77, 1).program()
    one = math.sin(0.4) ** 2
    expected = {0: (1 - one) ** 2, 1: one * (1 - one), 2: one * (1 - one), 3: one**2}
    assert_same(do_job(job_for(program), "chain").answers.probabilities, expected)


@pytest.mark.parametrize("method", ["auto", "chain", "clifford"])
def test_too_many_outcomes(method):
    program = Circuit(50).layer(H, range(50)).program()
    with pytest.raises(LimitError, match=r"over [\d,]+ outcomes"):
        do_job(make_job(program, Goal(probabilities=True), budget=1 << 24), method)


def test_a_loop_that_a_shot_seldom_leaves_comes_to_an_end():
    text = """include "stdgates.inc"; qubit[2] q; bit[2] c;
    while (!c[0]) { reset q[0]; ry(0.7) q[0]; x q[1]; c[0] = measure q[0]; }
    c[1] = measure q[1];"""
    odd = 1 / (1 + math.cos(0.35) ** 2)
    found = do_job(job_for(read_text(text)), "auto").answers.probabilities
    assert_same(found, {3: odd, 1: 1 - odd})


def test_many_resets_make_no_paths():
    circuit = Circuit(2, 1)
    for _ in range(40):
        circuit.gate(ry(0.3), 0).gate(X, 1, on(0)).reset(0)
    even = (1 + math.cos(0.3) ** 40) / 2
    found = do_job(job_for(circuit.measure(1, 0).program()), "auto").answers.probabilities
    assert_same(found, {0: even, 1: 1 - even})


def test_probabilities_beside_counts_and_sums():
    products = Products([{}, {0: "Z", 1: "Z"}, {0: "Z"}])
    goal = Goal(100, [0, 1], products, sums=[{0: 2, 1: 0.5, 2: 7}], probabilities=True)
    answers = do_job(make_job(ghz(3, [0, 0]).program(), goal), "auto").answers
    assert answers.probabilities == pytest.approx({0: 0.5, 3: 0.5})
    assert sum(answers.tally.values()) == 100
    assert answers.sums == pytest.approx([2.5])
    assert answers.sum_errors is None


def test_a_sums_error_is_that_of_its_value_on_each_trajectory():
    circuit = Circuit(2).gate(ry(0.1), 0).channel(mixed.depolarising(0.5), 0).gate(X, 1, on(0))
    goal = Goal(products=Products([{0: "Z"}, {1: "Z"}]), sums=[{0: 1, 1: -1}, {0: 1, 1: 1}])
    answers = answer_mixed(make_job(circuit.program(), goal), "sparse", do_job).answers
    assert answers.sums[0] == pytest.approx(0, abs=1e-12)
    assert answers.sum_errors[0] < answers.standard_errors[0] / 10
    assert answers.sum_errors[1] == pytest.approx(2 * answers.standard_errors[0], rel=0.01)
