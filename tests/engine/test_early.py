"""Measuring early gives the same distribution, correlations included, and keeps wide circuits narrow."""

import math
import random

import pytest

from sparqsim_cli.program import Kind
from support import reference
from support.circuits import Circuit, H, X, brickwork, off, on, phase, random_circuit, ry
from support.engine import TUNINGS, assert_sampled_from, run


@pytest.mark.parametrize("tuning", TUNINGS)
def test_random_circuits_measured_in_part(tuning):
    for seed in range(40):
        draw, qubits = random.Random(seed), 4 + seed % 5
        circuit = random_circuit(f"{tuning} {seed}", qubits, 8 + seed, mixing=0.4)
        circuit.entries[:0] = Circuit(qubits).layer(ry(0.9), range(qubits)).entries
        measured = draw.sample(range(qubits), draw.randint(1, qubits))
        circuit.clbits = len(measured)
        for clbit, qubit in enumerate(measured):
            circuit.measure(qubit, clbit)
        result = run(
            circuit.program(), candidate="early measurement", tuning=tuning, shots=10**6, seed=seed, threads=2
        )
        assert result.branches is None
        assert_sampled_from(result.counts, reference.distribution(circuit.program()))


def test_a_program_that_measures_nothing():
    for seed in range(20):
        program = random_circuit(seed, 6, 40, mixing=0.5).program()
        weights = {f"{key:06b}": abs(value) ** 2 for key, value in enumerate(reference.final_state(program))}
        assert_sampled_from(run(program, candidate="early measurement", shots=10**6).counts, weights)


def test_a_shallow_circuit_stays_narrow_however_its_qubits_are_numbered():
    circuit = brickwork(150, 3)
    places = random.Random(1).sample(range(150), 150)
    results = [
        run(circuit.program(order), candidate="early measurement", shots=50) for order in (None, places)
    ]
    assert results[0].branches is None
    assert results[0].peak_branches == results[1].peak_branches <= 64


def test_qubits_that_are_never_measured_leave_the_state_too():
    circuit = Circuit(201, 1).gate(H, 0).layer(ry(1.0), range(1, 101)).layer(ry(1.2), range(101, 201))
    for qubit in range(1, 101):
        circuit.add(Kind.SWAP, qubit, qubit + 100, on(0))
    result = run(circuit.gate(H, 0).measure(0, 0).program(), method="auto", shots=3000, threads=2)
    overlap = math.cos(0.1) ** 200
    assert_sampled_from(result.counts, {"0": (1 + overlap) / 2, "1": (1 - overlap) / 2})


def test_gates_that_no_measurement_can_see_are_skipped():
    circuit = Circuit(41, 1).gate(ry(1.0), 40).measure(40, 0)
    circuit.entries[:0] = (
        Circuit(40).layer(H, range(40)).entries + random_circuit(0, 40, 900, mixing=0.5).entries
    )
    assert run(circuit.program(), method="auto", shots=100).peak_branches <= 2


def test_the_choice_follows_the_number_of_shots():
    program = brickwork(20, 4).program()
    assert run(program, method="auto", shots=1).candidate == "early measurement"
    assert run(program, method="auto", shots=10).branches is None
    assert run(program, method="auto", shots=10**5).branches == 2**20


def test_running_out_of_memory_falls_back_on_measuring_early():
    assert run(brickwork(24, 2).program(), method="auto", shots=10, budget=4 << 20).branches is None


def test_a_query_rules_it_out():
    circuit = Circuit(3).gate(H, 0).gate(X, 1, on(0)).gate(phase(1.0), 1)
    assert run(circuit.program(), method="auto", top=1).branches == 2


def test_a_final_measurement_under_a_condition_keeps_both_outcomes():
    circuit = Circuit(1, 2).gate(H, 0).when(off(1), Circuit(1).measure(0, 0))
    counts = run(circuit.program(), candidate="early measurement", shots=1000).counts
    assert_sampled_from(counts, {"00": 0.5, "01": 0.5})
