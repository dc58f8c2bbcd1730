"""Matrices and states that the engine takes whole."""

import random

import numpy as np
import pytest

from sparqsim_cli.program import Kind, unitaries
from sparqsim_cli.program.limits import Limits
from support import reference
from support.circuits import Circuit, H, X, add_random_gates, on
from support.engine import (
    CANDIDATES,
    LEVELS,
    TUNINGS,
    assert_matches_reference,
    assert_sampled_from,
    run,
    scattered_places,
)
from support.goals import random_products
from support.ranks import assert_shared_matches_reference


def complex_normal(draw, *shape):
    return np.random.default_rng(draw.getrandbits(32)).normal(size=(*shape, 2)) @ [1, 1j]


def random_matrix(draw, qubits):
    """Full, or a permutation with phases, or in small blocks."""
    size = 1 << qubits
    block = draw.choice([size, size, 1, 2])
    unitary = np.linalg.qr(complex_normal(draw, block, block))[0]
    return np.kron(np.eye(size // block), unitary)[draw.sample(range(size), size)]


def random_state(draw, qubits):
    state = complex_normal(draw, 1 << qubits)
    state[draw.sample(range(len(state)), draw.choice([0, 0, len(state) // 2, len(state) - 1]))] = 0
    return state / np.linalg.norm(state)


def whole_circuit(seed, qubits, widest):
    """The state is prepared beside qubits that are already in use."""
    draw = random.Random(seed)
    order, prepared = draw.sample(range(qubits), qubits), draw.randint(1, qubits)
    circuit = Circuit(qubits).layer(H, order[prepared::2])
    for qubit in order[prepared + 1 :]:
        circuit.gate(X, qubit, on(order[prepared]))
    circuit.prepare(random_state(draw, prepared), order[:prepared])
    for _ in range(draw.randint(0, 4)):
        order, count = draw.sample(range(qubits), qubits), draw.randint(1, min(qubits, widest))
        controls = tuple(2 * qubit + draw.randrange(2) for qubit in order[count : count + draw.randrange(3)])
        circuit.matrix(random_matrix(draw, count), order[:count], controls)
        add_random_gates(circuit, draw, draw.choice([0, 4]), 0.4)
    return circuit


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("tuning", TUNINGS)
def test_every_form_gives_the_reference_state(level, tuning):
    for seed in range(8):
        circuit = whole_circuit(f"{level} {tuning} {seed}", 4 + seed, 7)
        setup = {"level": level, "tuning": tuning, "threads": 1 + seed % 3}
        for method in ("sparse", "auto"):
            assert_matches_reference(
                circuit, scattered_places(seed, 4 + seed, 70), 70, method=method, **setup
            )
        for precision in ("double", "single"):
            assert_matches_reference(circuit, method="dense", precision=precision, **setup)


@pytest.mark.parametrize("candidate", CANDIDATES)
def test_every_candidate_gives_the_reference_answers(candidate):
    for seed in range(12):
        circuit = whole_circuit(f"{candidate} {seed}", 4 + seed % 3, 4)
        program, setup = circuit.program(), {"candidate": candidate, "tuning": list(TUNINGS)[seed % 2]}
        if candidate != "light cones":
            assert_sampled_from(run(program, shots=10**12, **setup).counts, reference.distribution(program))
        if "early" in candidate:
            continue
        products = [each for each in random_products(random.Random(seed), circuit.qubits, 6) if each]
        texts = [" ".join(f"{letter}{qubit}" for qubit, letter in product.items()) for product in products]
        method = "density" if "density" in candidate else "auto"
        found = run(program, shots=0, expectations=texts, method=method, **setup).expectations
        expected = [reference.expectation(reference.final_state(program), product) for product in products]
        np.testing.assert_allclose([found[text] for text in texts], expected, atol=1e-9)


@pytest.mark.parametrize("candidate", ["chains", "lifted chains"])
def test_synthesis_keeps_the_global_phase(candidate):
    for seed in range(10):
        assert_matches_reference(whole_circuit(seed, 5, 4), candidate=candidate)


@pytest.mark.parametrize("candidate", sorted(CANDIDATES.keys() - {"light cones"}))
def test_a_state_is_prepared_on_qubits_that_were_entangled(candidate):
    draw = random.Random(0)
    circuit = Circuit(6).prepare(random_state(draw, 6), range(6)).reset(4).reset(0).reset(3)
    program = (
        circuit.prepare(random_state(draw, 3), (3, 0, 4)).matrix(random_matrix(draw, 3), (1, 0, 5)).program()
    )
    assert_sampled_from(
        run(program, shots=10**12, candidate=candidate).counts, reference.distribution(program)
    )


@pytest.mark.parametrize("ranks", [2, 3])
def test_shared_states(ranks):
    for seed in range(8):
        assert_shared_matches_reference(whole_circuit(f"{ranks} {seed}", 9, 7), ranks, share=seed % 3)


def test_a_matrix_and_its_inverse_leave_one_branch():
    matrix = np.linalg.qr(complex_normal(random.Random(1), 128, 128))[0]
    targets = range(0, 70, 10)
    circuit = Circuit(70).gate(X, 30).matrix(matrix, targets).matrix(matrix.conj().T, targets)
    assert run(circuit.program(), top=2).top == [(f"{1 << 30:070b}", pytest.approx(1))]


@pytest.mark.parametrize("method", ["sparse", "dense", "density"])
def test_the_uses_of_a_matrix_share_its_entries(method):
    """A copy for each would not fit."""
    draw, circuit = random.Random(4), Circuit(5).gate(H, 0)
    first, second = (np.linalg.qr(complex_normal(draw, 32, 32))[0] for _ in range(2))
    for _ in range(300):
        circuit.matrix(first, range(5)).matrix(second, range(5))
    state = np.linalg.matrix_power(second @ first, 300)[:, :2].sum(axis=1) / np.sqrt(2)
    found = run(circuit.program(), method=method, budget=1 << 22, shots=0, marginals=True).marginals
    expected = [(abs(state) ** 2) @ reference.bit(state, qubit) for qubit in range(5)]
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_a_high_power_of_a_matrix_is_taken_once():
    qiskit = pytest.importorskip("qiskit")
    from sparqsim_cli.qiskit.convert.segments import convert

    matrix = np.linalg.qr(complex_normal(random.Random(5), 64, 64))[0]
    circuit = qiskit.QuantumCircuit(6)
    circuit.append(qiskit.circuit.library.UnitaryGate(matrix).power(4000, annotated=True), range(6))
    program = convert(circuit, Limits())
    assert len(program.outline) == 1
    expected = np.linalg.matrix_power(matrix, 4000)[:, 0]
    np.testing.assert_allclose(reference.final_state(program), expected, atol=1e-10)


def test_a_full_state_goes_straight_into_a_vector():
    state = complex_normal(random.Random(2), 1 << 14)
    program = Circuit(14).prepare(state / np.linalg.norm(state), range(14)).program()
    result = run(program, candidate="factors", top=1)
    assert (result.branches, "join" in result.passes) == (1 << 14, False)


@pytest.mark.parametrize(
    "circuit",
    [
        Circuit(2).matrix(np.full((4, 4), 0.5), (0, 1)),
        Circuit(2).matrix(np.eye(4), (0, 0)),
        Circuit(3).matrix(np.eye(4), (0, 1, 2)),
        Circuit(2).prepare([1, 1, 0, 0], (0, 1)),
        Circuit(2).add(Kind.PREPARE, 1, [1, 0], on(0, 1)),
        Circuit(2).add(Kind.MATRIX, 2, np.eye(4), on(0)),
    ],
)
def test_malformed_records_are_refused(circuit):
    with pytest.raises(ValueError, match="engine"):
        run(circuit.program())


def test_the_controls_of_a_matrix_are_found():
    inner = random_matrix(random.Random(3), 2)
    circuit = Circuit(4).matrix(inner, (0, 2), (2 * 1, 2 * 3 + 1))
    whole = reference.unitary(circuit.program())
    (step,) = unitaries.steps(whole)
    assert (step.targets, sorted(step.literals)) == ((0, 2), [2, 7])
    np.testing.assert_allclose(unitaries.of_steps([step], 4), whole, atol=1e-15)
