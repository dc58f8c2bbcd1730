"""The pragmas of Amazon Braket, some of which change the circuit."""

import re
from collections.abc import Sequence
from functools import lru_cache

from sparqsim_cli.program import Channel, kraus_channel
from sparqsim_cli.program.channels import MAX_KRAUS_QUBITS
from sparqsim_cli.program.faults import Fault, LimitFault, counted, quoted, suggestion
from sparqsim_cli.program.steps import BuiltIn
from sparqsim_cli.qasm.classical.values import number
from sparqsim_cli.qasm.gates.braket_noise import CHANNELS, named_channel
from sparqsim_cli.qasm.limits import MAX_MATRIX_QUBITS
from sparqsim_cli.qasm.lower.expansion import broadcast, expand_call
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.parse.expressions import ExpressionParser
from sparqsim_cli.qasm.parse.tokens import Tokens
from sparqsim_cli.qasm.syntax import Expression, GateCall, Pragma

Written = tuple[tuple[Expression, ...], ...]
Rows = tuple[tuple[complex, ...], ...]

_SUBJECT = re.compile(r"\S+\s+braket\s*(\w*)")


def obey(machine: Machine, pragma: Pragma) -> None:
    subject = _SUBJECT.match(pragma.text)
    assert subject
    if subject[1] == "result":
        message = "Braket's result types are ignored; use --marginals, --expect or --amplitude"
        machine.context.warn(message, pragma.at)
    elif subject[1] in ("unitary", "noise"):
        tokens = Tokens(pragma.text[subject.end() :], pragma.at + subject.end())
        apply = _apply_unitary if subject[1] == "unitary" else _apply_noise
        apply(machine, pragma.at, ExpressionParser(tokens, version=3))


def _apply_unitary(machine: Machine, at: int, parser: ExpressionParser) -> None:
    from sparqsim_cli.program import unitaries

    parser.tokens.expect("(")
    written = _matrix(parser)
    parser.tokens.expect(")")
    operands = _operands(parser)
    steps = unitaries.steps(unitaries.of_rows(_evaluated(machine, written, len(operands), MAX_MATRIX_QUBITS)))
    machine.output.mark(at)
    call = GateCall(at, "unitary", (), (), operands)
    expand_call(machine, call, {call.name: BuiltIn(0, len(operands), lambda: steps)})


def _apply_noise(machine: Machine, at: int, parser: ExpressionParser) -> None:
    name = parser.tokens.name()
    if name != "kraus" and name not in CHANNELS:
        known = [*CHANNELS, "kraus"]
        remedy = suggestion(name, known) or f"Braket's are {', '.join(known)}"
        raise Fault(f"unknown noise channel {quoted(name)}", remedy=remedy)
    parser.tokens.expect("(")
    if name == "kraus":
        matrices, operands = parser.listed(lambda: _matrix(parser), ")"), _operands(parser)
        channel = _kraus(
            tuple(_evaluated(machine, each, len(operands), MAX_KRAUS_QUBITS) for each in matrices)
        )
    else:
        arguments, operands = parser.listed(parser.expression, ")"), _operands(parser)
        _require_count(name, arguments, CHANNELS[name].parameters, "parameter")
        _require_count(name, operands, CHANNELS[name].qubits, "qubit")
        channel = named_channel(name, tuple(map(machine.angle, arguments)))
    rows = broadcast(machine, operands)
    machine.output.mark(at)
    machine.output.reserve(len(rows))
    for qubits in () if channel.is_identity else rows:
        machine.output.channel(channel, qubits)


def _require_count(name: str, given: Sequence[Expression], wanted: int, noun: str) -> None:
    if len(given) != wanted:
        raise Fault(f"`{name}` takes {counted(wanted, noun)}, but is given {len(given)}")


@lru_cache(maxsize=64)
def _kraus(operators: tuple[Rows, ...]) -> Channel:
    return kraus_channel(operators)


def _operands(parser: ExpressionParser) -> tuple[Expression, ...]:
    """Reversed, since Braket's first qubit is the most significant."""
    return parser.listed(parser.operand, "")[::-1]


def _matrix(parser: ExpressionParser) -> Written:
    def row() -> tuple[Expression, ...]:
        parser.tokens.expect("[")
        return parser.listed(parser.expression, "]")

    parser.tokens.expect("[")
    return parser.listed(row, "]")


def _evaluated(machine: Machine, written: Written, qubits: int, most_qubits: int) -> Rows:
    if qubits > most_qubits:
        raise LimitFault(f"a matrix on {qubits} qubits is past the limit of {most_qubits}")
    if {len(written), *map(len, written)} != {size := 1 << qubits}:
        raise Fault(f"a matrix on these qubits must be {size} by {size}")
    return tuple(tuple(number(machine.value(entry)) for entry in row) for row in written)
