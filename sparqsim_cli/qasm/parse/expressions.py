"""Expressions and operands, by precedence climbing."""

import re
from collections.abc import Callable
from typing import TypeVar

from sparqsim_cli.program.faults import quoted
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.classical.values import NANOSECONDS, Value, Word, whole_number
from sparqsim_cli.qasm.parse.tokens import NAME, NUMBER, STRING, Mismatch, Tokens
from sparqsim_cli.qasm.syntax import Expression

Item = TypeVar("Item")

SCALAR_TYPES = frozenset(("bit", "bool", "int", "uint", "float", "angle"))

_LOOSEST_FIRST = ("++", "||", "&&", "|", "^", "&", "== !=", "< <= > >= in", "<< >>", "+ -", "* / %", "", "**")
_PRECEDENCE = {word: level for level, words in enumerate(_LOOSEST_FIRST, 1) for word in words.split()}
_UNARY = _LOOSEST_FIRST.index("") + 1
_SIGN_ALONE = re.compile(r"[-+]\s*[,)]")
_LEFT_TO_THE_PACKAGE = frozenset(("complex", "array", "duration", "stretch", "durationof", "measure"))


class ExpressionParser:
    def __init__(self, tokens: Tokens, version: int) -> None:
        self.tokens = tokens
        self.version = version
        self.real_numbers = False  # then `^` is a power too, as in a gate's arguments in version 2

    def expression(self, loosest: int = 1) -> Expression:
        tokens = self.tokens
        left: Expression
        if tokens.word in ("-", "+", "!", "~"):
            left = syntax.Unary(tokens.at, tokens.take(), self.expression(_UNARY))
        else:
            left = self._indexed(self._primary())
        while tokens.word in _PRECEDENCE:
            at, operator = tokens.at, "**" if self.real_numbers and tokens.word == "^" else tokens.word
            level = _PRECEDENCE[operator]
            if level < loosest:
                break
            tokens.take()
            right = self.expression(level + (operator != "**")) if operator != "in" else self._set()
            left = syntax.Binary(at, operator, left, right)
        return left

    def gate_arguments(self) -> tuple[Expression, ...]:
        self.real_numbers = self.version == 2
        arguments = self.listed(self._gate_argument, ")")
        self.real_numbers = False
        return arguments

    def _gate_argument(self) -> Expression:
        tokens = self.tokens
        if tokens.word in "+-" and tokens.match(_SIGN_ALONE):  # part of a label, as in `initialize(+,r)`
            return syntax.Name(tokens.at, tokens.take())
        return self.expression()

    def _set(self) -> Expression:
        tokens = self.tokens
        at = tokens.at
        if tokens.accept("{"):
            return syntax.Items(at, self.listed(self.expression, "}"))
        if tokens.accept("[") and isinstance(span := self._selector(), syntax.Range):
            tokens.expect("]")
            return span
        raise Mismatch("`in` takes a set such as `{0, 3}`, or a range such as `[0:3]`", at)

    def operand(self) -> Expression:
        tokens = self.tokens
        if tokens.kind != NAME:
            raise tokens.mismatch("the name of a register")
        return self._indexed(syntax.Name(tokens.at, tokens.take()))

    def size(self) -> Expression | None:
        if not self.tokens.accept("["):
            return None
        size = self.expression()
        self.tokens.expect("]")
        return size

    def listed(self, item: Callable[[], Item], closer: str) -> tuple[Item, ...]:
        """Items between commas, and the symbol that ends them."""
        tokens = self.tokens
        items = []
        while tokens.word != closer:
            items.append(item())
            if tokens.word != ",":
                break
            tokens.take()
        tokens.expect(closer)
        return tuple(items)

    def _primary(self) -> Expression:
        tokens = self.tokens
        at = tokens.at
        if tokens.kind == NUMBER:
            return syntax.Constant(at, self._number(tokens.take(), at))
        if tokens.kind == NAME:
            return self._named(at, tokens.take())
        if tokens.accept("("):
            inner = self.expression()
            tokens.expect(")")
            return inner
        if tokens.accept("{"):
            return syntax.Items(at, self.listed(self.expression, "}"))
        digits = tokens.word[1:-1].replace("_", "")
        if tokens.kind == STRING and digits and not digits.strip("01"):
            tokens.take()
            return syntax.Constant(at, Word("bit", len(digits), int(digits, 2)))
        raise tokens.mismatch("a value")

    def _named(self, at: int, name: str) -> Expression:
        tokens = self.tokens
        if self.version == 3:
            if name in ("true", "false"):
                return syntax.Constant(at, name == "true")
            if name in _LEFT_TO_THE_PACKAGE:
                raise Mismatch(f"expected a value, found `{name}`", at)
            if name in SCALAR_TYPES:
                type_name = syntax.TypeName(name, self.size())
                tokens.expect("(")
                operand = self.expression()
                tokens.expect(")")
                return syntax.Cast(at, type_name, operand)
        if tokens.accept("("):
            return syntax.Call(at, name, self.listed(self.expression, ")"))
        return syntax.Name(at, name)

    def _indexed(self, base: Expression) -> Expression:
        tokens = self.tokens
        while tokens.word == "[":
            tokens.take()
            if tokens.word == "]":
                raise tokens.mismatch("an index")
            base = syntax.Index(base.at, base, self.listed(self._selector, "]"))
        return base

    def _selector(self) -> Expression:
        tokens = self.tokens
        at = tokens.at
        first = None if tokens.word == ":" else self.expression()
        if first and tokens.word != ":":
            return first
        tokens.take()
        second = None if tokens.word in (":", ",", "]") else self.expression()
        if tokens.accept(":"):
            return syntax.Range(at, first, second, self.expression())
        return syntax.Range(at, first, None, second)

    def _number(self, text: str, at: int) -> Value:
        try:
            if text.isdecimal() and not self.real_numbers:
                return whole_number(text)
            if text.endswith(("im", "j")):  # Qiskit writes Python's
                return float(text.removesuffix("im").removesuffix("j")) * 1j
            if text[:2].lower() in ("0x", "0o", "0b") and self.version == 3:
                return int(text, 0)
            if text[-1] in "st" and self.version == 3:
                digits = text.rstrip("dtnuµ\u03bcms")
                return float(digits) * NANOSECONDS[text[len(digits) :]]
            if "_" not in text:
                return float(text)
        except (ValueError, KeyError):
            pass
        raise Mismatch(f"{quoted(text)} is not a number", at, "a product needs its `*`, as in `2*pi`")
