"""The records of one segment as a reader writes them, counted against the limits."""

from collections.abc import Iterable, Sequence

from sparqsim_cli.program.channels import Channel
from sparqsim_cli.program.faults import LimitFault
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.program.stream import LABEL_SHIFT, RECORD, Kind, Literal, Tables

_KIND_MASK = (1 << LABEL_SHIFT) - 1
_COPY_BYTES = 1 << 24
_MAX_RECORDS = (1 << 32) - 1  # what a TEST record can span


class Builder:
    """A reader packs its gates into `records` itself, and has the methods write all else."""

    def __init__(self, tables: Tables, limits: Limits, after: "Builder | None" = None) -> None:
        """The counts go on from those of `after`, the segment before."""
        self.tables = tables
        self.limits = limits
        self.records = bytearray()
        self.spent_elsewhere: int = 0 if after is None else after.spent  # also on turns that gave no record
        self.turns: int = 0 if after is None else after.turns

    def __len__(self) -> int:
        return len(self.records) // RECORD.size

    @property
    def spent(self) -> int:
        """The operations of a shot so far."""
        return self.spent_elsewhere + len(self.records) // RECORD.size

    @property
    def room(self) -> int:
        """How long `records` may grow, in bytes."""
        return min(self.limits.operations - self.spent_elsewhere, _MAX_RECORDS) * RECORD.size

    def reserve(self, operations: int = 0) -> None:
        if len(self.records) + operations * RECORD.size > self.room:
            raise LimitFault(
                f"the program expands past the limit of {self.limits.operations:,} operations",
                remedy="raise the limit with --max-operations",
            )

    def count_turn(self) -> None:
        self.turns += 1
        if self.turns > self.limits.turns:
            raise LimitFault(
                f"loops and recursion take more than the limit of {self.limits.turns:,} turns in one shot",
                remedy="check that this can end, or raise the limit with --max-turns",
            )

    def measure(self, qubit: int, bit: int, name: str) -> None:
        self.records += self.tables.pack(Kind.MEASURE, qubit, bit, (), name)
        if name.startswith("measure_reset"):  # IBM's name for both in one
            self.reset(qubit, "")

    def reset(self, qubit: int, name: str = "reset") -> None:
        self.records += self.tables.pack(Kind.RESET, qubit, 0, (), name)

    def channel(self, channel: Channel, qubits: Sequence[int]) -> None:
        literals = tuple(2 * qubit + 1 for qubit in qubits)
        self.records += self.tables.pack(Kind.CHANNEL, 0, self.tables.channel_number(channel), literals)

    def misread(self, bit: int, chance_for_0: float, chance_for_1: float) -> None:
        self.tables.has_misreads = True
        chances = self.tables.matrix_number((chance_for_0, chance_for_1, 0, 0))
        self.records += self.tables.pack(Kind.MISREAD, chances, bit)

    def store(self, bits: Sequence[int], value: int) -> None:
        """The first bit is the least significant."""
        for place, bit in enumerate(bits):
            self.records += self.tables.pack(Kind.STORE, value >> place & 1, bit)

    def store_parity(self, bit: int, others: Iterable[int], odd: bool) -> None:
        """Stores whether the number of 1s among some other, distinct bits is odd, or else even."""
        literals = tuple(2 * other + 1 for other in sorted(others))
        self.records += self.tables.pack(Kind.STORE, not odd, bit, literals)

    def store_whether(self, bit: int, literals: tuple[Literal, ...], wanted: bool = True) -> None:
        """Stores `wanted` if the literals hold, and its opposite if not."""
        if len(literals) == 1 and literals[0] >> 1 != bit:
            self.store_parity(bit, (literals[0] >> 1,), odd=wanted == literals[0] & 1)
            return
        pack = self.tables.pack
        self.records += pack(Kind.TEST, 1, 1, literals)
        self.records += pack(Kind.STORE, wanted, bit) + pack(Kind.STORE, not wanted, bit)

    def open_test(self) -> int:
        """Leaves room for a TEST, whose lengths are known only later."""
        self.records += bytes(RECORD.size)
        return len(self) - 1

    def close_test(self, test: int, literals: tuple[Literal, ...], middle: int) -> None:
        """The records before number `middle` run if the literals hold, and those since run if not."""
        record = self.tables.pack(Kind.TEST, middle - test - 1, len(self) - middle, literals)
        self.records[test * RECORD.size : (test + 1) * RECORD.size] = record

    def gates_worth(self, start: int) -> int:
        """Of the records from number `start` on. A whole matrix counts as a gate for each of its entries."""
        records = RECORD.iter_unpack(self.records[start * RECORD.size :])
        return sum(4**target if head & _KIND_MASK == Kind.MATRIX else 1 for head, target, _, _ in records)

    def repeat(self, start: int, times: int) -> None:
        """Appends `times` more copies of the records from number `start` on."""
        self.reserve((len(self) - start) * times)
        if once := self.records[start * RECORD.size :]:
            batch = _COPY_BYTES // len(once) + 1
            for done in range(0, times, batch):
                self.records += once * min(batch, times - done)

    def truncate(self, length: int) -> None:
        del self.records[length * RECORD.size :]
