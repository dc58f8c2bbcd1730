"""The syntax tree that both parsers build. `at` is a node's offset among all the program's sources."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from sparqsim_cli.qasm.classical.values import Value


class Constant(NamedTuple):
    at: int
    value: Value


class Name(NamedTuple):
    at: int
    name: str


class Unary(NamedTuple):
    at: int
    operator: str
    operand: "Expression"


class Binary(NamedTuple):
    at: int
    operator: str
    left: "Expression"
    right: "Expression"


class Range(NamedTuple):
    """Both ends are included."""

    at: int
    first: "Expression | None"
    step: "Expression | None"
    last: "Expression | None"


class Items(NamedTuple):
    """A list in braces: an index set, a loop's values or an array's."""

    at: int
    items: "tuple[Expression, ...]"


class Index(NamedTuple):
    at: int
    base: "Expression"
    selectors: "tuple[Expression, ...]"


class Call(NamedTuple):
    at: int
    name: str
    arguments: "tuple[Expression, ...]"


class TypeName(NamedTuple):
    kind: str
    size: "Expression | None" = None
    dimensions: "tuple[Expression | None, ...]" = ()
    """Of an array. A subroutine's parameter may leave their lengths open."""


class Cast(NamedTuple):
    at: int
    type: TypeName
    operand: "Expression"


class Measurement(NamedTuple):
    at: int
    qubits: "Expression"
    word: str = "measure"


Expression: TypeAlias = Constant | Name | Unary | Binary | Range | Items | Index | Call | Cast | Measurement


class Declaration(NamedTuple):
    at: int
    name: str
    type: TypeName
    value: Expression | None = None
    role: str = ""
    """`const`, `input` or `output`; for a subroutine's array, `readonly` or `mutable`."""


class Alias(NamedTuple):
    at: int
    name: str
    value: Expression


class Assignment(NamedTuple):
    at: int
    target: Expression
    value: Expression


class Evaluation(NamedTuple):
    """An expression whose value is dropped."""

    at: int
    value: Expression


class Modifier(NamedTuple):
    at: int
    word: str
    argument: Expression | None


class GateCall(NamedTuple):
    at: int
    name: str
    modifiers: tuple[Modifier, ...]
    arguments: tuple[Expression, ...]
    operands: tuple[Expression, ...]


class Reset(NamedTuple):
    at: int
    qubits: Expression


class Idle(NamedTuple):
    """A statement with no effect on the state, such as a barrier or a delay."""

    at: int
    operands: tuple[Expression, ...] = ()
    is_delay: bool = False


class GateDefinition(NamedTuple):
    at: int
    name: str
    parameters: tuple[str, ...]
    qubits: tuple[str, ...]
    body: "Body | None"
    """None for an opaque gate."""


class Subroutine(NamedTuple):
    at: int
    name: str
    parameters: tuple[Declaration, ...]
    returns: TypeName | None
    body: "Body"


class Include(NamedTuple):
    at: int
    file: str


class Pragma(NamedTuple):
    at: int
    text: str


class Scope(NamedTuple):
    at: int
    body: "Body"


class Arm(NamedTuple):
    condition: Expression
    body: "Body"


class Choice(NamedTuple):
    """An `if` with its `else if`s, or a `switch`: the first arm that holds is run."""

    at: int
    arms: tuple[Arm, ...]
    otherwise: "Body"


class For(NamedTuple):
    at: int
    name: str
    type: TypeName
    values: Expression
    body: "Body"


class While(NamedTuple):
    at: int
    condition: Expression
    body: "Body"


class Jump(NamedTuple):
    at: int
    word: str
    """`break`, `continue`, `return` or `end`."""
    value: Expression | None = None


Statement: TypeAlias = (
    Declaration
    | Alias
    | Assignment
    | Evaluation
    | GateCall
    | Reset
    | Idle
    | GateDefinition
    | Subroutine
    | Include
    | Pragma
    | Scope
    | Choice
    | For
    | While
    | Jump
)
Body: TypeAlias = tuple[Statement, ...]


def if_else(at: int, condition: Expression, body: Body, otherwise: Body) -> Choice:
    if len(otherwise) == 1 and isinstance(rest := otherwise[0], Choice):
        return Choice(at, (Arm(condition, body), *rest.arms), rest.otherwise)
    return Choice(at, (Arm(condition, body),), otherwise)


def is_among(subject: Expression, values: Sequence[Expression]) -> Expression:
    tests: list[Expression] = [Binary(value.at, "==", subject, value) for value in values]
    return reduce(lambda left, right: Binary(right.at, "||", left, right), tests)


def assignment(at: int, target: Expression, operator: str, value: Expression) -> Assignment:
    """Spells `a += b` as `a = a + b`."""
    return Assignment(at, target, value if operator == "=" else Binary(at, operator[:-1], target, value))


def walk(root: tuple[object, ...]) -> Iterator[tuple[object, ...]]:
    """A node or a tuple of nodes and everything below it, in the order of the text."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += [part for part in reversed(node) if isinstance(part, tuple)]


def root_name(target: Expression) -> str:
    """The variable that an assignment's target is part of."""
    while isinstance(target, Index):
        target = target.base
    return target.name if isinstance(target, Name) else ""
