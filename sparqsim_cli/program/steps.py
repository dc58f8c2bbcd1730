"""What a built-in gate or a channel's operator is made of."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sparqsim_cli.program.matrices import IDENTITY, X, adjoint, scaled
from sparqsim_cli.program.stream import Entries, Kind, Matrix, Tables


class Step(NamedTuple):
    """A record whose qubits are positions among a gate's operands."""

    kind: Kind
    matrix: Matrix | Entries
    targets: tuple[int, ...]
    literals: tuple[int, ...]


class Operator(NamedTuple):
    """A Kraus operator: the root of `weight` times its steps, up to a phase. See `sq_operator`."""

    weight: float
    floor: float
    steps: tuple[Step, ...]
    effect: tuple[float, ...] = ()

    def times(self, factor: float) -> "Operator":
        """With its probability scaled."""
        effect = tuple(factor * coefficient for coefficient in self.effect)
        return Operator(factor * self.weight, factor * self.floor, self.steps, effect)


class BuiltIn:
    __slots__ = ("caveat", "parameters", "qubits", "steps")

    size = 1
    is_unitary = True

    def __init__(
        self, parameters: int, qubits: int, steps: Callable[..., Sequence[Step]], caveat: str | None = None
    ) -> None:
        self.parameters = parameters
        self.qubits = qubits
        self.steps = steps
        self.caveat = caveat  # a warning for wherever the gate's global phase shows


def one(position: int) -> int:
    return 2 * position + 1


def zero(position: int) -> int:
    return 2 * position


def apply(matrix: Matrix, target: int, *literals: int) -> Step:
    return Step(Kind.GATE, matrix, (target,), literals)


def swap(first: int, second: int, *literals: int) -> Step:
    return Step(Kind.SWAP, IDENTITY, (first, second), literals)


def multiply(factor: complex, *literals: int) -> Step:
    return Step(Kind.PHASE, scaled(factor, IDENTITY), (), literals)


def damp(factor: float, *literals: int) -> Step:
    return Step(Kind.DAMP, scaled(factor, IDENTITY), (), literals)


def moved(steps: Iterable[Step], positions: Sequence[int]) -> list[Step]:
    """With `positions[i]` in place of each i."""
    return [
        Step(
            kind,
            matrix,
            tuple(positions[target] for target in targets),
            tuple(2 * positions[literal >> 1] + (literal & 1) for literal in literals),
        )
        for kind, matrix, targets, literals in steps
    ]


def by_parity(even: Matrix | None, odd: Matrix | None) -> list[Step]:
    """On two qubits, `even` mixes 00 with 11 and `odd` mixes 01 with 10. Rows follow the first qubit."""
    parity = apply(X, 1, one(0))
    mixes = [apply(matrix, 0, literal) for matrix, literal in ((even, zero(1)), (odd, one(1))) if matrix]
    return [parity, *mixes, parity]


def on_both_parities(matrix: Matrix) -> list[Step]:
    parity = apply(X, 1, one(0))
    return [parity, apply(matrix, 0), parity]


def pack_steps(
    tables: Tables, steps: Iterable[Step], qubits: Sequence[int], controls: tuple[int, ...], label: str
) -> bytes:
    """The records of one gate on these qubits, where the literals `controls` hold."""
    records = []
    for kind, matrix, targets, own in steps:
        literals = controls + tuple([2 * qubits[x >> 1] + (x & 1) for x in own]) if own else controls
        if isinstance(matrix, bytes):
            target, operand = len(targets), tables.entries_number(matrix)
            literals = (*[2 * qubits[position] + 1 for position in targets], *literals)
        else:
            target = qubits[targets[0]] if targets else 0
            operand = qubits[targets[1]] if kind is Kind.SWAP else tables.matrix_number(matrix)
        records.append(tables.pack(kind, target, operand, literals, label))
        label = ""
    return b"".join(records)


def inverted(steps: Sequence[Step]) -> list[Step]:
    return [step._replace(matrix=_adjoint_of(step)) for step in reversed(steps)]


def _adjoint_of(step: Step) -> Matrix | Entries:
    if not isinstance(step.matrix, bytes):
        return adjoint(step.matrix)
    import numpy as np

    return np.frombuffer(step.matrix, np.complex128).reshape(1 << len(step.targets), -1).conj().T.tobytes()


def rotation(
    parameters: int, matrix: Callable[..., Matrix], controls: int = 0, caveat: str | None = None
) -> BuiltIn:
    """A matrix on the last operand, where all the others are 1."""
    literals = tuple(map(one, range(controls)))
    return BuiltIn(
        parameters, controls + 1, lambda *angles: (apply(matrix(*angles), controls, *literals),), caveat
    )


def fixed(matrix: Matrix, controls: int = 0) -> BuiltIn:
    return rotation(0, lambda: matrix, controls)


def sequence(qubits: int, *steps: Step) -> BuiltIn:
    return BuiltIn(0, qubits, lambda: steps)


def controlled(gate: BuiltIn, controls: int, ancillas: int = 0) -> BuiltIn:
    """The controls come before the gate's own operands, and the ancillas, which it leaves alone, after."""
    literals = tuple(map(one, range(controls)))

    def steps(*angles: float) -> list[Step]:
        return [
            Step(
                kind,
                matrix,
                tuple(target + controls for target in targets),
                literals + tuple(literal + 2 * controls for literal in own),
            )
            for kind, matrix, targets, own in gate.steps(*angles)
        ]

    return BuiltIn(gate.parameters, controls + gate.qubits + ancillas, steps)


def idle(parameters: int, qubits: int) -> BuiltIn:
    return BuiltIn(parameters, qubits, lambda *_: ())
