"""Marginals, amplitudes, top branches and expectations against the reference."""

import itertools
import random

import numpy as np
import pytest
import scipy.linalg

from support import reference
from support.circuits import Circuit, H, X, Y, add_random_gates, on, random_circuit, ry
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


def random_products(draw, qubits, count):
    """Half of them share their flips with another, as the terms of a Hamiltonian do."""
    for _ in range(count):
        factors = {q: draw.choice("XYZ") for q in draw.sample(range(qubits), draw.randint(1, qubits))}
        yield factors
        yield {q: letter if letter == "Z" else draw.choice("XY") for q, letter in factors.items()}


def expectation_in(state, factors):
    product = Circuit(len(state).bit_length() - 1)
    for qubit, letter in factors.items():
        product.gate(PAULIS[letter], qubit)
    return np.vdot(state, reference.final_state(product.program(), state)).real


def spelled(factors, places):
    return " ".join(f"{letter}{places[qubit]}" for qubit, letter in factors.items())


def test_expectations(case):
    method, program, places, state = case
    products = random_products(random.Random(0), len(places), 10)
    expected = {spelled(factors, places): expectation_in(state, factors) for factors in products}
    unused = min(set(range(program.qubits)) - set(places))
    first = next(iter(expected))
    expected |= {f"{first} Z{unused}": expected[first], f"{first} X{unused}": 0}
    for tuning in TUNINGS:
        found = [
            run(
                program, method=method, expectations=list(expected), tuning=tuning, threads=threads
            ).expectations
            for threads in (1, 5)
        ]
        assert found[0] == found[1] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["auto", "sparse"])
def test_expectations_and_readout_of_thin_and_factored_states(seed, method):
    circuit = random_circuit(seed, 11, 4 + 4 * seed, 0.3)
    places, state = scattered_places(seed, 11, 70), reference.final_state(circuit.program())
    products = [*random_products(random.Random(seed), 11, 10), *({q: p} for q in range(11) for p in "XYZ")]
    expected = {spelled(factors, places): expectation_in(state, factors) for factors in products}
    setup = {"method": method, "tuning": list(TUNINGS)[seed % len(TUNINGS)], "threads": 2}
    result = run(circuit.program(places, 70), expectations=list(expected), keep="branches", **setup)
    assert result.expectations == pytest.approx(expected, abs=1e-12)
    assert_branches_are(result.kept["branches"], state, places)
    vector = run(circuit.program(), keep="statevector", **setup).kept["statevector"]
    np.testing.assert_allclose(vector, state, atol=1e-12)


def test_more_products_with_the_same_flips_than_one_pass_takes():
    circuit = random_circuit(3, 11, 60, 0.5)
    weights = abs(reference.final_state(circuit.program())) ** 2
    expected = {
        " ".join(f"Z{q}" for q in range(11) if signs >> q & 1): value
        for signs, value in enumerate(scipy.linalg.hadamard(2048) @ weights)
        if signs
    }
    found = run(circuit.program(), method="dense", expectations=list(expected)).expectations
    assert found == pytest.approx(expected, abs=1e-12)


def assert_branches_are(branches, state, places):
    keys = [int.from_bytes(row.tobytes(), "little") for row in branches.keys]
    assert keys == sorted(set(keys))
    indices = [sum((key >> place & 1) << qubit for qubit, place in enumerate(places)) for key in keys]
    assert [key.bit_count() for key in keys] == [index.bit_count() for index in indices]
    found = np.zeros_like(state)
    found[indices] = branches.amplitudes
    assert branches.amplitudes.all()
    np.testing.assert_allclose(found, state, atol=1e-12)


def test_all_branches(case):
    method, program, places, state = case
    assert_branches_are(run(program, method=method, keep="branches").kept["branches"], state, places)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("method", ["auto", "dense"])
def test_the_vector_of_interleaved_dense_factors(method, precision):
    circuit = Circuit(15).gate(X, 7).layer(ry(0.9), [q for q in range(15) if q != 7])
    for group in ([0, 2, 3, 5, 6, 8, 9, 10, 12, 13, 14], [11, 1, 4]):
        for control, target in itertools.pairwise(group):
            circuit.gate(Y, target, on(control))
    vector = run(circuit.program(), method=method, precision=precision, keep="statevector").kept[
        "statevector"
    ]
    error = 1e-6 if precision == "single" else 1e-12
    np.testing.assert_allclose(vector, reference.final_state(circuit.program()), atol=error)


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
