"""Expressions that depend on measured bits, as guards and as tables of STORE records."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from sparqsim_cli.program.conditions import ALWAYS, NEVER, Conditions, Guard, conjunction, is_set
from sparqsim_cli.program.segments import NeedsBits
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
from sparqsim_cli.qasm.lower.state import BIT, Reference
from sparqsim_cli.qasm.syntax import Binary, Call, Cast, Expression, Items, Unary, is_among

_TABLE_BITS = 8  # an expression of this many measured bits is tabulated


def conditions_of(machine: Machine) -> Conditions:
    def take_spare_bit() -> int:
        (bit,) = machine.scratch_bits(1).cells
        machine.state.set_bit(bit, None)
        return bit

    return Conditions(machine.output, take_spare_bit)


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
        output.store(bits, whole)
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
    output.close_test(test, is_set(measured).literals, middle)


def guard_of(machine: Machine, node: Expression) -> Guard:
    if isinstance(node, Unary) and node.operator == "!":
        return guard_of(machine, node.operand).negated()
    if (
        isinstance(node, Binary)
        and node.operator == "in"
        and isinstance(node.right, Items)
        and node.right.items
    ):
        return guard_of(machine, is_among(node.left, node.right.items))
    if isinstance(node, Binary) and node.operator in ("&&", "||"):
        join = Conditions.all_of if node.operator == "&&" else Conditions.any_of
        return join(conditions_of(machine), map(partial(guard_of, machine), _sides(node)))
    try:
        return ALWAYS if truth(machine.value(node)) else NEVER
    except NeedsBits:
        if guard := _comparison(machine, node):
            return guard
    if isinstance(node, Binary) and node.operator in ("^", "==", "!="):
        sides = list(_sides(node)) if node.operator == "^" else [node.left, node.right]
        if all(is_one_bit(machine, side) for side in sides):
            parity = conditions_of(machine).odd_number_of(map(partial(guard_of, machine), sides))
            return parity.negated() if node.operator == "==" else parity
    if (bits := _bits_counted_modulo_2(machine, node)) is not None:
        return parity_of(machine, bits)
    (bit,) = machine.scratch_bits(1).cells
    tabulate(machine, (bit,), lambda: truth(machine.value(node)))
    return is_set(bit)


def is_one_bit(machine: Machine, node: Expression) -> bool:
    """Whether it is a bit, a truth value or a parity of those, so that its truth is all its value."""
    if isinstance(node, Binary) and node.operator == "^":
        return all(is_one_bit(machine, side) for side in _sides(node))
    if isinstance(node, Unary | Binary) and node.operator in ("!", "&&", "||", "==", "!="):
        return True
    if _bits_counted_modulo_2(machine, node) is not None:
        return True
    try:
        found = machine.meaning(node)
        if isinstance(found, Reference) and found.type == BIT:
            return len(found.cells) == 1 and len(found.shape) <= 1
        value = machine.value(node)
    except NeedsBits:
        return False
    if isinstance(value, Word):
        return value.kind != "angle" and value.value in (0, 1)
    return isinstance(value, int) and value in (0, 1)


def parity_of(machine: Machine, bits: Iterable[int]) -> Guard:
    known = machine.state.bits
    guards = (
        is_set(bit) if known.get(bit, 0) is None else ALWAYS if known.get(bit) else NEVER for bit in bits
    )
    return conditions_of(machine).odd_number_of(guards)


def added_registers(machine: Machine, node: Expression) -> list[Sequence[int]] | None:
    """The bits of each, if it is one register or several that are joined by `^`."""
    registers = []
    for side in _sides(node) if isinstance(node, Binary) and node.operator == "^" else [node]:
        try:
            found = machine.meaning(side)
        except NeedsBits:
            return None
        if not (isinstance(found, Reference) and found.type == BIT and len(found.shape) <= 1):
            return None
        registers.append(found.cells)
    return registers if len(set(map(len, registers))) == 1 else None


def _bits_counted_modulo_2(machine: Machine, node: Expression) -> list[int] | None:
    """For `popcount(bits) % 2` and `popcount(bits) & 1`."""
    match node:
        case Binary(_, "%" | "&", Call(_, "popcount", (counted,)), modulus) if (
            "popcount" not in machine.state.routines
        ):
            with suppress(NeedsBits):
                if number(machine.value(modulus)) == (2 if node.operator == "%" else 1):
                    registers = added_registers(machine, counted)
                    return None if registers is None else [bit for bits in registers for bit in bits]
    return None


def _sides(chain: Binary) -> Iterator[Expression]:
    """The operands of a run of one operator, which may be too long for recursion."""
    waiting: list[Expression] = [chain]
    while waiting:
        side = waiting.pop()
        if isinstance(side, Binary) and side.operator == chain.operator:
            waiting += side.right, side.left
        else:
            yield side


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
    known, measured = machine.state.bits, []
    for bit, digit in zip(register.cells, binary_digits(only.value, width), strict=True):
        if (present := known.get(bit, 0)) is None:
            measured.append(2 * bit + digit)
        elif present != digit:
            return NEVER
    return conjunction(measured)
