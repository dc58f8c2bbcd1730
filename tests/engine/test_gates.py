"""Final states against the reference, global phase included."""

import itertools
import math
import random

import numpy as np
import pytest

from sparqsim_cli.engine import Settings, Simulation
from support import reference
from support.circuits import Circuit, H, X, add_random_gates, off, on, phase, random_circuit, ry
from support.engine import (
    LEVELS,
    THREADS,
    TUNINGS,
    assert_matches_reference,
    engine_state,
    run,
    scattered_places,
)


@pytest.mark.parametrize("qubits", [63, 64, 65, 129])
@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("threads", THREADS)
@pytest.mark.parametrize("level", LEVELS)
def test_random_circuits_across_word_boundaries(level, threads, tuning, qubits):
    seed = f"{level} {threads} {tuning} {qubits}"
    for active, mixing in ((5, 0.5), (9, 0.1), (11, 0.3)):
        circuit = random_circuit(seed, active, 90, mixing)
        places = scattered_places(seed, active, qubits)
        assert_matches_reference(circuit, places, qubits, level=level, threads=threads, tuning=tuning)


@pytest.mark.parametrize("qubits", [15, 129])
@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("level", LEVELS)
def test_states_of_many_pages(level, tuning, qubits):
    draw = random.Random(f"{level} {tuning} {qubits}")
    circuit = Circuit(15).layer(ry(1.3), range(14))
    for mixing in (0, 0.6, 0):
        add_random_gates(circuit, draw, 30, mixing)
    places = scattered_places(0, 15, qubits)
    assert_matches_reference(circuit, places, qubits, level=level, threads=2, tuning=tuning)


@pytest.mark.parametrize("qubits", [1, 2, 3, 4])
def test_narrow_circuits_in_which_most_gates_fuse(qubits):
    for seed in range(150):
        assert_matches_reference(random_circuit(seed, qubits, 40, mixing=seed % 10 / 10))


def test_clifford_and_t_circuits_whose_blocks_often_cancel():
    for seed in range(300):
        draw, circuit = random.Random(seed), Circuit(3 + seed % 3)
        for _ in range(60):
            a, b = draw.sample(range(circuit.qubits), 2)
            circuit.gate(
                *draw.choice([(H, a), (H, a), (X, a, on(b)), (phase(math.pi / draw.choice([1, 2, 4])), a)])
            )
        assert_matches_reference(circuit)


@pytest.mark.parametrize("level", LEVELS)
def test_a_run_with_more_phases_than_planes(level):
    draw = random.Random(4)
    circuit = Circuit(8).layer(H, range(8))
    for _ in range(200):
        a, b, c = draw.sample(range(8), 3)
        circuit.gate(phase(draw.random()), a, on(b) + off(c)).gate(X, b, on(a, c))
    assert_matches_reference(circuit, level=level, tuning="all_thresholds_passed")
    assert_matches_reference(circuit, level=level)


def test_every_permutation_of_two_qubits_hidden_between_hadamards():
    flips = [(X, 0), (X, 1), (X, 0, on(1)), (X, 1, on(0))]
    for gates in itertools.product(flips, repeat=4):
        circuit = Circuit(3).gate(ry(0.4), 0).gate(ry(0.9), 1).gate(H, 2).gate(X, 2, on(0)).gate(X, 2, on(1))
        for gate in gates:
            circuit.gate(*gate)
        assert_matches_reference(circuit.gate(H, 2))


@pytest.mark.parametrize("tuning", TUNINGS)
def test_a_circuit_and_its_inverse_leave_one_branch(tuning):
    circuit = random_circuit(2, 12, 150).undo()
    state = engine_state(circuit, tuning=tuning, threads=2)
    assert np.flatnonzero(abs(state) > 1e-13).tolist() == [0]
    assert state[0] == pytest.approx(1, abs=1e-12)


def test_rounding_residue_is_pruned():
    circuit = Circuit(13).layer(ry(0.7), range(12)).gate(X, 12, on(*range(12)))
    result = run(circuit.undo().program())
    assert (result.peak_branches, result.branches) == (4096, 1)


def test_a_small_true_amplitude_is_kept():
    circuit = Circuit(4).gate(ry(2e-7), 0).gate(ry(2e-7), 1).gate(X, 2, on(0, 1)).gate(H, 3, on(2, 1, 0))
    assert engine_state(circuit)[0b1111] == pytest.approx(1e-14 * math.sqrt(0.5), rel=1e-9, abs=0)


def test_gates_apply_to_loaded_branches():
    keys = np.random.default_rng(0).permutation(4096).astype(np.uint64)[:3000]
    start = np.zeros(4096, complex)
    start[keys] = np.exp(1j * keys) / math.sqrt(3000)
    circuit = random_circuit(0, 12, 30)
    with Simulation(Settings(1, 1 << 30, LEVELS[-1]), 12, 1, 1) as simulation:
        simulation.enter(Circuit(12).block())
        simulation.advance()
        simulation.load(keys[:1500].data, start[keys[:1500]].data)
        simulation.load(keys[1500:].data, start[keys[1500:]].data, append=True)
        simulation.enter(circuit.block())
        simulation.advance()
        found = [simulation.amplitude(key) for key in range(0, 4096, 9)]
    assert found == pytest.approx(reference.final_state(circuit.program(), start)[::9], abs=1e-12)


def test_a_hundred_thousand_qubits():
    circuit = Circuit(100_000).gate(H, 0)
    for qubit in range(1, circuit.qubits):
        circuit.gate(X, qubit, on(qubit - 1))
    assert run(circuit.program(), shots=50).counts.keys() == {"0" * 100_000, "1" * 100_000}
