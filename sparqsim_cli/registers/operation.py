"""Operations as data, so that they can be inverted, controlled and replayed."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sparqsim_cli.registers.layout import Conditions
from sparqsim_cli.registers.parameter import Parameter
from sparqsim_cli.registers.register import Register, require_apart

GATES = ("gate", "vary")
_OPPOSITES = {"add": "subtract", "subtract": "add", "roll_left": "roll_right", "roll_right": "roll_left"}


class Operand(NamedTuple):
    source: Register | int | None
    """None is an output that is not wanted."""
    shift: int = 0


@dataclass(frozen=True, eq=False)
class Operation:
    action: str
    """One of the engine's, or `borrow`, which lends its output to its body."""
    outputs: tuple[Operand, ...] = ()
    inputs: tuple[Operand, ...] = ()
    conditions: Conditions = ()
    data: Any = None
    argument: int = 0
    parameter: Parameter | None = None
    body: tuple["Operation", ...] = ()


Operations = tuple[Operation, ...]


def operands(*registers: Register) -> tuple[Operand, ...]:
    return tuple(map(Operand, registers))


def registers_of(given: Iterable[Operand]) -> list[Register]:
    return [operand.source for operand in given if isinstance(operand.source, Register)]


def all_within(operations: Operations) -> Iterator[Operation]:
    for operation in operations:
        yield operation
        yield from all_within(operation.body)


def _inverse(operation: Operation) -> Operation:
    action = operation.action
    if action in GATES:
        return replace(operation, data=operation.data.conj().swapaxes(-1, -2).copy())
    if action in ("rotate", "phase"):
        return replace(operation, argument=1 - operation.argument)
    if action == "scale":
        (target,), factor = registers_of(operation.outputs), operation.inputs[0].source
        assert isinstance(factor, int)
        return replace(operation, inputs=(Operand(pow(factor, -1, operation.argument or 1 << target.width)),))
    # What is left has a body or an opposite, or undoes itself as an XOR does.
    return replace(operation, action=_OPPOSITES.get(action, action), body=inverse(operation.body))


def inverse(operations: Operations) -> Operations:
    return tuple(_inverse(operation) for operation in reversed(operations))


def controlled(operations: Operations, conditions: Conditions) -> Operations:
    controls = [register for register, _ in conditions]
    for operation in all_within(operations):
        require_apart(registers_of(operation.outputs), controls)
    # Gates test their own controls. Anything else runs on branches that have been taken aside.
    if all(operation.action in GATES for operation in operations):
        return tuple(replace(gate, conditions=gate.conditions + conditions) for gate in operations)
    return (Operation("where", conditions=conditions, body=operations),)


def at_angle(gate: Operation, angle: float) -> Operation:
    matrix = gate.data[0] * math.cos(angle) + gate.data[1] * math.sin(angle)
    return replace(gate, action="gate", data=matrix, parameter=None)


def _bound(operation: Operation, values: Mapping[str, float | Parameter]) -> Operation:
    parameter = operation.parameter
    if not parameter or parameter.name not in values:
        return replace(operation, body=bound(operation.body, values)) if operation.body else operation
    angle = values[parameter.name] * parameter._scale + parameter._offset
    return replace(operation, parameter=angle) if isinstance(angle, Parameter) else at_angle(operation, angle)


def bound(operations: Operations, values: Mapping[str, float | Parameter]) -> Operations:
    return tuple(_bound(operation, values) for operation in operations)


def parameter_names(operations: Operations) -> tuple[str, ...]:
    return tuple(sorted({each.parameter.name for each in all_within(operations) if each.parameter}))


def query_count(operations: Operations) -> int:
    """A controlled load counts whether or not any branch meets its controls, as it would on a machine."""
    return sum(
        (each.action == "load") + query_count(each.body) * (each.argument if each.action == "repeat" else 1)
        for each in operations
    )
