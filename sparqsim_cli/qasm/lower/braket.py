"""The pragmas of Amazon Braket, some of which change the circuit."""

import re

from sparqsim_cli.program.faults import Fault, LimitFault
from sparqsim_cli.program.steps import BuiltIn
from sparqsim_cli.qasm.classical.values import number
from sparqsim_cli.qasm.limits import MAX_MATRIX_QUBITS
from sparqsim_cli.qasm.lower.expansion import expand_call
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.parse.expressions import ExpressionParser
from sparqsim_cli.qasm.parse.tokens import Tokens
from sparqsim_cli.qasm.syntax import Expression, GateCall, Pragma

_SUBJECT = re.compile(r"\S+\s+braket\s*(\w*)")


def obey(machine: Machine, pragma: Pragma) -> None:
    subject = _SUBJECT.match(pragma.text)
    assert subject
    if subject[1] == "noise":
        raise Fault("noise is not supported: the simulation is exact", remedy="remove the noise pragmas")
    if subject[1] == "result":
        message = "Braket's result types are ignored; use --marginals, --expect or --amplitude"
        machine.context.warn(message, pragma.at)
    elif subject[1] == "unitary":
        tokens = Tokens(pragma.text[subject.end() :], pragma.at + subject.end())
        _apply_unitary(machine, pragma.at, ExpressionParser(tokens, version=3))


def _apply_unitary(machine: Machine, at: int, parser: ExpressionParser) -> None:
    from sparqsim_cli.program import unitaries

    def row() -> tuple[Expression, ...]:
        parser.tokens.expect("[")
        return parser.listed(parser.expression, "]")

    parser.tokens.expect("(")
    parser.tokens.expect("[")
    rows = parser.listed(row, "]")
    parser.tokens.expect(")")
    operands = parser.listed(parser.operand, "")
    if len(operands) > MAX_MATRIX_QUBITS:
        raise LimitFault(f"a matrix on {len(operands)} qubits is past the limit of {MAX_MATRIX_QUBITS}")
    size = 1 << len(operands)
    if {len(rows), *map(len, rows)} != {size}:
        raise Fault(f"a matrix on these qubits must be {size} by {size}")
    steps = unitaries.steps(
        unitaries.of_rows([[number(machine.value(entry)) for entry in row] for row in rows])
    )
    machine.output.mark(at)
    call = GateCall(at, "unitary", (), (), operands[::-1])  # Braket's first qubit is the most significant
    expand_call(machine, call, {call.name: BuiltIn(0, len(operands), lambda: steps)})
