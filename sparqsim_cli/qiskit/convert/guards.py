"""Qiskit's conditions on measured bits, as guards."""

from collections.abc import Iterator
from typing import NamedTuple

from qiskit.circuit.classical import expr, types

from sparqsim_cli.program.conditions import ALWAYS, NEVER, Conditions, Guard, conjunction, is_set
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qiskit.convert.expressions import Scope


def _terms(left: expr.Expr, right: expr.Expr) -> Iterator[expr.Expr]:
    """Of a parity, which may be too long for recursion."""
    waiting = [right, left]
    while waiting:
        term = waiting.pop()
        if isinstance(term, expr.Binary) and term.op.name == "BIT_XOR":
            waiting += term.right, term.left
        else:
            yield term


class Guards(NamedTuple):
    conditions: Conditions
    scope: Scope

    def of(self, node: expr.Expr) -> Guard:
        """Raises NeedsBits where the condition takes arithmetic."""
        name = node.op.name if isinstance(node, expr.Unary | expr.Binary) else None
        if name in ("LOGIC_NOT", "BIT_NOT"):
            return self.of(node.operand).negated()
        if name in ("LOGIC_AND", "BIT_AND"):
            return self.conditions.all_of((self.of(node.left), self.of(node.right)))
        if name in ("LOGIC_OR", "BIT_OR"):
            return self.conditions.any_of((self.of(node.left), self.of(node.right)))
        if name in ("EQUAL", "NOT_EQUAL", "BIT_XOR") and node.left.type.kind is types.Bool:
            differ = self.conditions.odd_number_of(map(self.of, _terms(node.left, node.right)))
            return differ.negated() if name == "EQUAL" else differ
        try:
            return ALWAYS if self.scope.evaluate(node) else NEVER
        except NeedsBits:
            return self._of_measured_bits(node, name)

    def _of_measured_bits(self, node: expr.Expr, name: str | None) -> Guard:
        if name in ("EQUAL", "NOT_EQUAL"):
            register, other = (
                (node.left, node.right) if self._register(node.left) else (node.right, node.left)
            )
            equal = self._equals(register, int(self.scope.evaluate(other)))
            return equal if name == "EQUAL" else equal.negated()
        if isinstance(node, expr.Cast):
            is_bool = node.operand.type.kind is types.Bool
            return self.of(node.operand) if is_bool else self._equals(node.operand, 0).negated()
        if isinstance(node, expr.Index) and (bits := self.scope.bits_of(node.target)):
            return is_set(bits[self.scope.position(node)])
        return self._equals(node, 1)

    def _register(self, node: expr.Expr) -> list[int] | None:
        """Looks through the casts that only widen."""
        while isinstance(node, expr.Cast) and types.is_supertype(node.type, node.operand.type):
            node = node.operand
        return self.scope.bits_of(node)

    def _equals(self, node: expr.Expr, value: int) -> Guard:
        bits = self._register(node)
        if bits is None:
            raise NeedsBits
        if value >> len(bits):
            return NEVER
        return conjunction([2 * bit + (value >> place & 1) for place, bit in enumerate(bits)])
