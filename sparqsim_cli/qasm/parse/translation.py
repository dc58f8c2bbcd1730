"""From the tree of the `openqasm3` package to ours."""

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any

from openqasm3 import ast

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.classical.values import NANOSECONDS, Word
from sparqsim_cli.qasm.syntax import Body, Expression, Statement

UNTYPED_LOOP_VARIABLE = "stretch"
"""Is written in where a loop variable has no type, since no real loop has this one."""

_MOST_DIMENSIONS = 7


class Translator:
    """`offset` turns a column of the text that the package read into an offset in the source."""

    def __init__(
        self, offset: Callable[[int], int], bodies: Mapping[int, Body], values: Mapping[int, Expression]
    ) -> None:
        self._offset = offset
        self._bodies = bodies  # by the offset of their stand-ins
        self.values = values  # likewise

    def at(self, node: ast.QASMNode) -> int:
        assert node.span
        return self._offset(node.span.start_column)

    def statement(self, node: ast.QASMNode) -> Statement:
        return self._translate(_STATEMENTS, node)  # type: ignore[no-any-return]

    def expression(self, node: ast.QASMNode) -> Expression:
        return self._translate(_EXPRESSIONS, node)  # type: ignore[no-any-return]

    def _translate(
        self, rules: "Mapping[type, Callable[[Translator, int, Any], Any]]", node: ast.QASMNode
    ) -> Any:
        if type(node) not in rules:
            raise Fault("this is not supported here", self.at(node))
        return rules[type(node)](self, self.at(node), node)

    def optional(self, node: ast.QASMNode | None) -> Expression | None:
        return self.expression(node) if node else None

    def each(self, nodes: Iterable[ast.QASMNode]) -> tuple[Expression, ...]:
        return tuple(map(self.expression, nodes))

    def body(self, nodes: list[ast.Statement]) -> Body:
        if nodes and isinstance(nodes[0], ast.ExpressionStatement) and self.at(nodes[0]) in self._bodies:
            return self._bodies[self.at(nodes[0])]
        return tuple(map(self.statement, nodes))

    def type_name(self, node: ast.ClassicalType) -> syntax.TypeName:
        if not isinstance(node, ast.ArrayType | ast.ArrayReferenceType):
            kind = type(node).__name__.removesuffix("Type").lower()
            return syntax.TypeName(kind, self.optional(getattr(node, "size", None)))
        element = self.type_name(node.base_type)
        if isinstance(node.dimensions, list):
            return element._replace(dimensions=self.each(node.dimensions))
        if not (
            isinstance(node.dimensions, ast.IntegerLiteral) and 0 < node.dimensions.value <= _MOST_DIMENSIONS
        ):
            raise Fault(f"`#dim` must be a number from 1 to {_MOST_DIMENSIONS}", self.at(node))
        return element._replace(dimensions=(None,) * node.dimensions.value)

    def index(self, base: Expression, element: Any) -> Expression:
        return syntax.Index(base.at, base, self.each(element if isinstance(element, list) else [element]))

    def gate_call(self, at: int, name: str, node: Any, arguments: list[ast.Expression]) -> Statement:
        modifiers = [
            syntax.Modifier(self.at(m), m.modifier.name, self.optional(m.argument)) for m in node.modifiers
        ]
        return syntax.GateCall(at, name, tuple(modifiers), self.each(arguments), self.each(node.qubits))

    def qubits(self, at: int, name: ast.Identifier, size: ast.Expression | None) -> syntax.Declaration:
        return syntax.Declaration(at, name.name, syntax.TypeName("qubit", self.optional(size)))

    def variable(self, at: int, node: Any, role: str = "") -> syntax.Declaration:
        value = self.optional(getattr(node, "init_expression", None))
        return syntax.Declaration(at, node.identifier.name, self.type_name(node.type), value, role)


def _measurement(t: Translator, at: int, node: ast.QuantumMeasurementStatement) -> Statement:
    value = t.expression(node.measure)
    return (
        syntax.Assignment(at, t.expression(node.target), value)
        if node.target
        else syntax.Evaluation(at, value)
    )


def _subroutine(t: Translator, at: int, node: ast.SubroutineDefinition) -> Statement:
    parameters = [
        t.qubits(t.at(p), p.name, p.size)
        if isinstance(p, ast.QuantumArgument)
        else syntax.Declaration(
            t.at(p), p.name.name, t.type_name(p.type), None, p.access.name if p.access else ""
        )
        for p in node.arguments
    ]
    returns = t.type_name(node.return_type) if node.return_type else None
    return syntax.Subroutine(at, node.name.name, tuple(parameters), returns, t.body(node.body))


def _for(t: Translator, at: int, node: ast.ForInLoop) -> Statement:
    type_name, values = t.type_name(node.type), t.expression(node.set_declaration)
    if type_name.kind == UNTYPED_LOOP_VARIABLE:
        type_name = syntax.TypeName("any")
    return syntax.For(at, node.identifier.name, type_name, values, t.body(node.block))


def _names(nodes: list[ast.Identifier]) -> tuple[str, ...]:
    return tuple(node.name for node in nodes)


