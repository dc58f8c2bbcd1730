"""Binding `input` variables."""

import cmath
import re

from sparqsim_cli.errors import OptionError
from sparqsim_cli.program.faults import Fault, UnboundInputFault, quoted, shown, suggestion
from sparqsim_cli.qasm.classical.values import Type, convert, number
from sparqsim_cli.qasm.lower.assignments import assign
from sparqsim_cli.qasm.lower.context import Context
from sparqsim_cli.qasm.lower.evaluator import Evaluator
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.lower.state import Reference, State
from sparqsim_cli.qasm.parse.expressions import ExpressionParser
from sparqsim_cli.qasm.parse.tokens import END, Tokens
from sparqsim_cli.qasm.syntax import Constant, Declaration, Expression, Items

_DECLARED_INPUT = re.compile(r"\binput\b[^;]*?\b([^\W\d]\w*)\s*;")
_MOST_LISTED = 20


def bind(machine: Machine, node: Declaration, storage: Reference) -> None:
    if node.name not in machine.context.inputs:
        raise _unbound(machine.context, node)
    given = machine.context.inputs[node.name]
    try:
        expression = _parsed(node, given) if isinstance(given, str) else _constant(given)
        constants = Evaluator(machine.context, State({}))
        assign(machine, storage, _folded(constants, machine.type(node.type), expression, node.at))
    except Fault as fault:
        place = machine.context.sources.place(node.at)
        text = shown(given) if isinstance(given, int) else str(given)
        raise OptionError(f"--input {node.name} cannot be {quoted(text)}: {fault.message}", place) from None


def refuse_unknown(context: Context) -> None:
    declared = context.roles["input"]
    for name in context.inputs:
        if name not in declared:
            remedy = suggestion(name, declared) or f"its inputs are: {_listed(list(declared)) or 'none'}"
            raise OptionError(
                f"--input names {quoted(name)}, which is not an input of the program", None, remedy
            )


def _constant(value: object) -> Expression:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return Items(0, tuple(map(_constant, value)))
    if isinstance(value, int) or (isinstance(value, float | complex) and cmath.isfinite(value)):
        return Constant(0, value)
    raise Fault("it is not a finite number, a list of those, or the text of an expression")


def _parsed(node: Declaration, text: str) -> Expression:
    """The text is an expression of constants, with the spellings of Python and of the counts allowed too."""
    text = text.strip().replace("[", "{").replace("]", "}").replace("True", "true").replace("False", "false")
    if node.type.kind == "bit" and text and not text.strip("01_"):
        text = f'"{text}"'
    text = re.sub(r"(?<=[0-9.])j\b", "im", text)
    parser = ExpressionParser(Tokens(text, 0), version=3)
    parser.real_numbers = node.type.kind in ("float", "angle", "complex")
    expression = parser.expression()
    if parser.tokens.kind != END:
        raise parser.tokens.mismatch("nothing more")
    return expression


def _folded(constants: Evaluator, to: Type, expression: Expression, at: int) -> Expression:
    if isinstance(expression, Items):
        return Items(at, tuple(_folded(constants, to, item, at) for item in expression.items))
    value = constants.value(expression)
    if to.kind in ("int", "uint", "bit", "bool") and number(convert(value, to)) != number(value):
        raise Fault(f"it does not fit the type `{to.kind}{f'[{to.width}]' if to.width else ''}`")
    return Constant(at, value)


def _unbound(context: Context, node: Declaration) -> Fault:
    declared = [name for source in context.sources.all for name in _DECLARED_INPUT.findall(source.code)]
    names = [name for name in dict.fromkeys([node.name, *declared]) if name not in context.inputs]
    flags = " ".join(f"--input {name}=VALUE" for name in names[:3])
    return UnboundInputFault(
        f"{'this input has' if len(names) == 1 else 'these inputs have'} no value: {_listed(names)}",
        remedy=f"add {flags}{' and so on' * (len(names) > 3)}",
    )


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + f" and {len(names) - _MOST_LISTED:,} more" * (
        len(names) > _MOST_LISTED
    )
