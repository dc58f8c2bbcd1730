"""What remains to be done on a path through a circuit. Tasks never change, so paths can share them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from qiskit.circuit import (
    CASE_DEFAULT,
    BreakLoopOp,
    CircuitInstruction,
    Clbit,
    ContinueLoopOp,
    ForLoopOp,
    IfElseOp,
    Operation,
    QuantumCircuit,
    Qubit,
    Store,
    SwitchCaseOp,
    WhileLoopOp,
)
from qiskit.circuit.classical import expr, types


class Wires(NamedTuple):
    """An instruction's operands, and the places of the classical bits that its expressions may name."""

    qubits: Sequence[int]
    clbits: Sequence[int]
    places: Mapping[Clbit, int]


class Frame(NamedTuple):
    instructions: Sequence[CircuitInstruction]
    at: int
    qubits: dict[Qubit, int]
    clbits: Mapping[Clbit, int]


class Choice(NamedTuple):
    """Runs the body of the first arm whose condition holds."""

    arms: Sequence[tuple[expr.Expr, QuantumCircuit]]
    wires: Wires


class ForTurn(NamedTuple):
    loop: ForLoopOp
    turn: int
    wires: Wires


class WhileTurn(NamedTuple):
    condition: expr.Expr
    body: QuantumCircuit
    wires: Wires


class Assignment(NamedTuple):
    store: Store
    wires: Wires


class Jump(NamedTuple):
    leaves_loop: bool


class Pause(NamedTuple):
    """Ends the segment for the saves that have just been met, or to forget the state."""

    forgets: bool = False


class Preparation(NamedTuple):
    """Sets the whole state."""

    operation: Operation


Task: TypeAlias = Frame | Choice | ForTurn | WhileTurn | Assignment | Jump | Pause | Preparation


def control_task(operation: Operation, wires: Wires) -> Task | None:
    match operation:
        case IfElseOp():
            conditions = _lifted(operation.condition), expr.lift(True)
            return Choice(list(zip(conditions, operation.blocks, strict=False)), wires)
        case SwitchCaseOp():
            target = expr.lift(operation.target)
            return Choice(
                [(_is_among(target, values), body) for values, body in operation.cases_specifier()], wires
            )
        case WhileLoopOp():
            return WhileTurn(_lifted(operation.condition), operation.blocks[0], wires)
        case ForLoopOp():
            return ForTurn(operation, 0, wires)
        case Store():
            return Assignment(operation, wires)
        case BreakLoopOp() | ContinueLoopOp():
            return Jump(isinstance(operation, BreakLoopOp))
    return None


def _lifted(condition: object) -> expr.Expr:
    return expr.lift_legacy_condition(condition) if isinstance(condition, tuple) else condition


def _is_among(target: expr.Expr, values: Sequence[object]) -> expr.Expr:
    if CASE_DEFAULT in values:
        return expr.lift(True)
    if len(values) > 1:
        half = len(values) // 2
        return expr.logic_or(_is_among(target, values[:half]), _is_among(target, values[half:]))
    return expr.equal(target, bool(values[0]) if target.type.kind is types.Bool else values[0])
