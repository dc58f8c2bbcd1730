"""Every gate of MQT Core, bare and under controls, against its decision diagrams."""

import pytest

from support.exports import ANGLES, assert_differs_and_warns_of_u, assert_same_state, tilts

ir = pytest.importorskip("mqt.core.ir")
dd = pytest.importorskip("mqt.core.dd")
OpType, Control = ir.operations.OpType, ir.operations.Control

QUBITS = 6
NOT_GATES = {"none", "compound", "measure", "reset", "barrier", "if_else", "gphase"}
GATES = [name for name in OpType.__members__ if name not in NOT_GATES]
PARAMETERS = {
    **dict.fromkeys(("p", "rx", "ry", "rz", "rxx", "ryy", "rzz", "rzx"), 1),
    **dict.fromkeys(("u2", "r", "xx_minus_yy", "xx_plus_yy"), 2),
    "u": 3,
}
TWO_TARGETS = "swap iswap iswapdg peres peresdg dcx ecr rxx ryy rzz rzx xx_minus_yy xx_plus_yy".split()  # noqa: SIM905
CONTROLS = {"bare": (), "one": (1,), "two": (1, 1), "mixed": (1, 0, 1)}
EXPORTED_WITH_TARGETS_EXCHANGED = {"peres", "peresdg"}
WRITTEN_AS_U = {"u", "u2", "v", "vdg"}


def prepared():
    circuit = ir.QuantumComputation(QUBITS, QUBITS)
    for qubit, theta, phi in tilts(QUBITS):
        circuit.ry(theta, qubit)
        circuit.rz(phi, qubit)
    return circuit


def their_state(circuit):
    return dd.simulate_statevector(circuit)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("controls", CONTROLS)
@pytest.mark.parametrize("name", GATES)
def test_gate(name, controls, version):
    targets = [4, 1, 3][: 3 if name == "rccx" else 2 if name in TWO_TARGETS else 1]
    signs = [Control.Type.Pos if value else Control.Type.Neg for value in CONTROLS[controls]]
    literals = {Control(qubit, sign) for qubit, sign in zip((2, 5, 0), signs, strict=False)}

    def on(targets):
        circuit, angles = prepared(), ANGLES[: PARAMETERS.get(name, 0)]
        circuit.append(ir.operations.StandardOperation(literals, targets, OpType[name], angles))
        return circuit

    text = on(targets).qasm2_str() if version == 2 else on(targets).qasm3_str()
    circuit = on(targets[::-1] if name in EXPORTED_WITH_TARGETS_EXCHANGED else targets)
    if version == 3 and literals and name in WRITTEN_AS_U:
        assert_differs_and_warns_of_u(text, their_state(circuit))
    else:
        assert_same_state(text, their_state(circuit))


@pytest.mark.parametrize("write", ["qasm2_str", "qasm3_str"])
def test_global_phase_and_barrier(write):
    circuit = prepared()
    circuit.barrier()
    wanted = their_state(circuit)
    circuit.append(ir.operations.StandardOperation([], OpType.gphase, [0.4]))
    assert_same_state(getattr(circuit, write)(), wanted)


@pytest.mark.parametrize("write", ["qasm2_str", "qasm3_str"])
def test_conditions(write):
    circuit, same = ir.QuantumComputation(3, 2), ir.QuantumComputation(3)
    gate = ir.operations.StandardOperation
    circuit.x(0)
    circuit.measure(0, 1)
    circuit.reset(0)
    circuit.if_else(
        gate(1, OpType.x), gate(1, OpType.h), circuit.cregs["c"], 2, ir.operations.ComparisonKind.lt
    )
    circuit.if_else(gate(2, OpType.sx), gate(2, OpType.x), 0, False)
    same.h(1)
    same.sx(2)
    assert_same_state(getattr(circuit, write)(), their_state(same))
