"""Our own reader: all of version 2, and the statements that exporters write in version 3."""

import re
from collections.abc import Callable

from sparqsim_cli.program.faults import Fault, quoted
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.gates.families import NAMED_MEASUREMENT
from sparqsim_cli.qasm.parse.blocks import BlockParser
from sparqsim_cli.qasm.parse.expressions import SCALAR_TYPES
from sparqsim_cli.qasm.parse.plain_calls import plain_call
from sparqsim_cli.qasm.parse.switches import switch
from sparqsim_cli.qasm.parse.tokens import END, NAME, NUMBER, STRING, Mismatch, Tokens
from sparqsim_cli.qasm.source.sources import Source
from sparqsim_cli.qasm.syntax import Body, Expression, Statement

_ASSIGNMENTS = frozenset(("=", "+=", "-=", "*=", "/=", "%=", "**=", "&=", "|=", "^=", "<<=", ">>="))
_MODIFIERS = frozenset(("ctrl", "negctrl", "inv", "pow"))
_BEFORE_ARROW = re.compile(r"[^;]*->")
_MEASUREMENT = re.compile(r"measure\b|measure_\w+\s+(?!in\b)[\w$]")
_PULSE_CONTROL = "pulse calibrations (`defcalgrammar`, `defcal` and `cal`) are not supported"
_UNSUPPORTED = {
    **dict.fromkeys(("defcalgrammar", "defcal", "cal"), (_PULSE_CONTROL, "describe the gate with `gate`")),
    "extern": ("`extern` functions are not supported", "write the function with `def`"),
}
_LEFT_TO_THE_PACKAGE = frozenset(
    ("for", "while", "def", "return", "box", "nop", "array", "complex", "duration", "stretch")
)


