"""The estimator on circuits whose state could never be formed."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ParameterVector
from qiskit.quantum_info import Pauli, SparsePauliOp, Statevector

from sparqsim_cli.qiskit import Estimator

QUBITS = 100
ANGLES = [0.49, 0.55, 0.9, 0.29]


def qaoa(qubits, weights, angles):
    circuit = QuantumCircuit(qubits)
    circuit.h(range(qubits))
    for gamma, beta in (angles[:2], angles[2:]):
        for edge, weight in weights.items():
            circuit.rzz(weight * gamma, *edge)
        circuit.rx(2 * beta, range(qubits))
    return circuit


def edge_value(weights, edge):
    """From Qiskit. At depth 2 only the edges that touch the edge's ends or their neighbours matter."""
    near = set(edge)
    for _ in range(2):
        kept = [other for other in weights if near & set(other)]
        near = set().union(*kept)
    numbers = {qubit: number for number, qubit in enumerate(near)}
    circuit = qaoa(len(near), {(numbers[a], numbers[b]): weights[a, b] for a, b in kept}, ANGLES)
    return Statevector(circuit).expectation_value(Pauli("ZZ"), [numbers[end] for end in edge]).real


@pytest.fixture(scope="module")
def problem():
    """A ring with random chords, so of degree 3 and with no narrow cut; and each edge's expectation."""
    draw = np.random.default_rng(5)
    edges = [(i, (i + 1) % QUBITS) for i in range(QUBITS)] + draw.permutation(QUBITS).reshape(-1, 2).tolist()
    weights = {tuple(sorted(edge)): draw.uniform(0.5, 1.5) for edge in edges}
    return weights, np.array([edge_value(weights, edge) for edge in weights])


@pytest.mark.parametrize("basis", [None, ["rz", "sx", "cx"]], ids=["as_written", "transpiled"])
def test_a_qaoa_energy_on_100_qubits(problem, basis):
    weights, values = problem
    circuit = qaoa(QUBITS, weights, ParameterVector("angles", 4))
    if basis:
        circuit = transpile(circuit, basis_gates=basis, optimization_level=1, seed_transpiler=1)
    energy = SparsePauliOp.from_sparse_list(
        [("ZZ", edge, weight) for edge, weight in weights.items()], QUBITS
    )
    (result,) = Estimator(max_memory="64M").run([(circuit, energy, [ANGLES, [0, 0, 0, 0]])]).result()
    expected = values @ list(weights.values())
    assert abs(expected) > 1
    np.testing.assert_allclose(result.data.evs, [expected, 0], rtol=0, atol=1e-10)
    assert not result.data.stds.any()
