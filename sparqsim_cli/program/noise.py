"""Putting the errors of noise models among a program's records, as a reader writes them."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple, Protocol

from sparqsim_cli.errors import Notice
from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.channels import Channel


class Operation(NamedTuple):
    name: str
    """Or its label, if it has one."""
    qubits: Sequence[int]
    is_gate: bool = True
    delay: Any = None
    """For a delay in a Qiskit circuit, the instruction."""


class Error(NamedTuple):
    parts: Sequence[tuple[Channel, Sequence[int]]]
    """Channels in order, each with the positions of its qubits among the operation's."""
    chance: float = 1.0
    """That the parts are applied at all."""


class Matches(NamedTuple):
    """How one source of noise has fared in one program."""

    gates: set[str]
    """The names of those that got an error."""
    others: set[str]
    """Likewise of measurements, resets and delays."""


class NoiseSource(Protocol):
    """It may serve several programs at once."""

    def names(self, name: str) -> bool:
        """Whether it has an error for an operation of this name, on any qubits."""

    def errors(self, operation: Operation) -> Sequence[Error]: ...

    def misreads(self, qubit: int) -> Sequence[tuple[float, float]]:
        """For each readout error, the chances that it flips a 0 and a 1."""

    def warnings(self, matches: Matches, gates: Collection[str]) -> Sequence[str]:
        """`gates` has the names of all the program's gates."""


Noise = Sequence[NoiseSource]


class NoiseWriter:
    """For one program."""

    def __init__(self, noise: Noise, spare_bit: Callable[[], int]) -> None:
        """`spare_bit` gives a classical bit that nothing else uses."""
        self._sources = [(source, Matches(set(), set())) for source in noise]
        self._spare_bit = spare_bit
        self._gates: set[str] = set()

    def names(self, name: str) -> bool:
        return any(source.names(name) for source, _ in self._sources)

    def write_errors(self, builder: Builder, operation: Operation) -> None:
        if not operation.qubits:
            return
        if operation.is_gate:
            self._gates.add(operation.name)
        for source, matches in self._sources:
            for error in source.errors(operation):
                (matches.gates if operation.is_gate else matches.others).add(operation.name)
                if error.chance == 1:
                    write_parts(builder, error, operation.qubits)
                else:
                    self._write_by_chance(builder, error, operation.qubits)

    def measure(self, builder: Builder, qubit: int, bit: int, name: str) -> None:
        self.write_errors(builder, Operation(name, (qubit,), is_gate=False))
        builder.measure(qubit, bit, name)
        for source, matches in self._sources:
            for chances in source.misreads(qubit):
                matches.others.add(name)
                if any(chances):
                    builder.misread(bit, *chances)

    def notices(self) -> list[Notice]:
        """Once every operation has been met."""
        return [
            Notice(message)
            for source, matches in self._sources
            for message in source.warnings(matches, self._gates)
        ]

    def _write_by_chance(self, builder: Builder, error: Error, qubits: Sequence[int]) -> None:
        bit = self._spare_bit()
        builder.misread(bit, error.chance, 0)
        test = builder.open_test()
        write_parts(builder, error, qubits)
        builder.store((bit,), 0)
        builder.close_test(test, (2 * bit + 1,), len(builder))


def write_parts(builder: Builder, error: Error, qubits: Sequence[int]) -> None:
    for channel, positions in error.parts:
        builder.channel(channel, [qubits[position] for position in positions])
