"""The records of one segment as they are written, counted against the limit on operations."""

from array import array
from bisect import bisect_right

from sparqsim_cli.errors import Place
from sparqsim_cli.program import Block, Kind
from sparqsim_cli.program.stream import RECORD
from sparqsim_cli.qasm.faults import LimitFault
from sparqsim_cli.qasm.lower.context import Context

_COPY_BYTES = 1 << 24
_MAX_RECORDS = (1 << 32) - 1  # what a TEST record can span


class Output:
    def __init__(self, context: Context, spent: int = 0) -> None:
        self.context = context
        self.records = bytearray()
        self.starts = array("I")  # the first record of each statement
        self.offsets = array("I")  # and where that statement is
        self.spent_elsewhere = spent  # in earlier segments, and on turns and calls that gave no record
        self.limit = context.limits.operations
        self.only_counts = False
        self.fits = False  # whether all that is still to come has been counted

    def __len__(self) -> int:
        return len(self.records) // RECORD.size

    @property
    def spent(self) -> int:
        return self.spent_elsewhere + len(self.records) // RECORD.size

    @property
    def room(self) -> int:
        """How long `records` may grow, in bytes."""
        return min(self.limit - self.spent_elsewhere, _MAX_RECORDS) * RECORD.size

    def reserve(self, operations: int) -> None:
        if len(self.records) + operations * RECORD.size > self.room:
            raise LimitFault(
                f"the program expands past the limit of {self.limit:,} operations",
                remedy="raise the limit with --max-operations",
            )

    def mark(self, at: int) -> None:
        """Says which statement gives the next records."""
        number = len(self.records) // RECORD.size
        if self.starts and self.starts[-1] == number:
            self.offsets[-1] = at
        else:
            self.starts.append(number)
            self.offsets.append(at)

    def add(self, kind: Kind, target: int, operand: int = 0, label: str = "") -> None:
        self.records += self.context.tables.pack(kind, target, operand, (), label)

    def open_test(self) -> int:
        """Leaves room for a TEST, whose lengths are known only later."""
        self.records += bytes(RECORD.size)
        return len(self) - 1

    def close_test(self, test: int, literals: tuple[int, ...], middle: int) -> None:
        """The records before number `middle` run if the literals hold, and those since run if not."""
        record = self.context.tables.pack(Kind.TEST, middle - test - 1, len(self) - middle, literals)
        self.records[test * RECORD.size : (test + 1) * RECORD.size] = record

    def repeat(self, start: int, times: int) -> None:
        """Appends `times` more copies of the records from number `start` on."""
        self.reserve((len(self) - start) * times)
        if once := self.records[start * RECORD.size :]:
            batch = _COPY_BYTES // len(once) + 1
            for done in range(0, times, batch):
                self.records += once * min(batch, times - done)

    def truncate(self, length: int) -> None:
        del self.records[length * RECORD.size :]
        kept = bisect_right(self.starts, length)
        del self.starts[kept:], self.offsets[kept:]

    def take(self, start: int) -> Block:
        """Removes the records from number `start` on."""
        taken = Block(self.records[start * RECORD.size :], self.context.tables, 0)
        self.truncate(start)
        return taken

    def counter(self) -> "Output":
        """An output that goes on counting from here, and whose records nobody wants."""
        counter = Output(self.context, self.spent)
        counter.only_counts = True
        return counter

    def discard(self) -> None:
        """Drops the records, which still count."""
        self.spent_elsewhere = self.spent
        del self.records[:], self.starts[:], self.offsets[:]

    def copy(self) -> "Output":
        copy = Output(self.context, self.spent_elsewhere)
        copy.records, copy.starts, copy.offsets = self.records[:], self.starts[:], self.offsets[:]
        return copy

    def block(self) -> Block:
        return Block(self.records, self.context.tables, self.context.layout.used["bit"], self._locate)

    def _locate(self, record: int) -> Place | None:
        statement = bisect_right(self.starts, record) - 1
        return self.context.sources.place(self.offsets[statement]) if statement >= 0 else None
