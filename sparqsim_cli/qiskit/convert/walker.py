"""Follows a circuit's control flow and writes its records, until a measured value is needed.

All that remains to be done is in `tasks`, none of it on Python's stack, so a path can be taken up once for
each value of the bits that it waits for.
"""

import copy
import re
from collections.abc import Mapping, Sequence
from typing import Self

from qiskit.circuit import (
    Barrier,
    BoxOp,
    CircuitInstruction,
    ControlFlowOp,
    Delay,
    Gate,
    Measure,
    Operation,
    Parameter,
    QuantumCircuit,
    Qubit,
    Reset,
)
from qiskit.circuit.classical import expr, types
from qiskit.circuit.library import Initialize, UnitaryGate

from sparqsim_cli.program import noise as noisy
from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.conditions import Conditions, Guard
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm.gates.families import NAMED_MEASUREMENT, NAMED_RESET
from sparqsim_cli.qiskit.convert.channels import ChannelWriter, is_channel
from sparqsim_cli.qiskit.convert.expressions import Scope, Value
from sparqsim_cli.qiskit.convert.gates import GateWriter, Use
from sparqsim_cli.qiskit.convert.guards import Guards
from sparqsim_cli.qiskit.convert.noise import has_open_controls, is_one_operation, name_for_noise
from sparqsim_cli.qiskit.convert.saves import is_save, is_set, mixture_of, require_settable
from sparqsim_cli.qiskit.convert.tasks import (
    Assignment,
    Choice,
    ForTurn,
    Frame,
    Jump,
    Pause,
    Preparation,
    Task,
    WhileTurn,
    Wires,
    control_task,
)

_MOST_GUARDED_ARMS = 64  # their tests nest


def _is_ibms(operation: Operation, names: re.Pattern[str], clbits: int) -> bool:
    """IBM's other calibrations of a measurement or a reset have no class in Qiskit, and no definition."""
    is_named = names.fullmatch(operation.name) and (operation.num_qubits, operation.num_clbits) == (1, clbits)
    return bool(is_named) and getattr(operation, "definition", None) is None


