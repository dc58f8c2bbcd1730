"""What the readers of statements that hold other statements need from the parser."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.qasm.parse.expressions import ExpressionParser
from sparqsim_cli.qasm.parse.tokens import END, Tokens
from sparqsim_cli.qasm.syntax import Body, Expression, Statement

if TYPE_CHECKING:
    from openqasm3 import ast


class BlockParser(ExpressionParser, ABC):
    def __init__(self, tokens: Tokens, version: int) -> None:
        super().__init__(tokens, version)
        self.fragments: dict[str, ast.Program] = {}  # what the package made of each text that it was given

    @abstractmethod
    def statement(self) -> Statement: ...

    @abstractmethod
    def value(self) -> Expression:
        """An expression or a measurement."""

    def block(self) -> Body:
        """The statements up to the brace that closes the one just taken."""
        tokens = self.tokens
        opener = tokens.after_taken - 1
        body = []
        while not tokens.accept("}"):
            if tokens.kind == END:
                raise Fault("this `{` is never closed", opener)
            body.append(self.statement())
        return tuple(body)

    def in_parentheses(self) -> Expression:
        self.tokens.expect("(")
        inner = self.expression()
        self.tokens.expect(")")
        return inner
