"""A short cut for the statement that fills large files, such as `rz(-0.25) q[3];`."""

import re

from sparqsim_cli.qasm.parse.tokens import Tokens
from sparqsim_cli.qasm.syntax import Constant, GateCall, Index, Name

_NUMBER = re.compile(r"-?[0-9]+\.[0-9]+(?:e[-+]?[0-9]+)?")
_OPERAND = re.compile(r"([A-Za-z_]\w*)\[([0-9]{1,9})\]")
_CALL = re.compile(
    rf"\w+(?:\((?P<numbers>{_NUMBER.pattern}(?:, ?{_NUMBER.pattern})*)\))?"
    rf" (?P<operands>{_OPERAND.pattern}(?:, ?{_OPERAND.pattern})*);"
)


def plain_call(tokens: Tokens) -> GateCall | None:
    """Takes the statement only if all its arguments and indices are plain numbers."""
    call = tokens.match(_CALL)
    if not call:
        return None
    at, name, code = tokens.at, tokens.word, call.string
    base = at - call.start()
    numbers = _NUMBER.finditer(code, *call.span("numbers")) if call["numbers"] else ()
    arguments = [Constant(base + number.start(), float(number[0])) for number in numbers]
    operands = []
    for operand in _OPERAND.finditer(code, *call.span("operands")):
        start = base + operand.start()
        operands.append(
            Index(start, Name(start, operand[1]), (Constant(base + operand.start(2), int(operand[2])),))
        )
    tokens.seek(base + call.end())
    return GateCall(at, name, (), tuple(arguments), tuple(operands))
