"""Cirq's named gates, their powers and its other common gates, against its own simulator."""

import numpy as np
import pytest

from support.exports import assert_same_state, lowest_qubit_first, tilts

cirq = pytest.importorskip("cirq")

pytestmark = pytest.mark.filterwarnings("ignore:OpenQASM 2.0 does not support global phase")

QUBITS = cirq.LineQubit.range(4)
NAMED = {name: gate for name, gate in vars(cirq.ops).items() if isinstance(gate, cirq.Gate)}
GATES = {
    **NAMED,
    **{f"{name}**0.3": gate**0.3 for name, gate in NAMED.items() if isinstance(gate, cirq.EigenGate)},
    **{f"controlled {name}": gate.controlled() for name, gate in NAMED.items() if gate.num_qubits() == 1},
    "rx": cirq.rx(0.7),
    "ry": cirq.ry(0.7),
    "rz": cirq.rz(0.7),
    "ms": cirq.ms(0.7),
    "givens": cirq.givens(0.7),
    "FSim": cirq.FSimGate(0.7, 0.2),
    "PhasedFSim": cirq.PhasedFSimGate(0.7, 0.2, 1.1, 0.4, 0.5),
    "PhasedX": cirq.PhasedXPowGate(phase_exponent=0.2, exponent=0.7),
    "PhasedXZ": cirq.PhasedXZGate(x_exponent=0.7, z_exponent=0.2, axis_phase_exponent=0.4),
    "Diagonal": cirq.DiagonalGate([0.7, 0.2, 1.1, 0.4]),
    "Matrix": cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=1)),
    "Fourier": cirq.QuantumFourierTransformGate(3),
    "Permutation": cirq.QubitPermutationGate([2, 0, 1]),
    "GlobalPhase": cirq.GlobalPhaseGate(1j),
    "Wait": cirq.WaitGate(cirq.Duration(nanos=5)),
}


@pytest.mark.parametrize("version", ["2.0", "3.0"])
@pytest.mark.parametrize("name", GATES)
def test_gate(name, version):
    circuit, gate = cirq.Circuit(), GATES[name]
    for qubit, theta, phi in tilts(len(QUBITS)):
        circuit.append([cirq.ry(theta)(QUBITS[qubit]), cirq.rz(phi)(QUBITS[qubit])])
    circuit.append(gate(*[QUBITS[qubit] for qubit in (3, 0, 2)][: gate.num_qubits()]))
    wanted = lowest_qubit_first(circuit.final_state_vector(dtype=np.complex128))
    assert_same_state(circuit.to_qasm(version=version), wanted, error=1e-7)  # it writes ten digits
