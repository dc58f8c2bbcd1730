"""What `transpile` may leave in a circuit. Whatever it leaves whole stays as sparse as it can be."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from qiskit import circuit
from qiskit.circuit import library
from qiskit.transpiler import CouplingMap, Target

from sparqsim_cli.errors import OptionError
from sparqsim_cli.program.limits import MAX_QUBITS
from sparqsim_cli.qiskit.convert import channels
from sparqsim_cli.simulate.options import whole_number

_OF_ANY_WIDTH = {
    "mcx": library.MCXGate,
    "mcx_gray": circuit.ControlledGate,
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


_ALWAYS_KEPT = ("measure", "reset", "delay")
_TRANSPILER = ("qiskit.transpiler.", "qiskit.compiler.")


def width_for_caller() -> int | None:
    """What a `num_qubits` property answers where there is no fixed width.

    Clients compare it with a circuit's width, so they need a number. Qiskit's transpiler takes None for no
    limit, and given a number it builds tables for that many qubits and pads laid-out circuits to it. No
    one value suits both, so the answer depends on who reads the property.
    """
    reader = sys._getframe(2).f_globals.get("__name__", "")
    return None if reader.startswith(_TRANSPILER) else MAX_QUBITS


class _UnboundedTarget(Target):  # type: ignore[misc]
    @property
    def num_qubits(self) -> int | None:
        return width_for_caller()


def fixed_width(target: Target) -> int | None:
    return None if isinstance(target, _UnboundedTarget) else target.num_qubits


class Constraints(NamedTuple):
    """What a target is limited to. None is no limit."""

    basis: frozenset[str] | None
    edges: frozenset[tuple[int, int]] | None
    qubits: int | None

    @classmethod
    def of(cls, basis_gates: Any, coupling_map: Any, n_qubits: Any) -> "Constraints":
        qubits = None if n_qubits is None else whole_number("n_qubits", n_qubits, 1, MAX_QUBITS)
        return cls(_basis(basis_gates), _edges(coupling_map), qubits)


def _basis(names: Any) -> frozenset[str] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise OptionError(f"basis_gates is {names!r}, but must be a list of names")
    return frozenset(names)


def _edges(coupling_map: Any) -> frozenset[tuple[int, int]] | None:
    """In both directions, since Aer's target does not hold gates to one either."""
    if coupling_map is None:
        return None
    try:
        edges = coupling_map.get_edges() if isinstance(coupling_map, CouplingMap) else coupling_map
        pairs = [[whole_number("a qubit of coupling_map", q, 0, MAX_QUBITS - 1) for q in e] for e in edges]
        return frozenset(edge for a, b in pairs for edge in ((a, b), (b, a))) or None
    except (TypeError, ValueError):
        raise OptionError("coupling_map must be a CouplingMap, or a list of pairs of qubits") from None


def build_target(constraints: Constraints) -> Target:
    basis, edges, qubits = constraints
    if edges:
        qubits = max(qubits or 0, 1 + max(map(max, edges)))
    target = (Target if qubits else _UnboundedTarget)(description="sparqsim", num_qubits=qubits)
    for name, gate in _gates().items():
        if basis is not None and name not in basis and name not in _ALWAYS_KEPT:
            continue
        if not edges:
            target.add_instruction(gate, name=name)
        elif not isinstance(gate, type) and gate.num_qubits in (1, 2):  # wider gates cannot be routed
            places = sorted(edges) if gate.num_qubits == 2 else [(qubit,) for qubit in range(qubits or 0)]
            target.add_instruction(gate, dict.fromkeys(places), name=name)
    for name, kind in _NOT_GATES.items():
        target.add_instruction(kind, name=name)
    for name in _IBM_CALIBRATIONS:
        target.add_instruction(circuit.Instruction(name, 1, int(name.startswith("measure")), []))
    return target


def warn_of_unknown_gates(basis_gates: Any) -> None:
    if basis := _basis(basis_gates):
        known = {*_gates(), *_NOT_GATES, *_IBM_CALIBRATIONS, "barrier"}
        if unknown := ", ".join(sorted(map(str, basis - known))):
            warnings.warn(f"the target leaves out these basis_gates: {unknown}", UserWarning, stacklevel=3)


def _gates() -> Mapping[str, Any]:
    gates = {**library.get_standard_gate_name_mapping(), **_OF_ANY_WIDTH, "c-unitary": circuit.ControlledGate}
    for prefix in ("c", "cc", *(f"c{controls}" for controls in range(3, _MOST_NAMED_CONTROLS + 1))):
        for base in _CONTROLLED:
            gates.setdefault(prefix + base, circuit.ControlledGate)
    return gates
