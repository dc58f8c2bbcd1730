"""`switch`, as the specification has it and with the colons and `break`s of C, which Qiskit can write."""

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.parse.blocks import BlockParser
from sparqsim_cli.qasm.parse.tokens import END, Mismatch
from sparqsim_cli.qasm.syntax import Body, Expression, Statement

_LABELS = ("case", "default")


def switch(parser: BlockParser, at: int) -> Statement:
    try:
        return _switch(parser, at)
    except Mismatch as mismatch:  # the package is given no `switch`
        raise Fault(mismatch.message, mismatch.at, mismatch.remedy) from None


def _switch(parser: BlockParser, at: int) -> Statement:
    tokens = parser.tokens
    tokens.take()
    subject = parser.in_parentheses()
    tokens.expect("{")
    arms: list[syntax.Arm] = []
    otherwise: Body | None = None
    seen: set[object] = set()
    while not tokens.accept("}"):
        start = tokens.at
        labels, is_default, body = _case(parser)
        for label in labels:
            if isinstance(label, syntax.Constant):
                if label.value in seen:
                    raise Fault("this value already has a case", label.at)
                seen.add(label.value)
        if not is_default:
            arms.append(syntax.Arm(syntax.is_among(subject, labels), body))
        elif otherwise is None:
            otherwise = body
        else:
            raise Fault("this `switch` already has a `default`", start)
    return syntax.Choice(at, tuple(arms), otherwise or ())


def _case(parser: BlockParser) -> tuple[list[Expression], bool, Body]:
    """The values that share a body, whether `default` does too, and the body."""
    tokens = parser.tokens
    labels: list[Expression] = []
    is_default = False
    while True:
        if tokens.accept("default"):
            is_default = True
        elif tokens.accept("case"):
            labels.append(parser.expression())
            while tokens.accept(",") and tokens.word != "{":
                labels.append(parser.expression())
        else:
            raise tokens.mismatch("`case`, `default` or `}`")
        if not tokens.accept(":"):
            tokens.expect("{")
            return labels, is_default, parser.block()
        if tokens.word not in _LABELS:
            return labels, is_default, _body_after_colon(parser)


def _body_after_colon(parser: BlockParser) -> Body:
    """Without the `break` that ends it. Any other leaves a loop, which is what Qiskit means by one."""
    tokens = parser.tokens
    body: list[Statement] = []
    while tokens.word not in (*_LABELS, "}") and tokens.kind != END:
        body.append(parser.statement())
    if len(body) == 1 and isinstance(body[0], syntax.Scope) and _is_break(body[0].body[-1:]):
        body = list(body[0].body)
    if _is_break(tuple(body[-1:])):
        body.pop()
    elif tokens.word in _LABELS:
        raise Fault("the case before this one would fall through", tokens.at, "end it with `break;`")
    return tuple(body)


def _is_break(statements: Body) -> bool:
    return any(isinstance(statement, syntax.Jump) and statement.word == "break" for statement in statements)
