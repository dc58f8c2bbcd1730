"""The statements that define and apply gates, and the other ones on qubits."""

from sparqsim_cli.program.faults import Fault, quoted
from sparqsim_cli.qasm.lower.expansion import expand_call, expand_delay, expand_reset, least_size
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.signatures import check_gate, find_gate
from sparqsim_cli.qasm.lower.state import Defined, Meaning, Reference
from sparqsim_cli.qasm.syntax import GateCall, GateDefinition, Idle, Name, Reset, walk


def _apply(machine: Machine, call: GateCall) -> None:
    machine.output.mark(call.at)
    expand_call(machine, call, machine.state.gates)


def _reset(machine: Machine, node: Reset) -> None:
    machine.output.mark(node.at)
    expand_reset(machine, node)


def _idle(machine: Machine, node: Idle) -> None:
    for operand in node.operands:
        machine.meaning(operand)
    if node.is_delay and machine.context.noise:
        machine.output.mark(node.at)
        expand_delay(machine, node)


def _define(machine: Machine, node: GateDefinition) -> None:
    state = machine.state
    earlier = state.gates.get(node.name)
    if isinstance(earlier, Defined):
        line = machine.context.sources.place(earlier.definition.at).line
        raise Fault(f"gate {quoted(node.name)} is already defined, on line {line}")
    shape = len(node.parameters), len(node.qubits)
    known = None if node.body is not None else find_gate(state.gates, node.name, *shape)
    if known and (known.parameters, known.qubits) == shape:
        return  # `opaque` says that the gate is native to the machine, and it is
    parts = list(walk(node.body or ()))
    calls = [part for part in parts if isinstance(part, GateCall)]
    gates = {call.name: state.gates[call.name] for call in calls if call.name in state.gates}
    names = {part.name: part for part in parts if isinstance(part, Name)}
    constants = {
        word: _frozen(machine, name)
        for word, name in names.items()
        if word in state.scopes[0] and word not in node.parameters + node.qubits
    }
    size = sum(least_size(gates, statement) for statement in node.body or ())
    unused = frozenset(place for place, word in enumerate(node.parameters) if word not in names)
    is_unitary = not any(isinstance(part, Reset) for part in parts) and all(
        check_gate(state, gates, call, None).is_unitary for call in calls
    )
    state.gates[node.name] = Defined(node, gates, constants, max(size, 1), unused, is_unitary)


def _frozen(machine: Machine, name: Name) -> Meaning:
    """A gate means the same wherever it is used, so it keeps the value that an input has now."""
    meaning = machine.state.scopes[0][name.name]
    is_input = name.name in machine.context.roles["input"]
    return machine.load(meaning, name.at) if is_input and isinstance(meaning, Reference) else meaning


HANDLERS: Handlers = {GateCall: _apply, Reset: _reset, Idle: _idle, GateDefinition: _define}
