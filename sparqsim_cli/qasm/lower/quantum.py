"""The statements that define and apply gates, and the other ones on qubits."""

from sparqsim_cli.program import Kind
from sparqsim_cli.qasm.faults import Fault, quoted
from sparqsim_cli.qasm.gates.steps import BuiltIn
from sparqsim_cli.qasm.lower.expansion import expand_call
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.state import Defined, Meaning, Reference
from sparqsim_cli.qasm.syntax import GateCall, GateDefinition, Idle, Name, Reset, walk


def _apply(machine: Machine, call: GateCall) -> None:
    machine.output.mark(call.at)
    expand_call(machine, call, machine.state.gates)


def _reset(machine: Machine, node: Reset) -> None:
    qubits = machine.qubits(node.qubits).cells
    machine.output.reserve(len(qubits))
    machine.output.mark(node.at)
    for qubit in qubits:
        machine.output.add(Kind.RESET, qubit, label="reset")


def _idle(machine: Machine, node: Idle) -> None:
    for operand in node.operands:
        machine.meaning(operand)


def _define(machine: Machine, node: GateDefinition) -> None:
    state = machine.state
    earlier = state.gates.get(node.name)
    if isinstance(earlier, Defined):
        line = machine.context.sources.place(earlier.definition.at).line
        raise Fault(f"gate {quoted(node.name)} is already defined, on line {line}")
    shape = len(node.parameters), len(node.qubits)
    if node.body is None and isinstance(earlier, BuiltIn) and (earlier.parameters, earlier.qubits) == shape:
        return  # `opaque` says that the gate is native to the machine, and it is
    parts = list(walk(node.body or ()))
    gates = {part.name: state.gates[part.name] for part in parts if isinstance(part, GateCall)}
    names = {part.name: part for part in parts if isinstance(part, Name) and part.name in state.scopes[0]}
    constants = {
        word: _frozen(machine, name)
        for word, name in names.items()
        if word not in node.parameters + node.qubits
    }
    certain = [call for call in node.body or () if isinstance(call, GateCall)]
    size = sum(gates[call.name].size for call in certain if all(m.word != "pow" for m in call.modifiers))
    state.gates[node.name] = Defined(node, gates, constants, max(size, 1))


def _frozen(machine: Machine, name: Name) -> Meaning:
    """A gate means the same wherever it is used, so it keeps the value that an input has now."""
    meaning = machine.state.scopes[0][name.name]
    is_input = name.name in machine.context.roles["input"]
    return machine.load(meaning, name.at) if is_input and isinstance(meaning, Reference) else meaning


HANDLERS: Handlers = {GateCall: _apply, Reset: _reset, Idle: _idle, GateDefinition: _define}
