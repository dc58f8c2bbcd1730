"""PennyLane's `qiskit.remote` device, which runs a local backend with no account, on ours and on Aer."""

import numpy as np
import pennylane as qml
from qiskit_aer import AerSimulator

from sparqsim_cli.qiskit import SparqSimBackend
from support.qiskit import assert_same_distribution

SHOTS = 10000


def on_both(measurements):
    def script(simulator):
        @qml.set_shots(SHOTS)
        @qml.qnode(qml.device("qiskit.remote", wires=3, backend=simulator(seed_simulator=1)))
        def circuit(angle):
            qml.RY(angle, 0)
            qml.Hadamard(1)
            qml.Toffoli([0, 1, 2])
            qml.CRX(0.4, [2, 0])
            return measurements()

        return circuit(1.1)

    return script(SparqSimBackend), script(AerSimulator)


def test_counts():
    assert_same_distribution(*on_both(qml.counts))


def test_expectations():
    ours, theirs = on_both(lambda: [qml.expval(qml.Z(2)), qml.expval(qml.X(0) @ qml.X(1))])
    np.testing.assert_allclose(ours, theirs, atol=5 * np.sqrt(2 / SHOTS))
