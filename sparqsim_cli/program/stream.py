"""The gate stream: packed records, as `engine_c/include/sparqsim/stream.h` reads them."""

import struct
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Protocol

from sparqsim_cli.errors import Place

Matrix = tuple[complex, complex, complex, complex]
"""A 2x2 unitary, row by row."""

Entries = bytes
"""Of a larger unitary, row by row, or of a state: complex doubles."""

Literal = int
"""A qubit or classical bit with the value that it must have: `2 * index + value`."""

RECORD = struct.Struct("=4I")
"""`kind | label << LABEL_SHIFT`, target, operand, and the offset of its literals in `Tables.literals`."""

LABEL_SHIFT = 8

_MATRIX_BYTES = 64
_MOST_REMEMBERED_BYTES = 1 << 20  # of entries; remembering them takes a second copy

OPERATOR = struct.Struct("=2d2IQ")
"""An `sq_operator`."""


class Kind(IntEnum):
    GATE = 0
    """Matrix number `operand` on qubit `target`, where the literals hold."""
    SWAP = 1
    """Exchanges qubits `target` and `operand`, where the literals hold."""
    PHASE = 2
    """Multiplies by the first entry of matrix number `operand`, where the literals hold."""
    MEASURE = 3
    """Measures qubit `target` into classical bit `operand`."""
    RESET = 4
    """Returns qubit `target` to 0."""
    TEST = 5
    """If the literals hold for the classical bits, runs the next `target` records and skips the
    `operand` records after those. Otherwise skips the former and runs the latter. Tests nest."""
    STORE = 6
    """Writes to classical bit `operand` the parity of the value `target` and of other bits, which its
    literals name in rising order with the value 1."""
    MATRIX = 7
    """A unitary on the qubits of its first `target` literals, where the other literals hold. The first qubit
    is the lowest bit of an index. It fills the matrices from number `operand` on, row by row."""
    CHANNEL = 8
    """Channel number `operand`, whose qubit i is that of literal i."""
    MISREAD = 9
    """Flips classical bit `operand` at random. The first two entries of matrix number `target` are the
    chances of that for a 0 and for a 1."""
    DAMP = 10
    """Only in a channel's operator. Multiplies by the first entry of matrix number `operand`, from 0 to 1,
    where the literals hold."""
    PREPARE = 11
    """Takes the qubits of its `target` literals, which must all be 0, to a state. Its amplitudes fill the
    matrices from number `operand` on."""


class Record(NamedTuple):
    kind: Kind
    label: int
    target: int
    operand: int
    literals: tuple[Literal, ...]


class AnyChannel(Protocol):
    """What the tables need of a `Channel`."""

    qubits: int

    def pack_into(self, tables: "Tables") -> None: ...


class Tables:
    """The matrices, literals and labels that records refer to. Each is stored once and never moves."""

    def __init__(self) -> None:
        self.matrices = array("d")
        self.literals = array("I", [0])  # each list is its length, then its items
        self.labels = [""]  # label 0 marks the second and later records of one gate
        self.channels = array("I")  # these four are the arrays of an `sq_noise`
        self.operators = bytearray()
        self.operator_records = bytearray()
        self.effects = array("d")
        self.has_misreads = False
        self._matrix_numbers: dict[Matrix | Entries, int] = {}
        self._literal_offsets: dict[tuple[Literal, ...], int] = {(): 0}
        self._label_numbers = {"": 0}
        self._channel_numbers: dict[AnyChannel, int] = {}
        self._channels: list[AnyChannel] = []

    @property
    def has_noise(self) -> bool:
        return self.has_misreads or bool(self.channels)

    def matrix_number(self, matrix: Matrix) -> int:
        number = self._matrix_numbers.get(matrix)
        if number is None:
            number = self._matrix_numbers[matrix] = len(self.matrices) // 8
            a, b, c, d = matrix
            self.matrices.extend((a.real, a.imag, b.real, b.imag, c.real, c.imag, d.real, d.imag))
        return number

    def entries_number(self, entries: Entries) -> int:
        """That of the first matrix that they fill."""
        number = fresh = len(self.matrices) // 8
        if len(entries) <= _MOST_REMEMBERED_BYTES:
            number = self._matrix_numbers.setdefault(entries, fresh)
        if number == fresh:
            self.matrices.frombytes(entries + bytes(-len(entries) % _MATRIX_BYTES))
        return number

    def literal_offset(self, literals: tuple[Literal, ...]) -> int:
        offset = self._literal_offsets.get(literals)
        if offset is None:
            offset = self._literal_offsets[literals] = len(self.literals)
            self.literals.append(len(literals))
            self.literals.extend(literals)
        return offset

    def label_number(self, label: str) -> int:
        number = self._label_numbers.get(label)
        if number is None:
            number = self._label_numbers[label] = len(self.labels)
            self.labels.append(label)
        return number

    def channel_number(self, channel: AnyChannel) -> int:
        number = self._channel_numbers.get(channel)
        if number is None:
            number = self._channel_numbers[channel] = len(self._channels)
            self._channels.append(channel)
            channel.pack_into(self)
        return number

    def channel(self, number: int) -> AnyChannel:
        return self._channels[number]

    def pack(
        self,
        kind: Kind,
        target: int = 0,
        operand: int = 0,
        literals: tuple[Literal, ...] = (),
        label: str = "",
    ) -> bytes:
        """One record. It means the same anywhere in any block that has these tables."""
        head = kind | self.label_number(label) << LABEL_SHIFT
        return RECORD.pack(head, target, operand, self.literal_offset(literals))

    def matrix(self, number: int) -> Matrix:
        parts = self.matrices[8 * number : 8 * number + 8]
        a, b, c, d = map(complex, parts[::2], parts[1::2])
        return a, b, c, d


def _nowhere(_record: int) -> None:
    return None


@dataclass(frozen=True)
class Block:
    """Records that the engine takes in one call."""

    records: bytes | bytearray
    tables: Tables
    clbits: int
    """Every classical bit in the records is below this."""
    locate: Callable[[int], Place | None] = _nowhere
    """The statement that gave a record, from the record's number."""

    def __len__(self) -> int:
        return len(self.records) // RECORD.size

    def count(self, kind: Kind) -> int:
        """Of the records with no label."""
        return array("I", self.records)[:: RECORD.size // 4].count(kind)

    def __iter__(self) -> Iterator[Record]:
        pool = self.tables.literals
        for head, target, operand, offset in RECORD.iter_unpack(self.records):
            label, kind = divmod(head, 1 << LABEL_SHIFT)
            literals = tuple(pool[offset + 1 : offset + 1 + pool[offset]])
            yield Record(Kind(kind), label, target, operand, literals)
