"""What `transpile` may leave in a circuit. Whatever it leaves whole stays as sparse as it can be."""

from collections.abc import Collection

from qiskit import circuit
from qiskit.circuit import library
from qiskit.transpiler import Target

from sparqsim_cli.qiskit.convert import channels

_OF_ANY_WIDTH = {
    "mcx": library.MCXGate,
    "mcphase": library.MCPhaseGate,
    "mcu1": library.MCU1Gate,
    "mcmt": library.MCMTGate,
    "annotated": circuit.AnnotatedOperation,
    "unitary": library.UnitaryGate,
    "state_preparation": library.StatePreparation,
    "diagonal": library.DiagonalGate,
    "multiplexer": library.UCGate,
    "pauli": library.PauliGate,
}
_SAVES_AND_SETS = (
    "save_amplitudes",
    "save_amplitudes_sq",
    "save_density_matrix",
    "save_expval",
    "save_expval_var",
    "save_probabilities",
    "save_probabilities_dict",
    "save_state",
    "save_statevector",
    "save_statevector_dict",
    "save_unitary",
    "set_density_matrix",
    "set_statevector",
    "set_unitary",
)
_NOT_GATES = {
    "initialize": library.Initialize,
    **dict.fromkeys((*channels.NAMES, *_SAVES_AND_SETS), circuit.Instruction),
    "if_else": circuit.IfElseOp,
    "switch_case": circuit.SwitchCaseOp,
    "while_loop": circuit.WhileLoopOp,
    "for_loop": circuit.ForLoopOp,
    "break_loop": circuit.BreakLoopOp,
    "continue_loop": circuit.ContinueLoopOp,
    "box": circuit.BoxOp,
    "store": circuit.Store,
}
_IBM_CALIBRATIONS = (
    "measure_reset",
    *(f"{name}_{number}" for name in ("measure", "reset", "measure_reset") for number in range(2, 10)),
)

# `gate.control(n)` has a name for each n, and a target knows gates only by name.
_CONTROLLED = ("y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "rx", "ry", "rz", "u", "swap")
_MOST_NAMED_CONTROLS = 64


def build_target(basis: Collection[str] | None = None) -> Target:
    """With a basis, it has no other gates."""
    # With a number of qubits, some passes take time in proportion to it, whatever the circuit.
    target = Target(description="sparqsim", num_qubits=None)
    gates = {**library.get_standard_gate_name_mapping(), **_OF_ANY_WIDTH, "c-unitary": circuit.ControlledGate}
    for prefix in ("c", "cc", *(f"c{controls}" for controls in range(3, _MOST_NAMED_CONTROLS + 1))):
        for base in _CONTROLLED:
            gates.setdefault(prefix + base, circuit.ControlledGate)
    for name, gate in gates.items():
        if basis is None or name in basis or name in ("measure", "reset", "delay"):
            target.add_instruction(gate, name=name)
    for name, kind in _NOT_GATES.items():
        target.add_instruction(kind, name=name)
    for name in _IBM_CALIBRATIONS:
        target.add_instruction(circuit.Instruction(name, 1, int(name.startswith("measure")), []))
    return target
