"""Conditions and values that depend on measured bits, as TEST and STORE records."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sparqsim_cli.program import Kind
from sparqsim_cli.qasm.classical import operators
from sparqsim_cli.qasm.classical.values import (
    Type,
    Value,
    Word,
    binary_digits,
    convert,
    number,
    truth,
    wrapped,
)
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.lower.state import BIT, NeedsBits, Reference
from sparqsim_cli.qasm.syntax import Binary, Cast, Expression, Items, Unary, is_among

_TABLE_BITS = 8  # an expression of this many measured bits is tabulated


class Guard(NamedTuple):
    """Holds when all the literals do, or, if not `wanted`, when any of them fails."""

    literals: tuple[int, ...]
    wanted: bool = True

    def negated(self) -> "Guard":
        if len(self.literals) == 1:
            return Guard((self.literals[0] ^ 1,), self.wanted)
        return Guard(self.literals, not self.wanted)


ALWAYS, NEVER = Guard(()), Guard((), wanted=False)


def conjunction(machine: Machine, condition: Expression) -> tuple[int, ...] | None:
    """The literals of one TEST for a condition, or None if it cannot hold. May write records first."""
    return _literals(machine, _guard(machine, condition))


def tabulate(machine: Machine, bits: Sequence[int], value: Callable[[], int]) -> None:
    """Sets bits to an integer that depends on a few measured ones, by a tree of tests on those."""
    start = len(machine.output)
    try:
        _write_table(machine, bits, value, _TABLE_BITS)
    except BaseException:
        machine.output.truncate(start)
        raise
    for bit in bits:
        machine.state.set_bit(bit, None)


def store_whether(machine: Machine, bit: int, literals: tuple[int, ...], wanted: bool = True) -> None:
    output = machine.output
    test = output.open_test()
    output.add(Kind.STORE, wanted, bit)
    output.add(Kind.STORE, not wanted, bit)
    output.close_test(test, literals, test + 2)
    machine.state.set_bit(bit, None)


def _write_table(machine: Machine, bits: Sequence[int], value: Callable[[], int], depth: int) -> None:
    output, known = machine.output, machine.state.bits
    try:
        whole = value()
    except NeedsBits as need:
        if not 0 < len(need.bits) <= depth:
            raise
        measured = need.bits[0]
    else:
        output.reserve(len(bits))
        for place, bit in enumerate(bits):
            output.add(Kind.STORE, whole >> place & 1, bit)
        return
    test = output.open_test()
    try:
        known[measured] = 1
        _write_table(machine, bits, value, depth - 1)
        middle = len(output)
        known[measured] = 0
        _write_table(machine, bits, value, depth - 1)
    finally:
        known[measured] = None
    output.close_test(test, (2 * measured + 1,), middle)


def _literals(machine: Machine, guard: Guard) -> tuple[int, ...] | None:
    if guard.wanted:
        return guard.literals
    if not guard.literals:
        return None
    (bit,) = machine.scratch_bits(1).cells
    store_whether(machine, bit, guard.literals, wanted=False)
    return (2 * bit + 1,)


def _guard(machine: Machine, node: Expression) -> Guard:
    if isinstance(node, Unary) and node.operator == "!":
        return _guard(machine, node.operand).negated()
    if (
        isinstance(node, Binary)
        and node.operator == "in"
        and isinstance(node.right, Items)
        and node.right.items
    ):
        return _guard(machine, is_among(node.left, node.right.items))
    if isinstance(node, Binary) and node.operator in ("&&", "||"):
        return _logical(machine, node)
    try:
        return ALWAYS if truth(machine.value(node)) else NEVER
    except NeedsBits:
        if guard := _comparison(machine, node):
            return guard
    (bit,) = machine.scratch_bits(1).cells
    tabulate(machine, (bit,), lambda: truth(machine.value(node)))
    return Guard((2 * bit + 1,))


def _logical(machine: Machine, node: Binary) -> Guard:
    is_or = node.operator == "||"  # then no side may fail to be false
    found: dict[int, None] = {}
    waiting: list[Expression] = [node]
    while waiting:
        side = waiting.pop()
        if isinstance(side, Binary) and side.operator == node.operator:
            waiting += side.right, side.left
            continue
        guard = _guard(machine, side)
        literals = _literals(machine, guard.negated() if is_or else guard)
        if literals is None or any(literal ^ 1 in found for literal in literals):
            return ALWAYS if is_or else NEVER
        found.update(dict.fromkeys(literals))
    return Guard(tuple(found)).negated() if is_or else Guard(tuple(found))


def _comparison(machine: Machine, node: Expression) -> Guard | None:
    """For a register of any width that is compared with a known value, or with zero by standing alone."""
    if not (isinstance(node, Binary) and node.operator in ("==", "!=")):
        guard = _equals(machine, node, 0)
        return guard.negated() if guard else None
    for register, other in ((node.left, node.right), (node.right, node.left)):
        try:
            guard = _equals(machine, register, machine.value(other))
        except NeedsBits:
            continue
        if guard:
            return guard if node.operator == "==" else guard.negated()
    return None


def _equals(machine: Machine, node: Expression, value: Value) -> Guard | None:
    cast = machine.type(node.type) if isinstance(node, Cast) else Type("uint")
    try:
        register = machine.meaning(node.operand if isinstance(node, Cast) else node)
    except NeedsBits:
        return None
    whole = number(value)
    if not (isinstance(register, Reference) and register.type == BIT and isinstance(whole, int)):
        return None
    width = len(register.cells)
    if cast.kind not in ("int", "uint") or (cast.width or width) < width:
        return None
    only: Word = wrapped("bit", width, whole)  # the cast loses nothing, so no other bits can match
    if not operators.binary("==", convert(only, cast), value):
        return NEVER
    literals: dict[int, None] = {}
    for bit, digit in zip(register.cells, binary_digits(only.value, width), strict=True):
        known = machine.state.bits.get(bit, 0)
        if known == 1 - digit or 2 * bit + 1 - digit in literals:
            return NEVER
        if known is None:
            literals[2 * bit + digit] = None
    return Guard(tuple(literals))
