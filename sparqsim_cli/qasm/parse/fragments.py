"""Handing one statement to the `openqasm3` package.

The package reads a few hundred statements a second, so it gets as little as possible: our own reader takes
the bodies, the conditions and the assigned values, and a text that recurs is parsed once.
"""

import re
from bisect import bisect_right
from contextlib import suppress
from typing import Any

from antlr4 import CommonTokenStream, InputStream
from antlr4.error.ErrorListener import ErrorListener
from openqasm3 import ast
from openqasm3 import parser as package

from sparqsim_cli.program.faults import Fault, quoted
from sparqsim_cli.qasm.parse.blocks import BlockParser
from sparqsim_cli.qasm.parse.tokens import END, NAME, STRAY, Mismatch
from sparqsim_cli.qasm.parse.translation import UNTYPED_LOOP_VARIABLE, Translator
from sparqsim_cli.qasm.syntax import Body, Expression, Statement

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BEFORE_VALUES = ("in", "=")
_SIZE_AFTER_NAME = re.compile(r"\w+\s*\[")
_BLOCK_WORDS = ("if", "for", "while", "def", "gate", "box", "{")
# The package refuses a jump with nothing around it. Whether it is in its place is checked later.
_AROUND_JUMPS = "def _ ( ) { while ( true ) { ", " } }"


