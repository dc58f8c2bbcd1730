"""The value of an expression on one path.

Evaluating changes nothing. Where it needs a measured bit, or the effect of a call or a `measure`, it raises
a signal, and the whole task is tried again once that is at hand.
"""

from collections.abc import Mapping

from sparqsim_cli.program.faults import Fault, LimitFault, counted, quoted, shown
from sparqsim_cli.program.limits import MAX_QUBITS
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.classical import functions, operators
from sparqsim_cli.qasm.classical.values import (
    Type,
    Value,
    Word,
    as_word,
    convert,
    integer,
    number,
    real,
    require_integer_bits,
    truth,
    whole_number,
)
from sparqsim_cli.qasm.lower.context import Context
from sparqsim_cli.qasm.lower.references import Pick, concatenate, inclusive, position, positions, select
from sparqsim_cli.qasm.lower.signatures import check_call
from sparqsim_cli.qasm.lower.state import BIT, QUBIT, Meaning, Reference, State
from sparqsim_cli.qasm.syntax import Binary, Call, Constant, Expression, Index, Measurement, Name

_TRUNCATED = "this division of integers drops its remainder (1/2 is 0 in version 3); write 1.0/2 for a half"


class NeedsEffect(Exception):  # noqa: N818
    def __init__(self, effect: Call | Measurement) -> None:
        self.effect = effect