class Walker:
    def __init__(
        self,
        gates: GateWriter,
        qubits: int,
        clbits: int,
        variables: Mapping[expr.Var, Value],
        noise: noisy.Noise,
        takes_saves: bool,
    ) -> None:
        self.gates, self.qubits, self.takes_saves = gates, qubits, takes_saves
        self._labels: tuple[str, ...] = ()  # of the saves that wait for this segment's end
        self.noise = noisy.NoiseWriter(noise, lambda: clbits) if noise else None
        self._channels = ChannelWriter()
        self.tasks: list[Task] = []  # the last one is next
        self.number = 0  # of the outermost instruction at work
        self.clbits = self._first_spare = self._next_spare = clbits + bool(noise)
        self._variables = dict(variables)
        self._known: Mapping[int, int] = {}
        self._is_guarded = (
            False  # whether the records go under a test, where Python's own state cannot change
        )

    @property
    def builder(self) -> Builder:
        return self.gates.builder

    def resumed(self, known: Mapping[int, int]) -> Self:
        walker = copy.copy(self)
        walker.gates, walker.tasks = copy.copy(self.gates), self.tasks[:]
        walker.gates.builder = Builder(self.builder.tables, self.builder.limits, after=self.builder)
        walker._variables, walker._known = dict(self._variables), known
        if isinstance(self.tasks[-1], Pause):
            walker.tasks.pop()
            walker._labels = ()
        return walker

    def enter(self, circuit: QuantumCircuit, wires: Wires) -> None:
        self.gates.write_phase(circuit, Use(()))
        qubits = dict(zip(circuit.qubits, wires.qubits, strict=True))
        self.tasks.append(
            Frame(circuit.data[:], 0, qubits, dict(zip(circuit.clbits, wires.clbits, strict=True)))
        )

    def run(self, depth: int = 0) -> None:
        """Works until `depth` tasks are left."""
        while len(self.tasks) > depth:
            task = self.tasks.pop()
            try:
                self.perform(task)
            except NeedsBits:
                self.tasks.append(task)
                raise

    def perform(self, task: Task) -> None:
        match task:
            case Frame():
                self._go_through(task)
            case Choice():
                self._choose(task)
            case ForTurn():
                self._turn_for(task)
            case WhileTurn():
                self._turn_while(task)
            case Assignment():
                self._assign(task.store.lvalue, task.store.rvalue, self._scope(task.wires))
            case Jump():
                self._jump(task)
            case Pause():
                raise NeedsBits((), self._labels, task.forgets)
            case Preparation():
                self.clear_qubits()
                self._prepare(task.operation)

    def _scope(self, wires: Wires) -> Scope:
        return Scope(wires.places, self._known, self._variables)

    def _go_through(self, frame: Frame) -> None:
        instructions, start, qubits, clbits = frame
        is_outermost, depth = not self.tasks, len(self.tasks)
        write_standard = self._write_standard_with_errors if self.noise else self.gates.write_standard
        for at in range(start, len(instructions)):
            instruction = instructions[at]
            if is_outermost:
                self.number = at
            if write_standard(instruction, qubits):
                continue
            operands = (
                [qubits[qubit] for qubit in instruction.qubits],
                [clbits[bit] for bit in instruction.clbits],
            )
            if is_set(operation := instruction.operation):
                self.set_state(operation)
            elif not is_save(operation):
                self._start(operation, Wires(*operands, clbits))
            elif self.takes_saves:
                is_last = at + 1 == len(instructions) or not is_save(instructions[at + 1].operation)
                self.save(operation, operands[0], is_last)
            if len(self.tasks) > depth:
                self.tasks.insert(depth, frame._replace(at=at + 1))
                break
        self.builder.reserve()

    def save(self, operation: Operation, qubits: Sequence[int], is_last: bool) -> None:
        """Saves in a row end one segment."""
        if self._is_guarded:
            raise NeedsBits
        self._labels += (operation.label,)
        if is_last:
            self.tasks.append(Pause())

    def set_state(self, operation: Operation) -> None:
        is_first = not self.tasks and not self.number
        require_settable(operation, self.qubits, is_first)
        if is_first:
            self.builder.truncate(0)  # the global phase
            self._prepare(operation)
        else:
            self.tasks += Preparation(operation), Pause(forgets=True)

    def clear_qubits(self) -> None:
        for qubit in range(self.qubits):
            self.builder.reset(qubit)

    def _prepare(self, operation: Operation) -> None:
        """From all zeros. As in Aer, the state has the circuit's order of qubits, and no noise follows."""
        qubits, (state,) = range(self.qubits), operation.params
        if operation.name == "set_statevector":
            self.gates.write_state(state, qubits, operation.name)
        elif operation.name == "set_unitary":
            self.gates.write(UnitaryGate(state), Use(qubits))
        else:
            flips, eigenvectors = mixture_of(state)
            self.builder.channel(flips, qubits[: flips.qubits])
            self.gates.write(UnitaryGate(eigenvectors, check_input=False), Use(qubits))

    def _write_standard_with_errors(self, instruction: CircuitInstruction, places: dict[Qubit, int]) -> bool:
        is_written = self.gates.write_standard(instruction, places)
        if is_written:
            qubits = [places[qubit] for qubit in instruction.qubits]
            self._add_errors(noisy.Operation(name_for_noise(instruction), qubits))
        return is_written

    def _add_errors(self, operation: noisy.Operation) -> None:
        if self.noise:
            self.noise.write_errors(self.builder, operation)

    def _start(self, operation: Operation, wires: Wires) -> None:
        if isinstance(operation, Measure) or _is_ibms(operation, NAMED_MEASUREMENT, clbits=1):
            measure = self.noise.measure if self.noise else Builder.measure
            measure(self.builder, wires.qubits[0], wires.clbits[0], operation.name)
            self._known = {}
        elif isinstance(operation, Reset) or _is_ibms(operation, NAMED_RESET, clbits=0):
            self.builder.reset(wires.qubits[0], operation.name)
            self._add_errors(noisy.Operation(operation.name, wires.qubits, is_gate=False))
        elif isinstance(operation, Initialize) and len(operation.params) == 1 << operation.num_qubits:
            for qubit in wires.qubits:
                self.builder.reset(qubit)
            self.gates.write_state(operation.params, wires.qubits, operation.name)
            self._add_errors(noisy.Operation(operation.name, wires.qubits))
        elif task := control_task(operation, wires):
            self.tasks.append(task)
        elif isinstance(operation, BoxOp):
            self.enter(operation.blocks[0], wires)
        elif is_channel(operation):
            self._channels.write(self.builder, operation, wires.qubits, wires.clbits)
            self._known = {}
        elif self.noise and not isinstance(operation, Barrier):
            self._start_with_errors(operation, wires, self.noise)
        elif not isinstance(operation, Gate) and getattr(operation, "definition", None) is not None:
            self.enter(operation.definition, wires)
        else:
            self.gates.write(operation, Use(wires.qubits))

    def _start_with_errors(self, operation: Operation, wires: Wires, noise: noisy.NoiseWriter) -> None:
        name = name_for_noise(operation)
        if isinstance(operation, Delay):
            self._add_errors(noisy.Operation(name, wires.qubits, is_gate=False, delay=operation))
        elif has_open_controls(operation) or not is_one_operation(operation, noise):
            self.enter(operation.definition, wires)
        else:
            self._write_without_errors(operation, wires.qubits)
            self._add_errors(noisy.Operation(name, wires.qubits))

    def _write_without_errors(self, operation: Operation, qubits: Sequence[int]) -> None:
        if isinstance(operation, Measure | ControlFlowOp):
            raise Fault(f"the noise model has an error for it as a whole, but it holds `{operation.name}`")
        if is_channel(operation) and not operation.num_clbits:
            self._channels.write(self.builder, operation, qubits, ())
        elif isinstance(operation, Reset):
            self.builder.reset(qubits[0])
        elif isinstance(operation, Gate) or (definition := getattr(operation, "definition", None)) is None:
            self.gates.write(operation, Use(qubits))
        else:
            self.gates.write_phase(definition, Use(()))
            places = dict(zip(definition.qubits, qubits, strict=True))
            for inner in definition.data:
                self._write_without_errors(inner.operation, [places[qubit] for qubit in inner.qubits])

    def _choose(self, choice: Choice) -> None:
        for number, (condition, body) in enumerate(choice.arms):
            try:
                holds = self._scope(choice.wires).value(condition)
            except NeedsBits:
                if not self._write_guarded(choice.arms[number:], choice.wires):
                    raise
                return
            if holds:
                self.enter(body, choice.wires)
                return

    def _write_guarded(self, arms: Sequence[tuple[expr.Expr, QuantumCircuit]], wires: Wires) -> bool:
        """Writes every arm under a test, if each can do without Python."""
        if len(arms) > _MOST_GUARDED_ARMS:
            return False
        conditions = Conditions(self.builder, self._take_spare_bit)

        def guard(condition: expr.Expr) -> Guard:
            self._next_spare = self._first_spare
            return Guards(conditions, self._scope(wires)).of(condition)

        start, depth, was_guarded = len(self.builder), len(self.tasks), self._is_guarded
        self._is_guarded = True
        try:
            for body in conditions.choose(arms, guard):
                self.enter(body, wires)
                self.run(depth)
        except (NeedsBits, Fault):  # an arm that no shot takes may well divide by zero
            self.builder.truncate(start)
            del self.tasks[depth:]
            return False
        finally:
            self._is_guarded = was_guarded
        return True

    def _take_spare_bit(self) -> int:
        self._next_spare += 1
        self.clbits = max(self.clbits, self._next_spare)
        return self._next_spare - 1

    def _turn_for(self, task: ForTurn) -> None:
        values, variable, body = task.loop.params
        for value in values[task.turn : task.turn + 1]:
            self.builder.spent_elsewhere += 1
            if isinstance(variable, expr.Var):
                self._variables[variable] = int(value)
            elif isinstance(variable, Parameter):
                body = body.assign_parameters({variable: value}, strict=False)
            self.tasks.append(task._replace(turn=task.turn + 1))
            self.enter(body, task.wires)

    def _turn_while(self, task: WhileTurn) -> None:
        if self._is_guarded:
            raise NeedsBits
        if not self._scope(task.wires).value(task.condition):
            return
        self.builder.count_turn()
        self.tasks.append(task)
        self.enter(task.body, task.wires)

    def _jump(self, jump: Jump) -> None:
        if self._is_guarded:
            raise NeedsBits
        del self.tasks[self.innermost_loop() + (not jump.leaves_loop) :]

    def innermost_loop(self) -> int:
        for depth in reversed(range(len(self.tasks))):
            if isinstance(self.tasks[depth], ForTurn | WhileTurn):
                return depth
        raise Fault("`break_loop` or `continue_loop` stands outside any loop")

    def _assign(self, target: expr.Expr, source: expr.Expr, scope: Scope) -> None:
        indexed = target if isinstance(target, expr.Index) else None
        name = indexed.target if indexed else target
        bits = scope.bits_of(name)
        try:
            value, position = scope.value(source), scope.position(indexed) if indexed else 0
        except NeedsBits:
            if bits and self._store_guard(bits, indexed, source, scope):
                return
            raise scope.need(source, *([indexed.index] if indexed else [])) from None
        if bits is not None:
            self.builder.store([bits[position]] if indexed else bits, int(value))
            self._known = {}
        elif self._is_guarded:
            raise NeedsBits
        elif indexed:
            self._variables[name] = int(scope.value(name)) & ~(1 << position) | int(value) << position
        else:
            self._variables[name] = value

    def _store_guard(
        self, bits: Sequence[int], indexed: expr.Index | None, source: expr.Expr, scope: Scope
    ) -> bool:
        """Stores a truth value that depends on measured bits, if that can do without Python."""
        if source.type.kind is not types.Bool:
            return False
        start, self._next_spare = len(self.builder), self._first_spare
        try:
            bit = bits[scope.position(indexed) if indexed else 0]
            guard = Guards(Conditions(self.builder, self._take_spare_bit), scope).of(source)
        except (NeedsBits, Fault):
            self.builder.truncate(start)
            return False
        self.builder.store_whether(bit, guard.literals, guard.wanted)
        self._known = {}
        return True
