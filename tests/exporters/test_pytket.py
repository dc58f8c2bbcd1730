"""The gates that pytket writes for each of its two headers, against its own state vector."""

import pytest

from support.exports import ANGLES, assert_same_state, lowest_qubit_first, tilts

pytket = pytest.importorskip("pytket")
from pytket.qasm import circuit_to_qasm_str  # noqa: E402

QUBITS = 5
# By the number of parameters, and of qubits.
GATES = {
    (0, 1): "X Y Z H S Sdg T Tdg V Vdg SX SXdg noop",
    (1, 1): "Rx Ry Rz U1",
    (2, 1): "U2 PhasedX",
    (3, 1): "U3",
    (0, 2): "CX CY CZ CH CV CVdg CSX CSXdg CS CSdg SWAP ECR ISWAPMax ZZMax",
    (1, 2): "CRx CRy CRz CU1 ISWAP XXPhase YYPhase ZZPhase ESWAP",
    (2, 2): "FSim PhasedISWAP",
    (3, 2): "CU3 TK2",
    (0, 3): "CCX CSWAP BRIDGE",
    (1, 3): "XXPhase3",
    (0, 4): "CnX",
}
SIGNATURES = {name: signature for signature, names in GATES.items() for name in names.split()}
NOT_WRITTEN = {"qelib1": {"PhasedX"}, "hqslib1": set()}


@pytest.mark.parametrize(
    ("header", "name"),
    [(header, name) for header in NOT_WRITTEN for name in SIGNATURES if name not in NOT_WRITTEN[header]],
)
def test_gate(header, name):
    circuit, (parameters, qubits) = pytket.Circuit(QUBITS), SIGNATURES[name]
    for qubit, theta, phi in tilts(QUBITS):
        circuit.Ry(theta / 3, qubit).Rz(phi / 3, qubit)
    circuit.add_gate(getattr(pytket.OpType, name), ANGLES[:parameters], [4, 1, 3, 0][:qubits])
    assert_same_state(circuit_to_qasm_str(circuit, header), lowest_qubit_first(circuit.get_statevector()))
