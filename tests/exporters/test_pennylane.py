"""Every qubit operation of PennyLane, and some of its templates, against its own simulator."""

import numpy as np
import pytest
from scipy.stats import unitary_group

from sparqsim_cli import run
from support.exports import ANGLES, assert_same_state, lowest_qubit_first, tilts

qml = pytest.importorskip("pennylane")

QUBITS = 5
WIRES = [3, 1, 2, 0]
AMPLITUDES = unitary_group.rvs(4, random_state=1)[0]
NOT_EXPORTED = {
    "BlockEncode",
    "DoubleExcitationMinus",
    "DoubleExcitationPlus",
    "QubitDensityMatrix",
    "Snapshot",
}
CONTROLLED = [
    name
    for name, kind in vars(qml.ops.op_math.controlled_ops).items()
    if isinstance(kind, type) and kind.__module__.endswith("controlled_ops")
]
NAMES = sorted({*qml.ops.qubit.__ops__, *CONTROLLED} - NOT_EXPORTED)
PREPARATIONS = {
    "BasisState": lambda: qml.BasisState(np.array([1, 0, 1]), WIRES[:3]),
    "StatePrep": lambda: qml.StatePrep(AMPLITUDES, WIRES[:2]),
    "AmplitudeEmbedding": lambda: qml.AmplitudeEmbedding([1, 2, 3, 4], WIRES[:2], normalize=True),
}
WITH_OWN_ARGUMENTS = {
    "Barrier": lambda: qml.Barrier(WIRES),
    "ControlledQubitUnitary": lambda: qml.ControlledQubitUnitary(unitary_group.rvs(2, random_state=2), WIRES),
    "DiagonalQubitUnitary": lambda: qml.DiagonalQubitUnitary(np.exp(1j * np.array(ANGLES[:4])), WIRES[:2]),
    "GlobalPhase": lambda: qml.GlobalPhase(0.4),
    "GlobalPhase on wires": lambda: qml.GlobalPhase(0.4, WIRES),
    "Identity": lambda: qml.Identity(WIRES[0]),
    "Identity on many wires": lambda: qml.Identity(WIRES),
    "Identity on no wire": lambda: qml.Identity(),
    "IntegerComparator": lambda: qml.IntegerComparator(3, wires=WIRES),
    "MultiControlledX": lambda: qml.MultiControlledX(WIRES, control_values=[1, 0, 1]),
    "MultiRZ": lambda: qml.MultiRZ(0.7, WIRES),
    "PCPhase": lambda: qml.PCPhase(0.7, 3, WIRES[:2]),
    "PauliRot": lambda: qml.PauliRot(0.7, "XIYZ", WIRES),
    "QubitUnitary": lambda: qml.QubitUnitary(unitary_group.rvs(4, random_state=3), WIRES[:2]),
    "SpecialUnitary": lambda: qml.SpecialUnitary(np.array(ANGLES[:3]), WIRES[0]),
    "WireCut": lambda: qml.WireCut(WIRES[0]),
    "QFT": lambda: qml.QFT(WIRES),
    "GroverOperator": lambda: qml.GroverOperator(WIRES),
    "StronglyEntanglingLayers": lambda: qml.StronglyEntanglingLayers(
        np.reshape(ANGLES, (1, 2, 3)), WIRES[:2]
    ),
    "TrotterProduct": lambda: qml.TrotterProduct(qml.X(0) @ qml.Y(1) + 0.5 * qml.Z(1), 0.7, order=2),
}
MODIFIERS = {"bare": lambda gate: gate, "adjoint": qml.adjoint, "controlled": lambda gate: qml.ctrl(gate, 4)}


def operation(name):
    if name in WITH_OWN_ARGUMENTS:
        return WITH_OWN_ARGUMENTS[name]()
    kind = getattr(qml, name)
    return kind(*ANGLES[: kind.num_params], wires=WIRES[: kind.num_wires])


def assert_export_is_right(*operations, first=()):
    tilted = [gate for q, theta, phi in tilts(QUBITS) for gate in (qml.RY(theta, q), qml.RZ(phi, q))]
    tape = qml.tape.QuantumScript([*first, *tilted, *operations], [qml.state()])
    (wanted,) = qml.execute([tape], qml.device("default.qubit", wires=QUBITS))
    text = qml.to_openqasm(tape, wires=qml.wires.Wires(range(QUBITS)))
    assert_same_state(text, lowest_qubit_first(wanted), error=1e-7)


@pytest.mark.parametrize("modifier", MODIFIERS)
@pytest.mark.parametrize("name", sorted({*NAMES, *WITH_OWN_ARGUMENTS} - PREPARATIONS.keys()))
def test_operation(name, modifier):
    assert_export_is_right(MODIFIERS[modifier](operation(name)))


@pytest.mark.parametrize("name", PREPARATIONS)
def test_preparation(name):
    assert_export_is_right(first=[PREPARATIONS[name]()])


def test_condition_on_a_measurement():
    with qml.queuing.AnnotatedQueue() as queue:
        qml.H(0)
        qml.cond(qml.measure(0), qml.X)(1)
    text = qml.to_openqasm(qml.tape.QuantumScript.from_queue(queue))
    assert run(text, seed=1).counts.keys() == {"0 00", "1 11"}
