"""Unitary operations as records. Controls and inverses pass down to the standard gates inside."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    CircuitInstruction,
    ControlledGate,
    ControlModifier,
    Delay,
    Gate,
    InverseModifier,
    Operation,
    QuantumCircuit,
    Qubit,
)
from qiskit.circuit.library import MCMTGate, PermutationGate, UGate, UnitaryGate
from qiskit.quantum_info import Clifford

from sparqsim_cli.program import Block, Tables, unitaries
from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.faults import Fault, LimitFault
from sparqsim_cli.program.steps import BuiltIn, Step, inverted, pack_steps
from sparqsim_cli.qasm.limits import MAX_MATRIX_QUBITS
from sparqsim_cli.qiskit.convert import standard, synthesis

Angle = Callable[[Any], Any]
"""The value of a gate's parameter: a float, or in a sweep an array."""

_MOST_REPEATED = 1 << 12  # records; a larger whole power is taken of the gate's matrix
_MOST_CACHED = 1 << 16


def bound_angle(parameter: Any) -> float:
    try:
        value = complex(parameter)
    except (TypeError, ValueError):
        raise Fault(f"the angle `{parameter}` has no value") from None
    if value.imag or not math.isfinite(value.real):
        raise Fault(f"the angle {parameter} is not a finite real number")
    return value.real


class Use(NamedTuple):
    qubits: Sequence[int]
    controls: tuple[int, ...] = ()
    """Literals."""
    inverse: bool = False

    def controlled(self, count: int, state: int) -> "Use":
        """Turns the first qubits into controls."""
        literals = (2 * qubit + (state >> i & 1) for i, qubit in enumerate(self.qubits[:count]))
        return Use(self.qubits[count:], (*self.controls, *literals), self.inverse)


