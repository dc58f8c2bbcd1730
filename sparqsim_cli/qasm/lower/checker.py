"""What can be found wrong in a statement without running it, so also in code that never runs."""

from typing import NamedTuple

from sparqsim_cli.program.faults import Fault, quoted
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.lower.signatures import check_call, check_gate, resolved
from sparqsim_cli.qasm.lower.state import Defined, Reference, Routine
from sparqsim_cli.qasm.syntax import Body, Expression, Statement

_IN_GATES = (syntax.GateCall, syntax.Reset, syntax.Idle, syntax.For, syntax.Scope)
_GLOBAL_ONLY = {syntax.GateDefinition: "gate", syntax.Subroutine: "def", syntax.Include: "include"}


class Setting(NamedTuple):
    names: dict[str, str]
    """The local ones, each with its role."""
    is_global: bool = False
    in_loop: bool = False
    owner: syntax.GateDefinition | syntax.Subroutine | None = None


def check(machine: Machine, statement: Statement) -> None:
    """For a statement at the top level, just before it runs."""
    _check(machine, statement, Setting({}, is_global=True))


def _check_body(machine: Machine, body: Body, setting: Setting, names: dict[str, str] | None = None) -> None:
    inner = Setting({**setting.names, **(names or {})}, False, setting.in_loop, setting.owner)
    for statement in body:
        _check(machine, statement, inner)


def _check(machine: Machine, node: Statement, setting: Setting) -> None:
    node = resolved(machine.state, node)
    _check_position(node, setting)
    if isinstance(node, syntax.Choice):
        for condition, body in node.arms:
            _check_names(machine, condition, setting)
            _check_body(machine, body, setting)
        _check_body(machine, node.otherwise, setting)
    elif isinstance(node, syntax.For):
        _check_names(machine, (node.type, node.values), setting)
        _check_body(machine, node.body, setting._replace(in_loop=True), {node.name: ""})
    elif isinstance(node, syntax.While):
        _check_names(machine, node.condition, setting)
        _check_body(machine, node.body, setting._replace(in_loop=True))
    elif isinstance(node, syntax.Scope):
        _check_body(machine, node.body, setting)
    elif isinstance(node, syntax.GateDefinition | syntax.Subroutine):
        _check_definition(machine, node)
    else:
        _check_simple(machine, node, setting)


def _check_position(node: Statement, setting: Setting) -> None:
    if isinstance(setting.owner, syntax.GateDefinition) and not isinstance(node, _IN_GATES):
        raise Fault("a gate's body may only apply other gates", node.at)
    if isinstance(node, syntax.Jump):
        if node.word in ("break", "continue") and not setting.in_loop:
            raise Fault(f"`{node.word}` is outside any loop", node.at)
        if node.word == "return":
            _check_return(node, setting)
    word = _GLOBAL_ONLY.get(type(node))
    if isinstance(node, syntax.Declaration) and (
        node.type.kind == "qubit" or node.role in ("input", "output")
    ):
        word = node.role or "qubit"
    if word and not setting.is_global:
        raise Fault(f"`{word}` belongs at the top level, outside any block", node.at)


def _check_return(node: syntax.Jump, setting: Setting) -> None:
    owner = setting.owner
    if not isinstance(owner, syntax.Subroutine):
        raise Fault("`return` is outside any subroutine", node.at)
    if owner.returns and not node.value:
        raise Fault(f"{quoted(owner.name)} must return a value", node.at)
    if node.value and not owner.returns:
        raise Fault(f"{quoted(owner.name)} has no return type", node.at, "add one, such as `-> bit`")


def _check_definition(machine: Machine, node: syntax.GateDefinition | syntax.Subroutine) -> None:
    if isinstance(node, syntax.GateDefinition):
        roles = [(name, "") for name in node.parameters] + [(name, "qubit") for name in node.qubits]
    else:
        if node.name in machine.state.routines:
            raise Fault(f"subroutine {quoted(node.name)} is already defined", node.at)
        machine.state.routines[node.name] = Routine(node, 1)  # it may call itself
        roles = [(parameter.name, parameter.role) for parameter in node.parameters]
    if len(dict(roles)) < len(roles):
        raise Fault(f"two parameters of {quoted(node.name)} have the same name", node.at)
    setting = Setting(dict(roles), owner=node)
    if isinstance(node, syntax.Subroutine):
        _check_names(machine, (node.parameters, node.returns), setting)
    _check_body(machine, node.body or (), setting)


def _check_simple(machine: Machine, node: Statement, setting: Setting) -> None:
    if isinstance(node, syntax.GateCall):
        node = _check_gate_call(machine, node, setting)
    elif isinstance(node, syntax.Reset):
        _check_operands((node.qubits,), setting)
    _check_names(machine, node, setting)
    if isinstance(node, syntax.Declaration | syntax.Alias):
        setting.names[node.name] = node.role if isinstance(node, syntax.Declaration) else ""
    elif isinstance(node, syntax.Assignment):
        name = syntax.root_name(node.target)
        if setting.names.get(name) in ("const", "readonly"):
            raise Fault(f"cannot assign to {quoted(name)}, which is `{setting.names[name]}`", node.at)


def _check_gate_call(machine: Machine, call: syntax.GateCall, setting: Setting) -> syntax.GateCall:
    """Returns the call without its labels, which are words but not names."""
    owner, gates = setting.owner, machine.state.gates
    if isinstance(owner, syntax.GateDefinition) and call.name == owner.name and call.name not in gates:
        raise Fault(f"gate {quoted(call.name)} cannot be defined in terms of itself", call.at)
    _check_operands(call.operands, setting)
    counts = [modifier.argument for modifier in call.modifiers if modifier.word in ("ctrl", "negctrl")]
    is_plain = all(count is None or isinstance(count, syntax.Constant) for count in counts)
    gate = check_gate(
        machine.state, gates, call, sum(machine.size(c) if c else 1 for c in counts) if is_plain else None
    )
    if not isinstance(gate, Defined) or not gate.unused:
        return call
    kept = (a for i, a in enumerate(call.arguments) if not (i in gate.unused and isinstance(a, syntax.Name)))
    return call._replace(arguments=tuple(kept))


def _check_operands(operands: tuple[Expression, ...], setting: Setting) -> None:
    if isinstance(setting.owner, syntax.GateDefinition):
        for operand in operands:
            if not isinstance(operand, syntax.Name) or setting.names.get(operand.name) != "qubit":
                raise Fault("a gate's body may act only on the gate's own qubits, with no index", operand.at)


def _check_names(machine: Machine, root: tuple[object, ...], setting: Setting) -> None:
    in_gate = isinstance(setting.owner, syntax.GateDefinition)
    for node in syntax.walk(root):
        if isinstance(node, syntax.Name) and node.name not in setting.names and node.name[0] != "$":
            is_variable = isinstance(machine.state.look_up(node), Reference)
            if in_gate and is_variable and node.name not in machine.context.roles["input"]:
                remedy = "pass it as a parameter, or declare it `const`"
                raise Fault(f"a gate's body cannot use the variable {quoted(node.name)}", node.at, remedy)
        elif isinstance(node, syntax.Call) and check_call(machine.state, node) and in_gate:
            raise Fault("a gate's body cannot call a subroutine", node.at)
