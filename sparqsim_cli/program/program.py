"""A program: blocks of gate stream, and the classical control between them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sparqsim_cli.errors import Notice
from sparqsim_cli.program.saves import Save
from sparqsim_cli.program.stream import Block


class BitRegister(NamedTuple):
    """Classical bits that appear in the counts, bit 0 first."""

    name: str
    bits: Sequence[int]


@dataclass(frozen=True)
class Segment:
    """A block, and what follows it. A program that the stream's own tests can express is one segment."""

    block: Block
    reads: Sequence[int] = ()
    """The classical bits that decide what follows."""
    resume: "Callable[[Sequence[int]], Segment] | None" = None
    """The next segment, given the values of `reads`; None at the program's end.
    It is called once for each group of shots that gets here, so it must leave itself unchanged."""
    outputs: Mapping[str, str] = field(default_factory=dict)
    """At the program's end, the value of each variable that is a result and is not in the counts."""
    saves: Sequence[str] = ()
    """The labels of those that ask about the state after this block."""
    forgets: bool = False
    """Whether the next segment starts by resetting every qubit, and is to have no phase from this one."""


@dataclass(frozen=True)
class Program:
    """One of a single segment never changes. Any other is for one run, since resuming it grows its tables."""

    qubits: int
    registers: Sequence[BitRegister]
    """In order of declaration."""
    start: Segment
    outline: Block
    """The whole program for counting, with each body that depends on a measurement written once.
    For a program of one segment this is its block."""
    notices: Sequence[Notice] = ()
    """Resuming a segment may add to them."""
    shows_bits: bool | None = None
    """Whether the counts are of the registers, and not of the qubits. By default, if anything is measured."""
    noisy: bool = False
    """Whether it has noise, or a continuation may yet add some."""
    saves: Mapping[str, Save] = field(default_factory=dict)
    """By label. A segment's other labels are passed over."""
    forgets: bool = False
    """Whether any segment may."""
    read_without_saves: "Callable[[], Program] | None" = None

    @property
    def clbits(self) -> int:
        return sum(len(register.bits) for register in self.registers)

    def without_saves(self) -> "Program":
        """It is not cut where they were, which leaves more methods open."""
        return self.read_without_saves() if self.read_without_saves else self