class Evaluator:
    def __init__(self, context: Context, state: State) -> None:
        self.context = context
        self.state = state
        self.results: Mapping[int, Meaning] = {}  # of the present task's effects, by offset
        self._truncated_at: int | None = None

    def meaning(self, node: Expression) -> Reference | Value:
        """The storage that an expression names, or else its value."""
        if isinstance(node, Constant):
            return node.value
        try:
            if isinstance(node, Name):
                found = self.state.look_up(node) if node.name[0] != "$" else self._physical(node)
            elif isinstance(node, Index):
                found = self._indexed(node)
            elif isinstance(node, Binary):
                found = self._binary(node)
            else:
                found = self._other(node)
        except Fault as fault:
            fault.place_at(node.at)
            raise
        if found is None:
            raise NeedsBits
        return found

    def value(self, node: Expression) -> Value:
        found = self.meaning(node)
        return self.load(found, node.at) if isinstance(found, Reference) else found

    def load(self, source: Reference, at: int) -> Value:
        if source.type == QUBIT:
            raise Fault("a qubit has no value", at, "measure it into a bit, and use that")
        if len(source.shape) > (source.type == BIT):
            raise Fault("expected one value, found an array", at)
        if source.type == BIT:
            bits = self.state.bits
            if unknown := [bit for bit in source.cells if bits.get(bit, 0) is None]:
                raise NeedsBits(unknown)
            whole = int("0" + "".join(["1" if bits.get(bit) else "0" for bit in reversed(source.cells)]), 2)
            value: Value | None = (
                whole if self.context.version == 2 else Word("bit", len(source.cells), whole)
            )
        else:
            value = self.state.memory[source.cells[0]]
        if value is None:
            raise NeedsBits
        self.state.reads += 1
        return value

    def integer(self, node: Expression) -> int:
        try:
            return integer(self.value(node))
        except Fault as fault:
            fault.place_at(node.at)
            raise

    def size(self, node: Expression, least: int = 1) -> int:
        size = self.integer(node)
        if size < least:
            raise Fault(f"a size must be at least {least}, not {shown(size)}", node.at)
        return size

    def fractional(self, node: Expression) -> Value:
        """A value where a fraction would make sense, so that integer division is probably a slip."""
        self._truncated_at = None
        value = self.value(node)
        if self._truncated_at is not None:
            self.context.warn(_TRUNCATED, self._truncated_at)
        return value

    def angle(self, node: Expression) -> float:
        try:
            return real(node.value if isinstance(node, Constant) else self.fractional(node))
        except Fault as fault:
            fault.place_at(node.at)
            raise

    def qubits(self, node: Expression) -> Reference:
        found = self.meaning(node)
        if not isinstance(found, Reference) or found.type != QUBIT:
            raise Fault("expected qubits, found a classical value", node.at)
        return found

    def type(self, name: syntax.TypeName) -> Type:
        width = self.size(name.size) if name.size else None
        require_integer_bits(width or 0)
        return Type(name.kind, width)

    def range(self, node: syntax.Range) -> range:
        if not (node.first and node.last):
            raise Fault("a loop's range needs both of its ends", node.at)
        return inclusive(
            self.integer(node.first), self.integer(node.step) if node.step else 1, self.integer(node.last)
        )

    def pick(self, node: Expression, length: int) -> Pick:
        if isinstance(node, Constant) and type(node.value) is int:
            return position(node.value, length)
        before = self._truncated_at  # `q[n/2]` means what it says
        if isinstance(node, syntax.Range):
            first, step, last = (
                self.integer(part) if part else None for part in (node.first, node.step, node.last)
            )
            pick: Pick = positions(first, 1 if step is None else step, last, length)
        elif isinstance(node, syntax.Items) and node.items:
            pick = [position(self.integer(item), length) for item in node.items]
        else:
            pick = position(self.integer(node), length)
        self._truncated_at = before
        return pick

    def _physical(self, node: Name) -> Reference:
        qubit = whole_number(node.name[1:])
        if qubit >= MAX_QUBITS:
            raise LimitFault(f"{quoted(node.name)} is past the limit of {MAX_QUBITS:,} qubits")
        return Reference(QUBIT, (qubit,))

    def _indexed(self, node: Index) -> Reference | Value:
        base, selectors = self.meaning(node.base), node.selectors
        if isinstance(base, Reference):
            if len(base.shape) == len(selectors) == 1:
                pick = self.pick(selectors[0], base.shape[0])
                return (
                    Reference(base.type, (base.cells[pick],))
                    if isinstance(pick, int)
                    else select(base, [pick])
                )
            if len(selectors) <= len(base.shape):
                return select(base, list(map(self.pick, selectors, base.shape)))
            if base.shape or base.type in (QUBIT, BIT):
                whole = counted(len(base.shape), "dimension") if base.shape else f"a single {base.type.kind}"
                raise Fault(f"too many indices for {whole}")
            base = self.load(base, node.at)
        word = as_word(base)
        places = self.bit_places(node, word)
        return Word("bit", len(places), sum((word.value >> place & 1) << i for i, place in enumerate(places)))

    def bit_places(self, node: Index, word: Word) -> list[int]:
        if len(node.selectors) > 1:
            raise Fault("the bits of a number take one index")
        pick = self.pick(node.selectors[0], word.width)
        return [pick] if isinstance(pick, int) else list(pick)

    def _binary(self, node: Binary) -> Reference | Value:
        chain = [node]  # a long sum leans to the left, and must not count as nesting
        while isinstance(chain[-1].left, Binary):
            chain.append(chain[-1].left)
        result = self.meaning(chain[-1].left)
        for link in reversed(chain):
            try:
                result = self._combine(result, link)
            except Fault as fault:
                fault.place_at(link.at)
                raise
        return result

    def _combine(self, first: Reference | Value, node: Binary) -> Reference | Value:
        symbol = node.operator
        if symbol == "++":
            second = self.meaning(node.right)
            if not (isinstance(first, Reference) and isinstance(second, Reference)):
                raise Fault("`++` joins only registers or arrays")
            return concatenate([first, second])
        left = self.load(first, node.left.at) if isinstance(first, Reference) else first
        if symbol in ("&&", "||"):
            return truth(left) if truth(left) == (symbol == "||") else truth(self.value(node.right))
        if symbol == "in":
            return self._is_member(left, node.right)
        right = self.value(node.right)
        result = operators.binary(symbol, left, right)
        if symbol == "/" and isinstance(result, int) and result * number(right) != number(left):
            self._truncated_at = node.at
        return result

    def _is_member(self, value: Value, of: Expression) -> bool:
        if isinstance(of, syntax.Range):
            return integer(value) in self.range(of)
        assert isinstance(of, syntax.Items)
        return any(operators.binary("==", value, self.value(item)) for item in of.items)

    def _other(self, node: Expression) -> Meaning:
        if isinstance(node, syntax.Unary):
            return operators.unary(node.operator, self.value(node.operand))
        if isinstance(node, syntax.Cast):
            return convert(self.value(node.operand), self.type(node.type))
        if isinstance(node, Call):
            routine = check_call(self.state, node)
            if not routine:
                return self._built_in(node)
            if not routine.definition.returns:
                raise Fault(f"{quoted(node.name)} returns no value")
        elif not isinstance(node, Measurement):
            raise Fault("expected one value, found a list")
        if node.at not in self.results:
            raise NeedsEffect(node)
        self.state.reads += 1
        return self.results[node.at]

    def _built_in(self, node: Call) -> Value:
        if node.name != "sizeof":
            return functions.call(node.name, [self.value(argument) for argument in node.arguments])
        array = self.meaning(node.arguments[0])
        if not isinstance(array, Reference) or not array.shape:
            raise Fault("`sizeof` needs an array or a register")
        dimension = self.integer(node.arguments[1]) if node.arguments[1:] else 0
        return array.shape[position(dimension, len(array.shape))]
