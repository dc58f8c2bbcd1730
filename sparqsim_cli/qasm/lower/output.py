"""A builder that remembers which statement gave each record."""

from array import array
from bisect import bisect_right
from collections.abc import Sequence

from sparqsim_cli.errors import Place
from sparqsim_cli.program import Block
from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.stream import RECORD
from sparqsim_cli.qasm.lower.context import Context


class Output(Builder):
    def __init__(self, context: Context, after: Builder | None = None) -> None:
        super().__init__(context.tables, context.limits, after)
        self.context = context
        self.starts = array("I")  # the first record of each statement
        self.offsets = array("I")  # and where that statement is
        self.only_counts = False
        self.fits = False  # whether all that is still to come has been counted

    def mark(self, at: int) -> None:
        """Says which statement gives the next records."""
        number = len(self.records) // RECORD.size
        if self.starts and self.starts[-1] == number:
            self.offsets[-1] = at
        else:
            self.starts.append(number)
            self.offsets.append(at)

    def measure_with_errors(self, qubit: int, bit: int, name: str) -> None:
        if noise := self.context.noise:
            noise.measure(self, qubit, bit, name)
        else:
            self.measure(qubit, bit, name)

    def add_errors(self, name: str, qubits: Sequence[int], is_gate: bool = True) -> None:
        """Those of the operation that has just been written."""
        if noise := self.context.noise:
            from sparqsim_cli.program.noise import Operation

            noise.write_errors(self, Operation(name, qubits, is_gate))

    def truncate(self, length: int) -> None:
        super().truncate(length)
        kept = bisect_right(self.starts, length)
        del self.starts[kept:], self.offsets[kept:]

    def take(self, start: int) -> Block:
        """Removes the records from number `start` on."""
        taken = Block(self.records[start * RECORD.size :], self.tables, 0)
        self.truncate(start)
        return taken

    def counter(self) -> "Output":
        """An output that goes on counting from here, and whose records nobody wants."""
        counter = Output(self.context, after=self)
        counter.only_counts = True
        return counter

    def discard(self) -> None:
        """Drops the records, which still count."""
        self.spent_elsewhere = self.spent
        del self.records[:], self.starts[:], self.offsets[:]

    def copy(self) -> "Output":
        copy = Output(self.context)
        copy.spent_elsewhere, copy.turns = self.spent_elsewhere, self.turns
        copy.records, copy.starts, copy.offsets = self.records[:], self.starts[:], self.offsets[:]
        return copy

    def block(self) -> Block:
        return Block(self.records, self.tables, self.context.layout.used["bit"], self._locate)

    def _locate(self, record: int) -> Place | None:
        statement = bisect_right(self.starts, record) - 1
        return self.context.sources.place(self.offsets[statement]) if statement >= 0 else None
