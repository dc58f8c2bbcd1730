"""Conditions on measured bits as the stream's own tests, which cost Python nothing for each shot."""

from qiskit.circuit.classical import expr, types

from sparqsim_cli.program import Kind
from sparqsim_cli.qiskit.convert.expressions import NeedsBits, Scope
from sparqsim_cli.qiskit.convert.tape import Tape

Literals = tuple[int, ...]


class Conditions:
    """Parts of a condition are worked out in spare classical bits, which are free again after its test."""

    def __init__(self, tape: Tape, scope: Scope, first_spare: int) -> None:
        self._tape = tape
        self._scope = scope
        self.next_spare = first_spare

    def literals(self, node: expr.Expr) -> Literals:
        """They all hold just when the condition does. Raises NeedsBits where that takes arithmetic."""
        name = node.op.name if isinstance(node, expr.Unary | expr.Binary) else None
        if name in ("LOGIC_NOT", "BIT_NOT"):
            return self._negated(self.literals(node.operand))
        if name in ("LOGIC_AND", "BIT_AND"):
            return self.literals(node.left) + self.literals(node.right)
        if name in ("LOGIC_OR", "BIT_OR"):
            neither = self._negated(self.literals(node.left)) + self._negated(self.literals(node.right))
            return self._negated(neither)
        if name in ("EQUAL", "NOT_EQUAL", "BIT_XOR") and node.left.type.kind is types.Bool:
            differ = self._differ(self.literals(node.left), self.literals(node.right))
            return self._negated(differ) if name == "EQUAL" else differ
        try:
            return () if self._scope.value(node) else self._negated(())
        except NeedsBits:
            return self._of_measured_bits(node, name)

    def _of_measured_bits(self, node: expr.Expr, name: str | None) -> Literals:
        if name in ("EQUAL", "NOT_EQUAL"):
            register, other = (
                (node.left, node.right) if self._register(node.left) else (node.right, node.left)
            )
            equal = self._equals(register, int(self._scope.value(other)))
            return equal if name == "EQUAL" else self._negated(equal)
        if isinstance(node, expr.Cast):
            is_bool = node.operand.type.kind is types.Bool
            return self.literals(node.operand) if is_bool else self._negated(self._equals(node.operand, 0))
        if isinstance(node, expr.Index) and (bits := self._scope.bits_of(node.target)):
            return (2 * bits[self._scope.position(node)] + 1,)
        return self._equals(node, 1)

    def _register(self, node: expr.Expr) -> list[int] | None:
        """Looks through the casts that only widen."""
        while isinstance(node, expr.Cast) and types.is_supertype(node.type, node.operand.type):
            node = node.operand
        return self._scope.bits_of(node)

    def _equals(self, node: expr.Expr, value: int) -> Literals:
        bits = self._register(node)
        if bits is None:
            raise NeedsBits
        if value >> len(bits):
            return self._negated(())
        return tuple(2 * bit + (value >> position & 1) for position, bit in enumerate(bits))

    def _negated(self, literals: Literals) -> Literals:
        return (self._as_one(literals) ^ 1,)

    def _as_one(self, literals: Literals) -> int:
        if len(literals) == 1:
            return literals[0]
        spare = self._take_spare()
        self._store_whether(spare, literals, wanted=True)
        return 2 * spare + 1

    def _differ(self, left: Literals, right: Literals) -> Literals:
        spare, test = self._take_spare(), self._tape.open_test()
        self._store_whether(spare, right, wanted=False)
        middle = len(self._tape)
        self._store_whether(spare, right, wanted=True)
        self._tape.close_test(test, left, middle)
        return (2 * spare + 1,)

    def _store_whether(self, bit: int, literals: Literals, wanted: bool) -> None:
        test = self._tape.open_test()
        self._tape.add(Kind.STORE, wanted, bit)
        self._tape.add(Kind.STORE, not wanted, bit)
        self._tape.close_test(test, literals, test + 2)

    def _take_spare(self) -> int:
        self.next_spare += 1
        return self.next_spare - 1
