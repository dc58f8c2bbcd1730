"""Every gate of Amazon Braket's SDK, bare and under modifiers, against its own `to_unitary`."""

import inspect

import numpy as np
import pytest
from scipy.stats import unitary_group

from sparqsim_cli import run
from support.exports import (
    ANGLES,
    assert_differs_and_warns_of_u,
    assert_same_state,
    lowest_qubit_first,
    tilts,
)

circuits = pytest.importorskip("braket.circuits")
from braket.circuits.serialization import OpenQASMSerializationProperties, QubitReferenceType  # noqa: E402
from braket.experimental_capabilities import EnableExperimentalCapability  # noqa: E402

QUBITS = 6
GATES = {
    name: kind
    for name, kind in vars(circuits.Gate).items()
    if inspect.isclass(kind) and name not in ("PulseGate", "Unitary", "GPhase")
}
MODIFIERS = {
    "bare": {},
    "control": {"control": [2]},
    "mixed controls": {"control": [2, 0, 5], "control_state": "010"},
    "inverse": {"power": -1},
    "cube": {"power": 3},
    "root": {"power": 0.5},
}


def prepared():
    circuit = circuits.Circuit()
    for qubit, theta, phi in tilts(QUBITS):
        circuit.ry(qubit, theta).rz(qubit, phi)
    return circuit


def text_of(circuit, **options):
    return circuit.to_ir("OPENQASM", **options).source


def their_state(circuit):
    return lowest_qubit_first(circuit.to_unitary()[:, 0])


@pytest.mark.parametrize("modifier", MODIFIERS)
@pytest.mark.parametrize("name", GATES)
def test_gate(name, modifier):
    gate = GATES[name](*ANGLES[: len(inspect.signature(GATES[name]).parameters)])
    instruction = circuits.Instruction(gate, [4, 1, 3][: gate.qubit_count], **MODIFIERS[modifier])
    circuit = prepared().add_instruction(instruction)
    if name == "U" and "control" in modifier:
        assert_differs_and_warns_of_u(text_of(circuit), their_state(circuit))
    else:
        assert_same_state(text_of(circuit), their_state(circuit))


OTHERS = {
    "global phase": lambda circuit: circuit.gphase(0.4),
    "controlled global phase": lambda circuit: circuit.gphase(0.4, control=[3, 1], control_state="10"),
    "unitary": lambda circuit: circuit.unitary([3, 0], unitary_group.rvs(4, random_state=1)),
    "barrier": lambda circuit: circuit.barrier([0, 1]).barrier(),
    "verbatim": lambda circuit: circuit.add_verbatim_box(circuits.Circuit().prx(0, 0.3, 0.2).cz(0, 1)),
    "result types": lambda circuit: circuit.probability().expectation(circuits.observables.Z(), 0),
}


@pytest.mark.parametrize("qubits", [QubitReferenceType.VIRTUAL, QubitReferenceType.PHYSICAL])
@pytest.mark.parametrize("name", OTHERS)
def test_other_instruction(name, qubits):
    circuit = OTHERS[name](prepared())
    text = text_of(circuit, serialization_properties=OpenQASMSerializationProperties(qubits))
    assert_same_state(text, their_state(circuit))


def test_to_unitary_reverses_the_control_state_that_is_exported():
    exported, reversed_ = (prepared().h(4, control=[0, 2], control_state=state) for state in ("01", "10"))
    assert "negctrl @ ctrl @ h q[0], q[2], q[4]" in text_of(exported)
    assert_same_state(text_of(exported), their_state(reversed_))


def test_free_parameters():
    a, c = circuits.FreeParameter("a"), circuits.FreeParameter("c")
    circuit = prepared().rx(0, a / 2 + 3 * c / 4).ms(1, 2, a * c, -(a**2), a - 1)
    assert_same_state(text_of(circuit), their_state(circuit(a=0.7, c=1.3)), inputs={"a": 0.7, "c": 1.3})


@pytest.mark.filterwarnings("ignore:You are enabling experimental")
def test_feed_forward():
    with EnableExperimentalCapability():
        circuit = circuits.Circuit().h(0).h(1).measure_ff(0, 7).measure_ff(1, 2)
        circuit.cc_prx(0, np.pi, 0.3, 7).cc_prx(2, np.pi, 0, 2)
    assert run(text_of(circuit), seed=1).counts.keys() == {"000", "110"}
