"""Comparing with Qiskit, and exact answers for dynamic circuits."""

import math

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from sparqsim_cli import run
from sparqsim_cli.qasm import Limits
from sparqsim_cli.qiskit.convert.segments import convert
from support import reference


def on_a_generic_state(operation):
    """On its qubits in reverse, so that a mistake in their order shows."""
    circuit = QuantumCircuit(operation.num_qubits + 1)
    for qubit in range(circuit.num_qubits):
        circuit.u(0.9 + 0.3 * qubit, 0.5 * qubit + 0.1, 0.2, qubit)
    circuit.append(operation, circuit.qubits[:0:-1])
    return circuit


def assert_same_state(circuit, error=1e-11):
    np.testing.assert_allclose(
        run(circuit, shots=1, keep="statevector").statevector(), Statevector(circuit).data, rtol=0, atol=error
    )


def distribution(circuit):
    """From the converted circuit, by the slow reference."""
    return reference.distribution(convert(circuit, Limits()))


def assert_same_distribution(ours, theirs):
    """For two samples of one size. Fails by chance about once in a million outcomes."""
    assert sum(ours.values()) == sum(theirs.values())
    for key in ours.keys() | theirs.keys():
        a, b = ours.get(key, 0), theirs.get(key, 0)
        assert abs(a - b) <= 5 * math.sqrt(a + b), f"{key}: {a}, not {b}"
