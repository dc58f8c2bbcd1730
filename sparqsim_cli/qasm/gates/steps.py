"""What a built-in gate is made of."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sparqsim_cli.program import Kind, Matrix
from sparqsim_cli.qasm.gates.matrices import IDENTITY, X, scaled


class Step(NamedTuple):
    """A record whose qubits are positions among a gate's operands."""

    kind: Kind
    matrix: Matrix
    targets: tuple[int, ...]
    literals: tuple[int, ...]


class BuiltIn:
    __slots__ = ("caveat", "parameters", "qubits", "steps")

    size = 1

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


def by_parity(even: Matrix | None, odd: Matrix) -> list[Step]:
    """On two qubits, `even` mixes 00 with 11 and `odd` mixes 01 with 10. Rows follow the first qubit."""
    parity = apply(X, 1, one(0))
    if even == odd:
        return [parity, apply(odd, 0), parity]
    return [parity, *([apply(even, 0, zero(1))] if even else []), apply(odd, 0, one(1)), parity]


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


def idle(parameters: int, qubits: int) -> BuiltIn:
    return BuiltIn(parameters, qubits, lambda *_: ())
