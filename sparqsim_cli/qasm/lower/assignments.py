"""Writing to bits, variables and arrays, by `=` or by measurement."""

from collections.abc import Sequence

from sparqsim_cli.program.faults import Fault, counted
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm.classical.values import Type, Value, Word, as_word, binary_digits, convert, integer
from sparqsim_cli.qasm.lower.evaluator import NeedsEffect
from sparqsim_cli.qasm.lower.guards import added_registers, guard_of, is_one_bit, parity_of, tabulate
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.references import select
from sparqsim_cli.qasm.lower.signatures import resolved
from sparqsim_cli.qasm.lower.state import BIT, QUBIT, Reference
from sparqsim_cli.qasm.syntax import Assignment, Call, Evaluation, Expression, Index, Items, Measurement


def converted(machine: Machine, node: Expression, to: Type) -> Value:
    try:
        value = machine.fractional(node) if to.kind in ("float", "angle") else machine.value(node)
        if to.kind == "bit" and isinstance(value, Word) and value.kind == "bit":
            _require_same_width(1 if to.width is None else to.width, value.width)
        return convert(value, to)
    except Fault as fault:
        fault.place_at(node.at)
        raise


def assign(machine: Machine, target: Reference, node: Expression) -> None:
    machine.output.mark(node.at)
    if len(target.shape) > (target.type == BIT) or (target.shape and isinstance(node, Items)):
        for element, value in _elements(machine, target, node):
            store(machine, element, value)
    elif target.type != BIT:
        store(machine, target, converted(machine, node, target.type))
    elif isinstance(node, Measurement):
        _measure(machine, node, target.cells)
    else:
        _assign_bits(machine, target, node)


def store(machine: Machine, target: Reference, value: Value) -> None:
    """Writes a value that already has the target's type."""
    state = machine.state
    if target.type != BIT:
        state.set_cell(target.cells[0], value)
        return
    for bit, digit in zip(target.cells, binary_digits(integer(value), len(target.cells)), strict=True):
        if state.bits.get(bit, 0) != digit:
            machine.output.store((bit,), digit)
            state.set_bit(bit, digit)


def element_type(element: Reference) -> Type:
    return Type("bit", len(element.cells)) if element.type == BIT else element.type


def rows(array: Reference) -> list[Reference]:
    return [select(array, [row]) for row in range(array.shape[0])]


def _elements(
    machine: Machine, target: Reference, source: Expression | Reference
) -> list[tuple[Reference, Value]]:
    """Each element of an array with its new value. All are read before any is written."""
    if isinstance(source, Items) and target.shape:
        parts: Sequence[Expression | Reference] = source.items
    elif len(target.shape) > (target.type == BIT):
        array = source if isinstance(source, Reference) else machine.meaning(source)
        if not isinstance(array, Reference) or len(array.shape) != len(target.shape):
            raise Fault(f"expected an array of {counted(len(target.shape), 'dimension')}")
        parts = rows(array)
    elif isinstance(source, Reference):
        return [
            (target, convert(machine.load(source, machine.context.sources.current), element_type(target)))
        ]
    else:
        return [(target, converted(machine, source, element_type(target)))]
    if len(parts) != target.shape[0]:
        raise Fault(f"expected {counted(target.shape[0], 'value')}, found {len(parts):,}")
    return [
        pair for row, part in zip(rows(target), parts, strict=True) for pair in _elements(machine, row, part)
    ]


def _require_same_width(wanted: int, given: int) -> None:
    if wanted != given:
        raise Fault(f"{counted(given, 'bit')} cannot be assigned to {counted(wanted, 'bit')}")


def _assign_bits(machine: Machine, target: Reference, node: Expression) -> None:
    to = element_type(target)
    try:
        store(machine, target, converted(machine, node, to))
    except NeedsBits as need:
        try:
            if not (_add_registers(machine, target, node) or _store_one_bit(machine, target, node)):
                tabulate(machine, target.cells, lambda: integer(converted(machine, node, to)))
        except (Fault, NeedsEffect):  # these may concern only values that never occur
            raise need from None


def _add_registers(machine: Machine, target: Reference, node: Expression) -> bool:
    """For a copy of a register, or the `^` of several."""
    registers, written = added_registers(machine, node), set(target.cells)
    if not registers or len(registers[0]) != len(target.cells):
        return False
    columns = list(zip(target.cells, zip(*registers, strict=True), strict=True))
    if any(origin != bit and origin in written for bit, origins in columns for origin in origins):
        return False
    scratch = machine.state.scratch
    for bit, origins in columns:
        guard = parity_of(machine, origins)
        machine.state.scratch = scratch
        if guard.literals:
            machine.output.store_whether(bit, guard.literals, guard.wanted)
            machine.state.set_bit(bit, None)
        else:
            store(machine, Reference(BIT, (bit,)), int(guard.wanted))
    return True


def _store_one_bit(machine: Machine, target: Reference, node: Expression) -> bool:
    if len(target.cells) != 1 or not is_one_bit(machine, node):
        return False
    start, scratch = len(machine.output), machine.state.scratch
    try:
        guard = guard_of(machine, node)
    except BaseException:
        machine.output.truncate(start)
        raise
    finally:
        machine.state.scratch = scratch
    machine.output.store_whether(target.cells[0], guard.literals, guard.wanted)
    machine.state.set_bit(target.cells[0], None)
    return True


def _measure(machine: Machine, node: Measurement, bits: Sequence[int]) -> None:
    qubits = machine.qubits(node.qubits).cells
    if len(qubits) != len(bits):
        raise Fault(f"cannot measure {counted(len(qubits), 'qubit')} into {counted(len(bits), 'bit')}")
    machine.output.reserve(len(bits))
    for qubit, bit in zip(qubits, bits, strict=True):
        machine.output.measure_with_errors(qubit, bit, node.word)
        machine.state.set_bit(bit, None)


def _measurement(machine: Machine, node: Measurement) -> None:
    qubits = machine.qubits(node.qubits)
    bits = machine.scratch_bits(len(qubits.cells), qubits.shape)
    assign(machine, bits, node)
    machine.deliver(node.at, bits)


def _assignment(machine: Machine, node: Assignment) -> None:
    target = machine.meaning(node.target)
    if isinstance(target, Reference) and target.type != QUBIT:
        assign(machine, target, node.value)
        return
    whole = machine.meaning(node.target.base) if isinstance(node.target, Index) else None
    if not isinstance(whole, Reference) or whole.type == QUBIT:
        what = "qubits" if isinstance(target, Reference) else "a constant"
        raise Fault(f"cannot assign to {what}", node.target.at)
    assert isinstance(node.target, Index)
    word = as_word(machine.load(whole, node.at))
    places = machine.bit_places(node.target, word)
    given, pattern = integer(converted(machine, node.value, Type("bit", len(places)))), word.pattern
    for index, place in enumerate(places):
        pattern = pattern & ~(1 << place) | (given >> index & 1) << place
    changed = convert(Word("bit", word.width, pattern), Type(word.kind, word.width))
    store(machine, whole, convert(changed, whole.type))


def _evaluation(machine: Machine, node: Evaluation) -> None:
    value = node.value
    if (statement := resolved(machine.state, node)) is not node:
        machine.state.tasks.append(statement)
    elif not (isinstance(value, Call) and value.name in machine.state.routines):
        machine.meaning(value)
    elif value.at not in machine.results:
        raise NeedsEffect(value)


HANDLERS: Handlers = {Assignment: _assignment, Evaluation: _evaluation, Measurement: _measurement}
