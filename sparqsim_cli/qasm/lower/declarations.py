"""Giving names to qubits, bits, variables and constants."""

from math import prod

from sparqsim_cli.program import BitRegister
from sparqsim_cli.program.faults import Fault, LimitFault, quoted, shown
from sparqsim_cli.qasm.classical.values import Type, convert
from sparqsim_cli.qasm.limits import MAX_ELEMENTS
from sparqsim_cli.qasm.lower.assignments import assign, converted, store
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.references import concatenate
from sparqsim_cli.qasm.lower.state import QUBIT, Reference
from sparqsim_cli.qasm.syntax import Alias, Declaration, Expression, Items, TypeName

OPEN = -1
"""The length of a dimension that a subroutine leaves to its caller."""


def type_and_shape(machine: Machine, name: TypeName) -> tuple[Type, tuple[int, ...]]:
    """The size of a register is its last dimension."""
    shape = tuple(machine.size(length, least=0) if length else OPEN for length in name.dimensions)
    if name.kind not in ("qubit", "bit"):
        return machine.type(name), shape
    return Type(name.kind), (*shape, machine.size(name.size, least=0)) if name.size else shape


def allocate(machine: Machine, name: TypeName) -> Reference:
    """Storage until the present scope ends. Variables start at 0, and bits must still be written."""
    element, shape = type_and_shape(machine, name)
    if element.kind == "bit":
        return machine.scratch_bits(prod(shape), shape)
    memory = machine.state.memory
    cells = range(len(memory), len(memory) + prod(shape))
    if cells.stop > MAX_ELEMENTS:
        raise LimitFault(
            f"this makes {shown(cells.stop)} variables and array elements, and the limit is {MAX_ELEMENTS:,}"
        )
    memory += [convert(0, element)] * len(cells)
    return Reference(element, cells, shape)


def _register(machine: Machine, node: Declaration) -> Reference:
    element, shape = type_and_shape(machine, node.type)
    layout = machine.context.layout
    cells = layout.declared(node.at, element.kind, prod(shape))
    if element.kind == "bit" and not node.type.dimensions and node.role != "input":
        layout.registers[node.at] = BitRegister(node.name, cells)
    return Reference(element, cells, shape)


def _require_new(machine: Machine, name: str) -> None:
    if name in machine.state.scopes[-1]:
        raise Fault(f"{quoted(name)} is already declared")
    if name in ("pi", "π"):
        raise Fault(f"{quoted(name)} is a built-in constant")


def _declare(machine: Machine, node: Declaration) -> None:
    state = machine.state
    _require_new(machine, node.name)
    if node.role == "const" and node.value:
        state.scopes[-1][node.name] = converted(machine, node.value, machine.type(node.type))
        return
    is_register = node.type.kind in ("qubit", "bit") and len(state.scopes) == 1
    storage = _register(machine, node) if is_register else allocate(machine, node.type)
    if len(state.scopes) == 1 and node.type.kind != "qubit":
        machine.context.roles[node.role][node.name] = node
    if node.role == "input":
        from sparqsim_cli.qasm.lower.inputs import bind

        bind(machine, node, storage)
    elif node.value:
        assign(machine, storage, node.value)
    elif node.type.kind == "bit" and not is_register:
        store(machine, storage, 0)
    state.scopes[-1][node.name] = storage


def _alias(machine: Machine, node: Alias) -> None:
    _require_new(machine, node.name)
    if not isinstance(node.value, Items):
        target = _storage(machine, node.value)
    elif node.value.items:  # Qiskit lists the members of registers that overlap
        target = concatenate([_storage(machine, item) for item in node.value.items])
    else:
        target = Reference(QUBIT, (), (0,))
    machine.state.scopes[-1][node.name] = target


def _storage(machine: Machine, node: Expression) -> Reference:
    found = machine.meaning(node)
    if not isinstance(found, Reference):
        raise Fault("`let` names qubits, bits or part of an array", node.at, "use `const` for a value")
    return found


HANDLERS: Handlers = {Declaration: _declare, Alias: _alias}
