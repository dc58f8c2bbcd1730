"""Quantum channels, with their Kraus operators written as the engine applies them."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.matrices import PAULIS
from sparqsim_cli.program.steps import Operator, Step, apply, pack_steps
from sparqsim_cli.program.stream import OPERATOR, RECORD, Tables

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

MAX_KRAUS_QUBITS = 6
"""Of a channel that is no mixture of unitaries, since each operator's effect has 4^n coefficients."""

TRACE_TOLERANCE = 1e-5
"""How far probabilities may be from adding up to 1. Qiskit allows as much, for numbers that were typed in."""


class Channel:
    """Operators that preserve the trace. Those with the same steps become one."""

    __slots__ = ("operators", "qubits")

    def __init__(self, qubits: int, operators: Iterable[Operator]) -> None:
        merged: dict[tuple[Step, ...], Operator] = {}
        for operator in operators:
            if same := merged.get(operator.steps):
                operator = same.times(1 + operator.weight / same.weight)
            merged[operator.steps] = operator
        self.qubits = qubits
        self.operators = sorted(merged.values(), key=lambda operator: -operator.floor)

    @property
    def is_identity(self) -> bool:
        return not any(operator.steps for operator in self.operators)

    def kraus(self) -> "list[NDArray[np.complex128]]":
        """Each up to a phase. Qubit 0 is the lowest bit of an index."""
        from sparqsim_cli.program.unitaries import of_steps

        return [math.sqrt(each.weight) * of_steps(each.steps, self.qubits) for each in self.operators]

    def pack_into(self, tables: Tables) -> None:
        tables.channels.extend((self.qubits, len(tables.operators) // OPERATOR.size, len(self.operators)))
        for weight, floor, steps, effect in self.operators:
            first = len(tables.operator_records) // RECORD.size
            tables.operators += OPERATOR.pack(weight, floor, first, len(steps), len(tables.effects))
            tables.operator_records += pack_steps(tables, steps, range(self.qubits), (), "")
            tables.effects.extend(effect)


def pauli_channel(terms: Mapping[str, float]) -> Channel:
    """From the probability of each product, such as `"XIZ"`. Letter i is on the channel's qubit i."""
    widths = set(map(len, terms))
    if len(widths) != 1 or any(product.strip("IXYZ") for product in terms):
        raise Fault("a Pauli channel takes strings of I, X, Y and Z that have one length")
    operators = []
    for product, chance in zip(terms, normalised(terms.values()), strict=True):
        if chance:
            steps = [apply(PAULIS[letter], qubit) for qubit, letter in enumerate(product) if letter != "I"]
            operators.append(Operator(chance, chance, tuple(steps)))
    return Channel(widths.pop(), operators)


def kraus_channel(operators: "Iterable[ArrayLike]") -> Channel:
    """From square matrices. The channel's qubit 0 is the lowest bit of an index."""
    from sparqsim_cli.program import kraus

    matrices = kraus.trace_preserving(operators, TRACE_TOLERANCE)
    return Channel(len(matrices[0]).bit_length() - 1, filter(None, map(kraus.operator_of, matrices)))


def normalised(chances: Iterable[float]) -> list[float]:
    """Probabilities that add up to 1, from some that do but for rounding."""
    chances = list(chances)
    for chance in chances:
        if not -1e-8 <= chance <= 1 + TRACE_TOLERANCE:
            raise Fault(f"a probability must be from 0 to 1, not {chance}")
    total = math.fsum(max(chance, 0) for chance in chances)
    if abs(total - 1) > TRACE_TOLERANCE:
        raise Fault(f"the probabilities add up to {total:.9g}, not 1, so they do not preserve the trace")
    return [max(chance, 0) / total for chance in chances]
