"""The records of one segment as they are written, counted against the limit on operations."""

from sparqsim_cli.program import Kind, Tables
from sparqsim_cli.program.stream import RECORD
from sparqsim_cli.qiskit.convert.refusal import LimitRefusal


class Tape:
    def __init__(self, tables: Tables, limit: int, spent: int = 0) -> None:
        self.tables = tables
        self.records = bytearray()
        self.limit = limit
        self.spent_elsewhere = spent  # in earlier segments, and on the turns of loops

    def __len__(self) -> int:
        return len(self.records) // RECORD.size

    def following(self) -> "Tape":
        return Tape(self.tables, self.limit, self.spent_elsewhere + len(self))

    def reserve(self, operations: int = 0) -> None:
        if self.spent_elsewhere + len(self) + operations > self.limit:
            raise LimitRefusal(
                f"the circuit expands past the limit of {self.limit:,} operations",
                "raise the limit with --max-operations",
            )

    def add(self, kind: Kind, target: int, operand: int = 0, label: str = "") -> None:
        self.records += self.tables.pack(kind, target, operand, (), label)

    def open_test(self) -> int:
        """Leaves room for a TEST, whose lengths are known only later."""
        self.records += bytes(RECORD.size)
        return len(self) - 1

    def close_test(self, test: int, literals: tuple[int, ...], middle: int) -> None:
        """The records before number `middle` run if the literals hold, and those since run if not."""
        record = self.tables.pack(Kind.TEST, middle - test - 1, len(self) - middle, literals)
        self.records[test * RECORD.size : (test + 1) * RECORD.size] = record

    def cut(self, start: int) -> bytearray:
        """Removes the records from number `start` on."""
        removed = self.records[start * RECORD.size :]
        del self.records[start * RECORD.size :]
        return removed
