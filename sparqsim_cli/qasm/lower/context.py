"""What all paths through a program share."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from sparqsim_cli.errors import Notice
from sparqsim_cli.program import BitRegister, Tables
from sparqsim_cli.program.faults import Fault, LimitFault, shown
from sparqsim_cli.program.limits import MAX_CLBITS, MAX_QUBITS, Limits
from sparqsim_cli.qasm.lower.cache import Cache
from sparqsim_cli.qasm.parse.statements import Parser
from sparqsim_cli.qasm.source.sources import Source, Sources
from sparqsim_cli.qasm.syntax import Declaration, Statement

if TYPE_CHECKING:
    from sparqsim_cli.program.noise import Noise, NoiseWriter

_PHYSICAL_QUBIT = re.compile(r"\$([0-9]{1,12})")

Parsed = dict[int, tuple[Statement | None, int]]
"""For an offset, the statement that follows it, if any, and the offset after that."""


class Layout:
    """The numbers of qubits and classical bits. A declaration gets the same ones on every path."""

    def __init__(self) -> None:
        self.used = {"qubit": 0, "bit": 0}
        self.physical_qubits = 0
        self.registers: dict[int, BitRegister] = {}  # by the offset of the declaration
        self.feedback_bits: dict[float, int] = {}  # by Braket's key
        self._declared: dict[int, range] = {}
        self._scratch: list[int] = []
        self._noise_bit: int | None = None

    def declared(self, at: int, kind: str, size: int) -> range:
        if at not in self._declared:
            self._declared[at] = self._fresh(kind, size)
        if len(self._declared[at]) != size:
            raise Fault("the size of a register cannot depend on a measurement")
        return self._declared[at]

    def scratch(self, start: int, size: int) -> list[int]:
        """Part of a stack of classical bits that never appear in the counts."""
        if start + size > len(self._scratch):
            self._scratch += self._fresh("bit", start + size - len(self._scratch))
        return self._scratch[start : start + size]

    def feedback_bit(self, key: float) -> int:
        if key not in self.feedback_bits:
            (self.feedback_bits[key],) = self._fresh("bit", 1)
        return self.feedback_bits[key]

    def noise_bit(self) -> int:
        if self._noise_bit is None:
            (self._noise_bit,) = self._fresh("bit", 1)
        return self._noise_bit

    def _fresh(self, kind: str, size: int) -> range:
        start, limit = self.used[kind], MAX_QUBITS if kind == "qubit" else MAX_CLBITS
        if start + size > limit:
            raise LimitFault(f"this makes {shown(start + size)} {kind}s, and the limit is {limit:,}")
        self.used[kind] += size
        return range(start, start + size)


def _noise_writer(noise: "Noise", layout: Layout) -> "NoiseWriter":
    from sparqsim_cli.program.noise import NoiseWriter

    return NoiseWriter(noise, layout.noise_bit)


class Context:
    def __init__(
        self,
        sources: Sources,
        version: int,
        parsed: Parsed,
        inputs: Mapping[str, object],
        limits: Limits,
        noise: "Noise",
    ) -> None:
        self.sources = sources
        self.version = version
        self.inputs = inputs
        self.limits = limits
        self.tables = Tables()
        self.layout = Layout()
        self.noise = _noise_writer(noise, self.layout) if noise else None
        self.expansions = Cache()
        self.notices: list[Notice] = []
        self.roles: dict[str, dict[str, Declaration]] = {
            "input": {},
            "output": {},
            "": {},
        }  # global variables
        self.spellings: dict[str, tuple[object, str]] = {}  # each one's last value as a result, and its text
        self.unguardable: set[int] = set()  # the choices that the stream's own tests cannot make
        self.loop_traits: dict[int, tuple[bool, bool]] = {}
        self.has_forked = False  # from then on each statement is met by many paths
        self._parsed = dict(parsed)
        self._parsers: dict[int, Parser] = {}

    def statement_at(self, source: Source, at: int) -> tuple[Statement | None, int]:
        """The statement that follows an offset, if any, and the offset after it."""
        if source.base not in self._parsers:
            self._parsers[source.base] = Parser(source, self.version)
            highest = max(map(int, set(_PHYSICAL_QUBIT.findall(source.code))), default=-1)
            self.layout.physical_qubits = max(self.layout.physical_qubits, min(highest + 1, MAX_QUBITS))
        found = self._parsed.get(at) or self._parsers[source.base].statement_at(at)
        if self.has_forked:
            self._parsed[at] = found
        return found

    def warn(self, message: str, at: int) -> None:
        """Each warning is given once, where it first applies."""
        if all(notice.message != message for notice in self.notices):
            self.notices.append(Notice(message, self.sources.place(at)))
