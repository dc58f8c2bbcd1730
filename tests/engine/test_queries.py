"""Marginals, amplitudes, top branches and expectations against the reference."""

import random

import numpy as np
import pytest

from support import reference
from support.circuits import Circuit, H, X, Y, add_random_gates, on, ry
from support.engine import TUNINGS, run, scattered_places

PAULIS = {"X": X, "Y": Y, "Z": (1, 0, 0, -1)}


@pytest.fixture(params=[(method, active) for method in ("sparse", "auto", "dense") for active in (4, 15)])
def case(request):
    """A method, a program as wide as it allows, where its qubits are, and its state."""
    method, active = request.param
    qubits = active + 1 if method == "dense" else 130
    circuit = add_random_gates(Circuit(active).layer(ry(0.9), range(active)), random.Random(active), 50, 0.3)
    places = scattered_places(1, active, qubits)
    return method, circuit.program(places, qubits), places, reference.final_state(circuit.program())


def wide_bits(index, places, qubits):
    return f"{sum(1 << place for qubit, place in enumerate(places) if index >> qubit & 1):0{qubits}b}"


@pytest.mark.parametrize("tuning", TUNINGS)
def test_marginals_amplitudes_and_top(case, tuning):
    method, program, places, state = case
    qubits = program.qubits
    asked = {wide_bits(index, places, qubits): state[index] for index in (0, 5, len(state) - 1)} | {
        "1" * qubits: 0
    }
    result = run(
        program, method=method, marginals=True, amplitudes=list(asked), top=7, tuning=tuning, threads=5
    )

    marginals = np.zeros(qubits)
    marginals[places] = [sum(abs(state[reference.bit(state, q) == 1]) ** 2) for q in range(len(places))]
    assert result.marginals == pytest.approx(marginals, abs=1e-12)
    assert result.amplitudes == pytest.approx(asked, abs=1e-12)
    assert [abs(value) for _, value in result.top] == pytest.approx(sorted(abs(state))[:-8:-1], abs=1e-12)


def test_expectations(case):
    method, program, places, state = case
    draw, expected = random.Random(0), {}
    for _ in range(25):
        factors = {q: draw.choice("XYZ") for q in draw.sample(range(len(places)), draw.randint(1, 4))}
        product = Circuit(len(places))
        for qubit, letter in factors.items():
            product.gate(PAULIS[letter], qubit)
        text = " ".join(f"{letter}{places[qubit]}" for qubit, letter in factors.items())
        expected[text] = np.vdot(state, reference.final_state(product.program(), state)).real
    assert run(program, method=method, expectations=list(expected)).expectations == pytest.approx(
        expected, abs=1e-11
    )


def test_an_expectation_on_many_qubits_keeps_the_state_small():
    circuit = Circuit(200).gate(H, 0)
    for qubit in range(1, 200):
        circuit.gate(X, qubit, on(0))
    all_x = " ".join(f"X{qubit}" for qubit in range(200))
    result = run(circuit.program(), expectations=[all_x, "I0"])
    assert result.expectations == pytest.approx({all_x: 1, "I0": 1})
    assert result.peak_branches <= 4


def test_ties_among_the_top_branches_go_to_the_smaller_key():
    result = run(Circuit(12).layer(H, range(12)).program(), top=3, threads=5, tuning="all_thresholds_passed")
    assert [int(bits, 2) for bits, _ in result.top] == [0, 1, 2]


def test_queries_describe_a_fair_first_shot_and_leave_the_counts_alone():
    program = Circuit(2, 1).gate(ry(2.2143), 0).measure(0, 0).when(on(0), Circuit(2).gate(X, 1)).program()
    results = [run(program, shots=100, seed=seed, marginals=True) for seed in range(300)]
    assert sum(result.marginals[1] for result in results) == pytest.approx(240, abs=30)
    assert "first shot" in results[0].notices[0].message
    assert [result.counts for result in results[:20]] == [
        run(program, shots=100, seed=s).counts for s in range(20)
    ]
