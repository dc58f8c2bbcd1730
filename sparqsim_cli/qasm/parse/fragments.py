"""Handing one statement to the `openqasm3` package.

The package reads a few hundred statements a second, so it gets as little as possible: our own reader takes
the bodies in braces, and a text that recurs is parsed once.
"""

from bisect import bisect_right
from typing import TYPE_CHECKING, Any

from antlr4 import CommonTokenStream, InputStream
from antlr4.error.ErrorListener import ErrorListener
from openqasm3 import ast
from openqasm3 import parser as package

from sparqsim_cli.qasm.faults import Fault, quoted
from sparqsim_cli.qasm.parse.tokens import END, NAME, STRAY, Mismatch
from sparqsim_cli.qasm.parse.translation import UNTYPED_LOOP_VARIABLE, Translator
from sparqsim_cli.qasm.syntax import Body, Statement

if TYPE_CHECKING:
    from sparqsim_cli.qasm.parse.statements import Parser

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BEFORE_VALUES = ("in", "=")
_BLOCK_WORDS = ("if", "for", "while", "switch", "def", "gate", "box", "{")
# The package refuses a jump with nothing around it. Whether it is in its place is checked later.
_AROUND_JUMPS = "def _ ( ) { while ( true ) { ", " } }"


class _Fragment:
    """A statement on one line, with a stand-in for each body, and the way back to its offsets."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self.columns = [0]
        self.offsets: list[int] = []
        self.bodies: dict[int, Body] = {}

    def add(self, word: str, at: int) -> None:
        self.words.append(word)
        self.offsets.append(at)
        self.columns.append(self.columns[-1] + len(word) + 1)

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


def parse_with_package(parser: "Parser", ours: Mismatch | None) -> Statement:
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
        lambda column: fragment.offsets[fragment.word_number(column - len(before))], fragment.bodies
    )
    return translator.statement(node.body[0].block[0] if has_jumps else node)


def _cut(parser: "Parser") -> _Fragment:
    tokens, fragment = parser.tokens, _Fragment()
    has_blocks = tokens.word in _BLOCK_WORDS
    closers: list[str] = []  # of the open brackets; "case" for the braces of a switch
    open_ifs = 0
    while tokens.kind != END:
        if tokens.kind == STRAY:
            stray = tokens.mismatch("a statement")
            raise Fault(stray.message, stray.at, stray.remedy)
        at, word = tokens.at, tokens.take()
        is_block = word == "{" and has_blocks and closers in ([], ["case"]) and _opens_block(fragment.words)
        fragment.add(word, at)
        if is_block and not closers and _awaits_cases(fragment.words):
            closers.append("case")
            continue
        ends = is_block or word == ";" or (word == "}" and closers in ([], ["case"]))
        if is_block:
            fragment.bodies[at] = parser.block()
            fragment.add("_ ; }", at)
        elif word in _CLOSERS:
            closers.append(_CLOSERS[word])
        elif word in _CLOSERS.values():
            del closers[-1:]
        elif word == "for":
            _type_loop_variable(parser, fragment)
        open_ifs += (word == "if") - (word == "else")
        if ends and "}" not in closers and "case" not in closers and not (open_ifs and tokens.word == "else"):
            break
    return fragment


def _opens_block(words: list[str]) -> bool:
    return not words or words[-1] not in _BEFORE_VALUES


def _awaits_cases(words: list[str]) -> bool:
    return next((word for word in words[-2::-1] if word in _BLOCK_WORDS), "") == "switch"


def _type_loop_variable(parser: "Parser", fragment: _Fragment) -> None:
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
    except (ValueError, KeyError):  # it cannot convert some literals and operators that it parses
        raise _RefusalError(0, "this statement has a number or an operator that cannot be read") from None
    return program


def _explain(refusal: _RefusalError, column: int, fragment: _Fragment, end: int) -> Fault:
    if column >= fragment.columns[-1] - 1:
        return Fault("this statement is not complete", end, "is a `;` or a closing bracket missing?")
    number = fragment.word_number(column)
    found = quoted(fragment.words[number])
    message = f"expected `{refusal.expected}`, found {found}" if refusal.expected else f"unexpected {found}"
    return Fault(refusal.message or message, fragment.offsets[number])