class _Fragment:
    """A statement on one line, with stand-ins for what we read, and the way back to its offsets."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self.columns = [0]
        self.offsets: list[int] = []
        self.bodies: dict[int, Body] = {}
        self.values: dict[int, Expression] = {}

    def add(self, word: str, at: int) -> None:
        self.words.append(word)
        self.offsets.append(at)
        self.columns.append(self.columns[-1] + len(word) + 1)

    def replace_last(self, word: str) -> None:
        del self.words[-1], self.columns[-1]
        self.add(word, self.offsets.pop())

    def word_number(self, column: int) -> int:
        return max(0, min(bisect_right(self.columns, column), len(self.words)) - 1)


class _RefusalError(Exception):
    def __init__(self, column: int, message: str | None = None, expected: str | None = None) -> None:
        self.column = column
        self.message = message
        self.expected = expected


class _Refuser(ErrorListener):  # type: ignore[misc]
    def syntaxError(self, reader: Any, token: Any, line: int, column: int, message: str, cause: Any) -> None:  # noqa: N802
        wanted = message.partition(" expecting ")[2] or message.removeprefix("missing ").partition(" at ")[0]
        raise _RefusalError(column, expected=wanted[1:-1] if wanted[0] == "'" == wanted[-1] else None)


def parse_with_package(parser: BlockParser, ours: Mismatch | None) -> Statement:
    """`ours` is what our own reader made of the statement, if it is of a kind that it knows."""
    fragment = _cut(parser)
    has_jumps = not {"break", "continue", "return"}.isdisjoint(fragment.words)
    before, after = _AROUND_JUMPS if has_jumps else ("", "")
    text = before + " ".join(fragment.words) + after
    try:
        if text not in parser.fragments:
            parser.fragments[text] = _parse(text)
    except _RefusalError as refusal:
        theirs = _explain(refusal, refusal.column - len(before), fragment, parser.tokens.after_taken)
        is_plainer = ours and not refusal.message and (ours.at or 0) >= (theirs.at or 0) - 1
        raise (Fault(ours.message, ours.at, ours.remedy) if ours and is_plainer else theirs) from None
    node: Any = parser.fragments[text].statements[0]
    translator = Translator(
        lambda column: fragment.offsets[fragment.word_number(column - len(before))],
        fragment.bodies,
        fragment.values,
    )
    return translator.statement(node.body[0].block[0] if has_jumps else node)


def _cut(parser: BlockParser) -> _Fragment:
    tokens, fragment = parser.tokens, _Fragment()
    has_blocks = tokens.word in _BLOCK_WORDS
    closers: list[str] = []  # of the open brackets
    open_ifs = 0
    while tokens.kind != END:
        if tokens.kind == STRAY:
            stray = tokens.mismatch("a statement")
            raise Fault(stray.message, stray.at, stray.remedy)
        word = tokens.word
        if not closers and (
            word == "switch" or (word == "{" and has_blocks and _opens_block(fragment.words))
        ):
            _take_body(parser, fragment)
            ends = True
        else:
            ends = word == ";" or (word == "}" and not closers)
            _take_word(parser, fragment)
            if word in _CLOSERS:
                closers.append(_CLOSERS[word])
            elif word in _CLOSERS.values():
                del closers[-1:]
        open_ifs += (word == "if") - (word == "else")
        if ends and "}" not in closers and not (open_ifs and tokens.word == "else"):
            break
    return fragment


def _opens_block(words: list[str]) -> bool:
    return not words or words[-1] not in _BEFORE_VALUES


def _take_body(parser: BlockParser, fragment: _Fragment) -> None:
    at = parser.tokens.at
    fragment.bodies[at] = parser.block() if parser.tokens.accept("{") else (parser.statement(),)
    fragment.add("{", at)
    fragment.add("_ ; }", at)


def _take_word(parser: BlockParser, fragment: _Fragment) -> None:
    tokens, words = parser.tokens, fragment.words
    at, word = tokens.at, tokens.take()
    fragment.add("readonly" if word == "const" and words[:1] == ["def"] else word, at)  # its earlier spelling
    if word == "for":
        _type_loop_variable(parser, fragment)
    elif word in ("qubit", "bit", "creg") and words[:1] == ["def"] and tokens.match(_SIZE_AFTER_NAME):
        _put_size_before_name(parser, fragment)
    elif word in ("=", "return"):
        _take_value(parser, fragment, ";")
    elif words[-2:] in (["if", "("], ["while", "("]):
        _take_value(parser, fragment, ")")


def _take_value(parser: BlockParser, fragment: _Fragment, closer: str) -> None:
    """If our reader can. It knows forms that the package does not, such as `in` and `++` in a declaration."""
    tokens = parser.tokens
    at = tokens.at
    with suppress(Mismatch):
        value = parser.value() if closer == ";" else parser.expression()
        if tokens.word == closer:
            fragment.values[at] = value
            fragment.add("_", at)
            return
    tokens.seek(at)


def _put_size_before_name(parser: BlockParser, fragment: _Fragment) -> None:
    """Early drafts wrote a parameter as `qubit q[2]`, and the package fails on `creg c[2]`."""
    tokens = parser.tokens
    fragment.replace_last("qubit" if fragment.words[-1] == "qubit" else "bit")
    at, name = tokens.at, tokens.take()
    while fragment.words[-1] != "]" and tokens.kind not in (STRAY, END):
        fragment.add(at=tokens.at, word=tokens.take())
    fragment.add(name, at)


def _type_loop_variable(parser: BlockParser, fragment: _Fragment) -> None:
    """Early drafts of the language wrote `for i in`, which the package refuses."""
    tokens = parser.tokens
    if tokens.kind == NAME:
        at, word = tokens.at, tokens.take()
        if tokens.word == "in":
            fragment.add(UNTYPED_LOOP_VARIABLE, at)
        fragment.add(word, at)


def _parse(text: str) -> ast.Program:
    """As `openqasm3.parse`, which would print its complaints and lose their place."""
    lexer = package.qasm3Lexer(InputStream(text))  # type: ignore[attr-defined]
    reader = package.qasm3Parser(CommonTokenStream(lexer))  # type: ignore[attr-defined]
    for recogniser in (lexer, reader):
        recogniser.removeErrorListeners()
        recogniser.addErrorListener(_Refuser())
    try:
        program: ast.Program = package.QASMNodeVisitor().visitProgram(reader.program())  # type: ignore[no-untyped-call]
    except package.QASM3ParsingError as error:
        raise _RefusalError(getattr(error, "column", 0) or 0, str(error).split(": ", 1)[-1][:100]) from None
    except (ValueError, KeyError, AttributeError):  # it cannot convert all that it parses
        raise _RefusalError(0, "this statement has a number or an operator that cannot be read") from None
    return program


def _explain(refusal: _RefusalError, column: int, fragment: _Fragment, end: int) -> Fault:
    if column >= fragment.columns[-1] - 1:
        return Fault("this statement is not complete", end, "is a `;` or a closing bracket missing?")
    number = fragment.word_number(column)
    found = quoted(fragment.words[number])
    message = f"expected `{refusal.expected}`, found {found}" if refusal.expected else f"unexpected {found}"
    return Fault(refusal.message or message, fragment.offsets[number])