class GateWriter:
    def __init__(self, builder: Builder, angle: Angle = bound_angle) -> None:
        self.builder = builder
        self.angle = angle
        self._known: dict[Hashable, bytes] = {}

    def write_standard(
        self,
        instruction: CircuitInstruction,
        places: dict[Qubit, int],
        controls: tuple[int, ...] = (),
        inverse: bool = False,
    ) -> bool:
        """The quick way, which makes no Gate object. False if the instruction needs `write`."""
        name = instruction.name
        if name == "unitary" and (rows := instruction.matrix) is not None:
            use = Use([places[qubit] for qubit in instruction.qubits], controls, inverse)
            self._write_matrix(rows, instruction.label, use)
            return True
        if name not in standard.BY_NAME or not instruction.is_standard_gate():
            return False
        qubits, parameters = tuple([places[qubit] for qubit in instruction.qubits]), instruction.params
        key = None if instruction.is_parameterized() else (name, qubits, controls, inverse, *parameters)
        records = self._known.get(key)
        if records is None:
            steps = standard.BY_NAME[name].steps(*map(self.angle, parameters))
            records = pack_steps(
                self.builder.tables, inverted(steps) if inverse else steps, qubits, controls, name
            )
            if key and len(self._known) < _MOST_CACHED:
                self._known[key] = records
        self.builder.records += records
        return True

    def write(self, operation: Operation, use: Use) -> None:
        """Goes by class, never by name, which any custom gate may have taken."""
        if isinstance(operation, Barrier | Delay):
            return
        if isinstance(operation, ControlledGate) and _is_plainly_controlled(operation):
            self._write_controlled(operation, use.controlled(operation.num_ctrl_qubits, operation.ctrl_state))
        elif isinstance(operation, AnnotatedOperation):
            self._write_annotated(operation, use)
        elif built_in := _as_built_in(operation):
            self._write_built_in(built_in, operation, use)
        elif isinstance(operation, PermutationGate):
            self.write_steps(synthesis.permutation(operation.pattern), use, operation.name)
        elif isinstance(operation, UnitaryGate):
            self._write_matrix(operation.to_matrix(), operation.label, use)
        elif isinstance(operation, Clifford):
            self._write_circuit(operation.to_circuit(), use)
        elif (definition := getattr(operation, "definition", None)) is not None:
            self._write_circuit(definition, use)
        elif isinstance(operation, Gate) and hasattr(operation, "__array__"):
            self._write_matrix(operation.to_matrix(), operation.name, use)
        else:
            raise Fault(
                f"the instruction `{operation.name}` cannot be run: it has neither a definition nor a matrix",
                remedy="if Qiskit can synthesise it, transpile the circuit for SparqSimBackend first",
            )

    def write_steps(self, steps: Iterable[Step], use: Use, label: str) -> None:
        steps = inverted(list(steps)) if use.inverse else steps
        self.builder.records += pack_steps(self.builder.tables, steps, use.qubits, use.controls, label)

    def write_state(self, amplitudes: Sequence[complex], qubits: Sequence[int], label: str) -> None:
        """Takes the qubits, which must all be 0, to that state."""
        self.write_steps(unitaries.preparation(amplitudes), Use(qubits), label)

    def write_phase(self, circuit: QuantumCircuit, use: Use) -> None:
        if circuit.global_phase != 0:
            self.write_steps(
                standard.BY_NAME["global_phase"].steps(self.angle(circuit.global_phase)), use, ""
            )

    def _write_built_in(self, built_in: BuiltIn, operation: Operation, use: Use) -> None:
        self.write_steps(built_in.steps(*map(self.angle, operation.params)), use, operation.name)

    def _write_matrix(self, rows: Sequence[Sequence[complex]], label: str | None, use: Use) -> None:
        try:
            matrix = unitaries.of_rows(rows)
        except Fault:
            raise Fault(f"the matrix of `{label or 'unitary'}` is not unitary") from None
        self.write_steps(unitaries.steps(matrix), use, "unitary")

    def _write_circuit(self, circuit: QuantumCircuit, use: Use) -> None:
        places = dict(zip(circuit.qubits, use.qubits, strict=True))
        self.write_phase(circuit, use)
        for instruction in circuit.data[:: -1 if use.inverse else 1]:
            if not self.write_standard(instruction, places, use.controls, use.inverse):
                self.write(
                    instruction.operation, use._replace(qubits=[places[q] for q in instruction.qubits])
                )
        self.builder.reserve()

    def _write_controlled(self, gate: ControlledGate, use: Use) -> None:
        base = gate.base_gate
        if base.base_class is UGate and len(gate.params) == standard.PHASED_U.parameters:
            self._write_built_in(standard.PHASED_U, gate, use)
        elif isinstance(gate, MCMTGate):
            for target in use.qubits:
                self.write(base, use._replace(qubits=(target,)))
        else:
            self.write(base, use)

    def _write_annotated(self, operation: AnnotatedOperation, use: Use) -> None:
        """Controls commute with powers. The controls of the last modifier are the first qubits."""
        powers: list[float] = []
        for modifier in reversed(operation.modifiers):
            if isinstance(modifier, ControlModifier):
                use = use.controlled(modifier.num_ctrl_qubits, modifier.ctrl_state)
            else:
                powers.append(-1.0 if isinstance(modifier, InverseModifier) else bound_angle(modifier.power))
        fits_matrix = len(use.qubits) <= MAX_MATRIX_QUBITS
        if all(power.is_integer() for power in powers):
            times, start = math.prod(map(int, powers)), len(self.builder)
            self.write(operation.base_op, use._replace(inverse=use.inverse != (times < 0)))
            most = max(_MOST_REPEATED, 4 ** len(use.qubits))
            if abs(times) == 1 or not fits_matrix or self.builder.gates_worth(start) * abs(times) <= most:
                if times:
                    self.builder.repeat(start, abs(times) - 1)
                else:
                    self.builder.truncate(start)
                return
            self.builder.truncate(start)
        elif not fits_matrix:
            raise LimitFault(
                f"`{operation.base_op.name}` acts on {len(use.qubits):,} qubits, which is past the limit of"
                f" {MAX_MATRIX_QUBITS} for a fractional power"
            )
        matrix = self._matrix_of(operation.base_op)
        for power in reversed(powers):
            matrix = unitaries.power(matrix, power)
        self.write_steps(unitaries.steps(matrix), use, operation.base_op.name)

    def _matrix_of(self, operation: Operation) -> unitaries.Unitary:
        builder = Builder(Tables(), self.builder.limits)
        GateWriter(builder).write(operation, Use(range(operation.num_qubits)))
        return unitaries.of_block(Block(builder.records, builder.tables, 0), operation.num_qubits)


def _as_built_in(operation: Operation) -> BuiltIn | None:
    return standard.BY_CLASS.get(getattr(operation, "base_class", None))


def _is_plainly_controlled(gate: ControlledGate) -> bool:
    """Whether its `base_gate` tells all. Some have ancillas, and binding a parameter does not reach the
    definition of a custom base gate."""
    base = gate.base_gate
    if base is None or (base.params and not _as_built_in(base) and not isinstance(base, UnitaryGate)):
        return False
    return isinstance(gate, MCMTGate) or gate.num_qubits == gate.num_ctrl_qubits + base.num_qubits