class Parser(BlockParser):
    def __init__(self, source: Source, version: int) -> None:
        super().__init__(Tokens(source.code, source.base), version)
        self._first = self.tokens.at
        self._is_in_gate = False
        self._keywords = _VERSION_2 if version == 2 else _VERSION_3

    def statement_at(self, at: int) -> tuple[Statement | None, int]:
        """The next statement, or None at the end of the source, and the offset after it."""
        tokens = self.tokens
        if at != tokens.after_taken:
            tokens.seek(at)
        return None if tokens.kind == END else self.statement(), tokens.after_taken

    def statement(self) -> Statement:
        tokens = self.tokens
        while tokens.word == "@" and self.version == 3:
            tokens.take_line()  # an annotation
        start, word = tokens.at, tokens.word
        try:
            return self.own_statement()
        except Mismatch as mismatch:
            if not word:
                raise Fault(mismatch.message, mismatch.at) from None
            if self.version == 2:
                if word in _VERSION_3.keys() - _VERSION_2.keys() | _MODIFIERS | _LEFT_TO_THE_PACKAGE:
                    mismatch.remedy = f"`{word}` belongs to version 3: start the file with `OPENQASM 3.0;`"
                raise
            from sparqsim_cli.qasm.parse.fragments import parse_with_package

            tokens.seek(start)
            return parse_with_package(self, None if word in _LEFT_TO_THE_PACKAGE else mismatch)

    def own_statement(self) -> Statement:
        tokens = self.tokens
        at, word = tokens.at, tokens.word
        if word in self._keywords:
            return self._keywords[word](self, at)
        if word.upper() in ("OPENQASM", "INCLUDE", "QREG", "CREG", "MEASURE"):
            self._refuse_letter_case()
        if tokens.kind != NAME or (self.version == 3 and word in _LEFT_TO_THE_PACKAGE):
            raise tokens.mismatch("a statement")
        return (word not in _MODIFIERS and plain_call(tokens)) or self._call_or_assignment(at)

    def _call_or_assignment(self, at: int) -> Statement:
        tokens = self.tokens
        modifiers = []
        while tokens.word in _MODIFIERS and self.version == 3:
            modifiers.append(self._modifier())
        name = tokens.name()
        if not modifiers and (tokens.word == "[" or tokens.word in _ASSIGNMENTS):
            tokens.seek(at)
            return self._assignment(at)
        has_arguments = tokens.accept("(")
        arguments = self.gate_arguments() if has_arguments else ()
        if name.startswith("measure_") and tokens.match(_BEFORE_ARROW):
            tokens.seek(at)
            return self._measure(at)
        operands = self.listed(self.operand, ";")
        could_be_function = self.version == 3 and name != "gphase" and not self._is_in_gate
        if has_arguments and not (operands or modifiers) and could_be_function:
            return syntax.Evaluation(at, syntax.Call(at, name, arguments))
        return syntax.GateCall(at, name, tuple(modifiers), arguments, operands)

    def _refuse_letter_case(self) -> None:
        """Such a word may name a gate or a register, but not where the keyword's syntax follows."""
        tokens = self.tokens
        at, word = tokens.at, tokens.take()
        keyword = "OPENQASM" if word.upper() == "OPENQASM" else word.lower()
        if tokens.kind in (NUMBER, STRING) or (tokens.kind == NAME and "->" in tokens.take_line()):
            raise Fault(f"unknown word `{word}`", at, f"letter case matters: did you mean `{keyword}`?")
        tokens.seek(at)

    def _modifier(self) -> syntax.Modifier:
        tokens = self.tokens
        at, word = tokens.at, tokens.take()
        argument = None
        if word == "pow" or (word != "inv" and tokens.word == "("):
            argument = self.in_parentheses()
        tokens.expect("@")
        return syntax.Modifier(at, word, argument)

    def _assignment(self, at: int) -> Statement:
        target = self.operand()
        if self.tokens.word not in _ASSIGNMENTS:
            raise self.tokens.mismatch("`=`")
        return syntax.assignment(at, target, self.tokens.take(), self._assigned())

    def _assigned(self) -> Expression:
        value = self.value()
        self.tokens.expect(";")
        return value

    def value(self) -> Expression:
        tokens = self.tokens
        is_measurement = tokens.word.startswith("measure") and tokens.match(_MEASUREMENT)
        return self._measurement() if is_measurement else self.expression()

    def _measurement(self) -> syntax.Measurement:
        at, word = self.tokens.at, self.tokens.take()
        if word != "measure" and not NAMED_MEASUREMENT.fullmatch(word):
            message = f"{quoted(word)} is a calibrated measurement whose meaning is not known"
            raise Fault(message, at, "write it with gates and `measure`")
        return syntax.Measurement(at, self.operand(), word)

    def _version(self, at: int) -> Statement:
        tokens = self.tokens
        if at != self._first:
            raise Fault("the version line must come first, and only once", at)
        tokens.take()
        if tokens.kind != NUMBER:
            raise tokens.mismatch("a version number")
        tokens.take()
        tokens.expect(";")
        return syntax.Idle(at)

    def _include(self, at: int) -> Statement:
        tokens = self.tokens
        tokens.take()
        if tokens.kind != STRING:
            raise tokens.mismatch("a file name in quotation marks")
        file = tokens.take()[1:-1].replace("\\", "/")  # as Windows writes folders
        tokens.expect(";")
        return syntax.Include(at, file)

    def _register(self, at: int) -> Statement:
        kind = "qubit" if self.tokens.take() == "qreg" else "bit"
        name, size = self.tokens.name(), self.size()
        self.tokens.expect(";")
        return syntax.Declaration(at, name, syntax.TypeName(kind, size))

    def _declaration(self, at: int) -> Statement:
        tokens = self.tokens
        role = tokens.take() if tokens.word in ("const", "input", "output") else ""
        if tokens.word not in SCALAR_TYPES and (role or tokens.word != "qubit"):
            raise tokens.mismatch("a type")
        type_name = syntax.TypeName(tokens.take(), self.size())
        if type_name == ("qubit", None, ()) and tokens.word.startswith("$"):  # as IBM's compiler wants
            return syntax.Idle(at, self.listed(self.operand, ";"))
        name = tokens.name()
        if type_name.kind in ("qubit", "bit") and not type_name.size:
            type_name = type_name._replace(size=self.size())  # as in the first drafts
        if role == "const" or (tokens.word == "=" and not role and type_name.kind != "qubit"):
            tokens.expect("=")
            return syntax.Declaration(at, name, type_name, self._assigned(), role)
        tokens.expect(";")
        return syntax.Declaration(at, name, type_name, None, role)

    def _alias(self, at: int) -> Statement:
        self.tokens.take()
        name = self.tokens.name()
        self.tokens.expect("=")
        return syntax.Alias(at, name, self._assigned())

    def _gate(self, at: int) -> Statement:
        tokens = self.tokens
        opaque, name = tokens.take() == "opaque", tokens.name()
        parameters = self.listed(tokens.name, ")") if tokens.accept("(") else ()
        qubits = self.listed(tokens.name, ";" if opaque else "{")
        was_in_gate, self._is_in_gate = self._is_in_gate, True
        body = None if opaque else self.block()
        self._is_in_gate = was_in_gate
        return syntax.GateDefinition(at, name, parameters, qubits, body)

    def _measure(self, at: int) -> Statement:
        tokens = self.tokens
        measurement = self._measurement()
        if self.version == 3 and tokens.accept(";"):
            return syntax.Evaluation(at, measurement)
        tokens.expect("->")
        target = self.operand()
        tokens.expect(";")
        return syntax.Assignment(at, target, measurement)

    def _reset(self, at: int) -> Statement:
        self.tokens.take()
        qubits = self.operand()
        self.tokens.expect(";")
        return syntax.Reset(at, qubits)

    def _idle(self, at: int) -> Statement:
        is_delay = self.tokens.take() == "delay"
        if is_delay and not self.size():
            raise self.tokens.mismatch("a duration in square brackets")
        return syntax.Idle(at, self.listed(self.operand, ";"), is_delay)

    def _if(self, at: int) -> Statement:
        tokens = self.tokens
        tokens.take()
        condition = self.in_parentheses()
        body = self.block() if tokens.accept("{") else (self.statement(),)
        otherwise: Body = ()
        if self.version == 3 and tokens.accept("else"):
            otherwise = self.block() if tokens.accept("{") else (self.statement(),)
        return syntax.if_else(at, condition, body, otherwise)

    def _scope(self, at: int) -> Statement:
        self.tokens.take()
        return syntax.Scope(at, self.block())

    def _jump(self, at: int) -> Statement:
        word = self.tokens.take()
        self.tokens.expect(";")
        return syntax.Jump(at, word)

    def _pragma(self, at: int) -> Statement:
        return syntax.Pragma(at, self.tokens.take_line())

    def _empty(self, at: int) -> Statement:
        self.tokens.take()
        return syntax.Idle(at)

    def _unsupported(self, at: int) -> Statement:
        message, remedy = _UNSUPPORTED[self.tokens.word]
        raise Fault(message, at, remedy)


_VERSION_2: dict[str, Callable[[Parser, int], Statement]] = {
    "OPENQASM": Parser._version,
    "include": Parser._include,
    **dict.fromkeys(("qreg", "creg"), Parser._register),
    **dict.fromkeys(("gate", "opaque"), Parser._gate),
    "measure": Parser._measure,
    "reset": Parser._reset,
    "barrier": Parser._idle,
    "if": Parser._if,
    "#pragma": Parser._pragma,
    ";": Parser._empty,
}
_VERSION_3 = {
    **_VERSION_2,
    **dict.fromkeys(("qubit", "const", "input", "output", *SCALAR_TYPES), Parser._declaration),
    **dict.fromkeys(("break", "continue", "end"), Parser._jump),
    **dict.fromkeys(_UNSUPPORTED, Parser._unsupported),
    "let": Parser._alias,
    "switch": switch,
    "delay": Parser._idle,
    "pragma": Parser._pragma,
    "{": Parser._scope,
}