_EXPRESSIONS: dict[type, Callable[[Translator, int, Any], Expression]] = {
    **dict.fromkeys(
        (ast.IntegerLiteral, ast.FloatLiteral, ast.BooleanLiteral),
        lambda t, at, n: syntax.Constant(at, n.value),
    ),
    ast.ImaginaryLiteral: lambda t, at, n: syntax.Constant(at, n.value * 1j),
    ast.BitstringLiteral: lambda t, at, n: syntax.Constant(at, Word("bit", n.width, n.value)),
    ast.DurationLiteral: lambda t, at, n: syntax.Constant(at, n.value * NANOSECONDS[n.unit.name]),
    ast.DurationOf: lambda t, at, n: syntax.Constant(at, 0.0),
    ast.Identifier: lambda t, at, n: t.values.get(at) or syntax.Name(at, n.name),
    ast.UnaryExpression: lambda t, at, n: syntax.Unary(at, n.op.name, t.expression(n.expression)),
    ast.BinaryExpression: lambda t, at, n: syntax.Binary(
        at, n.op.name, t.expression(n.lhs), t.expression(n.rhs)
    ),
    ast.Concatenation: lambda t, at, n: syntax.Binary(at, "++", t.expression(n.lhs), t.expression(n.rhs)),
    ast.RangeDefinition: lambda t, at, n: syntax.Range(at, *map(t.optional, (n.start, n.step, n.end))),
    **dict.fromkeys((ast.DiscreteSet, ast.ArrayLiteral), lambda t, at, n: syntax.Items(at, t.each(n.values))),
    ast.IndexExpression: lambda t, at, n: t.index(t.expression(n.collection), n.index),
    ast.IndexedIdentifier: lambda t, at, n: reduce(t.index, n.indices, t.expression(n.name)),
    ast.FunctionCall: lambda t, at, n: syntax.Call(t.at(n.name), n.name.name, t.each(n.arguments)),
    ast.SizeOf: lambda t, at, n: syntax.Call(at, "sizeof", t.each(filter(None, (n.target, n.index)))),
    ast.Cast: lambda t, at, n: syntax.Cast(at, t.type_name(n.type), t.expression(n.argument)),
    ast.QuantumMeasurement: lambda t, at, n: syntax.Measurement(at, t.expression(n.qubit)),
}

_STATEMENTS: dict[type, Callable[[Translator, int, Any], Statement]] = {
    ast.Include: lambda t, at, n: syntax.Include(at, n.filename),
    ast.QubitDeclaration: lambda t, at, n: t.qubits(at, n.qubit, n.size),
    ast.ClassicalDeclaration: Translator.variable,
    ast.ConstantDeclaration: lambda t, at, n: t.variable(at, n, "const"),
    ast.IODeclaration: lambda t, at, n: t.variable(at, n, n.io_identifier.name),
    ast.AliasStatement: lambda t, at, n: syntax.Alias(at, n.target.name, t.expression(n.value)),
    ast.ClassicalAssignment: lambda t, at, n: syntax.assignment(
        at, t.expression(n.lvalue), n.op.name, t.expression(n.rvalue)
    ),
    ast.ExpressionStatement: lambda t, at, n: syntax.Evaluation(at, t.expression(n.expression)),
    ast.QuantumGate: lambda t, at, n: t.gate_call(at, n.name.name, n, n.arguments),
    ast.QuantumPhase: lambda t, at, n: t.gate_call(at, "gphase", n, [n.argument]),
    ast.QuantumGateDefinition: lambda t, at, n: syntax.GateDefinition(
        at, n.name.name, _names(n.arguments), _names(n.qubits), t.body(n.body)
    ),
    ast.QuantumMeasurementStatement: _measurement,
    ast.QuantumReset: lambda t, at, n: syntax.Reset(at, t.expression(n.qubits)),
    ast.QuantumBarrier: lambda t, at, n: syntax.Idle(at, t.each(n.qubits)),
    ast.DelayInstruction: lambda t, at, n: syntax.Idle(at, t.each(n.qubits), is_delay=True),
    ast.QuantumNop: lambda t, at, n: syntax.Idle(at, t.each(n.operands)),
    ast.Box: lambda t, at, n: syntax.Scope(at, t.body(n.body)),
    ast.CompoundStatement: lambda t, at, n: syntax.Scope(at, t.body(n.statements)),
    ast.BranchingStatement: lambda t, at, n: syntax.if_else(
        at, t.expression(n.condition), t.body(n.if_block), t.body(n.else_block)
    ),
    ast.ForInLoop: _for,
    ast.WhileLoop: lambda t, at, n: syntax.While(at, t.expression(n.while_condition), t.body(n.block)),
    ast.SubroutineDefinition: _subroutine,
    ast.BreakStatement: lambda t, at, n: syntax.Jump(at, "break"),
    ast.ContinueStatement: lambda t, at, n: syntax.Jump(at, "continue"),
    ast.EndStatement: lambda t, at, n: syntax.Jump(at, "end"),
    ast.ReturnStatement: lambda t, at, n: syntax.Jump(at, "return", t.optional(n.expression)),
}
