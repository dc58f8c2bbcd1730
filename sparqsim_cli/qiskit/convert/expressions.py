"""The values of Qiskit's classical expressions."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from qiskit.circuit import Clbit
from qiskit.circuit.classical import expr, types

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.segments import NeedsBits

Value = int | float

_UNARY: dict[str, Callable[[Any], Value]] = {
    "BIT_NOT": lambda value: not value if isinstance(value, bool) else ~value,
    "LOGIC_NOT": operator.not_,
    "NEGATE": operator.neg,
}
_BINARY: dict[str, Callable[[Any, Any], Value]] = {
    "BIT_AND": operator.and_,
    "BIT_OR": operator.or_,
    "BIT_XOR": operator.xor,
    "LOGIC_AND": operator.and_,
    "LOGIC_OR": operator.or_,
    "EQUAL": operator.eq,
    "NOT_EQUAL": operator.ne,
    "LESS": operator.lt,
    "LESS_EQUAL": operator.le,
    "GREATER": operator.gt,
    "GREATER_EQUAL": operator.ge,
    "SHIFT_RIGHT": operator.rshift,
    "ADD": operator.add,
    "SUB": operator.sub,
    "MUL": operator.mul,
}


class Scope(NamedTuple):
    """What the names in an expression stand for."""

    places: Mapping[Clbit, int]
    known: Mapping[int, int]
    """The classical bits whose values Python has been told."""
    variables: Mapping[expr.Var, Value]

    def bits_of(self, node: expr.Expr) -> list[int] | None:
        """For a classical bit or register."""
        if not isinstance(node, expr.Var) or node.standalone:
            return None
        return [self.places[bit] for bit in ([node.var] if isinstance(node.var, Clbit) else node.var)]

    def value(self, node: expr.Expr) -> Value:
        try:
            return self.evaluate(node)
        except NeedsBits:
            raise self.need(node) from None

    def need(self, *nodes: expr.Expr) -> NeedsBits:
        """For all that the expressions read, so that one pause is enough."""
        names = (name for node in nodes for name in expr.iter_vars(node))
        return NeedsBits(sorted({bit for name in names for bit in self.bits_of(name) or ()}))

    def position(self, node: expr.Index) -> int:
        position = int(self.evaluate(node.index))
        if position >= node.target.type.width:
            raise Fault(f"the index {position} is past the {node.target.type.width} bits of its value")
        return position

    def evaluate(self, node: expr.Expr) -> Value:
        """As `value`, but quicker to fail: its NeedsBits names no bits."""
        if node.type.kind not in (types.Bool, types.Uint, types.Float):
            raise Fault("a duration cannot decide anything, since nothing is scheduled")
        value: Value
        if isinstance(node, expr.Value):
            value = node.value
        elif isinstance(node, expr.Var):
            value = self._read(node)
        elif isinstance(node, expr.Cast):
            value = self.evaluate(node.operand)
        elif isinstance(node, expr.Index):
            value = int(self.evaluate(node.target)) >> self.position(node) & 1
        elif isinstance(node, expr.Unary) and node.op.name in _UNARY:
            value = _UNARY[node.op.name](self.evaluate(node.operand))
        elif isinstance(node, expr.Binary):
            left = self.evaluate(node.left)
            is_decided = node.op.name == ("LOGIC_OR" if left else "LOGIC_AND")
            value = left if is_decided else _binary(node, left, self.evaluate(node.right))
        else:
            raise Fault(f"the expression `{node}` cannot be evaluated")
        return _converted(value, node.type)

    def _read(self, name: expr.Var) -> Value:
        bits = self.bits_of(name)
        if bits is None:
            return self.variables.get(name, 0)
        if any(bit not in self.known for bit in bits):
            raise NeedsBits
        return sum(self.known[bit] << position for position, bit in enumerate(bits))


def _binary(node: expr.Binary, left: Any, right: Any) -> Value:
    name = node.op.name
    if name == "SHIFT_LEFT":
        return int(left << min(right, node.type.width))
    if name == "DIV":
        if not right:
            raise Fault("an expression divides by zero")
        return float(left / right) if node.type.kind is types.Float else int(left // right)
    if name not in _BINARY:
        raise Fault(f"the operator {name} cannot be evaluated")
    return _BINARY[name](left, right)


def _converted(value: Value, to: types.Type) -> Value:
    if to.kind is types.Bool:
        return bool(value)
    try:
        return float(value) if to.kind is types.Float else int(math.trunc(value) % (1 << to.width))
    except (OverflowError, ValueError):
        raise Fault(f"a value is out of the range of {to}") from None
