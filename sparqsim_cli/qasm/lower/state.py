"""Where one path through a program has got to, and what its names and variables hold there."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from sparqsim_cli.program.faults import Fault, quoted, suggestion
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.program.steps import BuiltIn
from sparqsim_cli.qasm.classical.values import CONSTANTS, Type, Value
from sparqsim_cli.qasm.lower.cache import Cache
from sparqsim_cli.qasm.lower.output import Output
from sparqsim_cli.qasm.syntax import GateDefinition, Name, Subroutine

QUBIT, BIT = Type("qubit"), Type("bit")


class Reference(NamedTuple):
    """Qubits, classical bits or cells of `State.memory`, as `type` says, row by row."""

    type: Type
    cells: Sequence[int]
    shape: tuple[int, ...] = ()


Meaning: TypeAlias = Reference | Value | None
"""None stands for what depends on a measurement. Only the survey meets it."""


class Defined:
    """A gate that the program defines, with what the names in its body meant at that point."""

    def __init__(
        self,
        definition: GateDefinition,
        gates: "dict[str, Gate]",
        constants: dict[str, Meaning],
        size: int,
        unused: frozenset[int],
        is_unitary: bool,
    ) -> None:
        self.definition = definition
        self.parameters = len(definition.parameters)
        self.qubits = len(definition.qubits)
        self.gates = gates
        self.constants = constants
        self.size = size  # the least number of operations that it expands to
        self.unused = unused  # the positions of the parameters that its body never reads
        self.is_unitary = is_unitary


class Native(NamedTuple):
    """An operation of some hardware that is called like a gate, but measures, resets or tests a bit."""

    parameters: int
    qubits: int
    write: Callable[[Output, "Application"], None]
    size: int = 1
    is_unitary: bool = False


Gate: TypeAlias = BuiltIn | Defined | Native


class Application(NamedTuple):
    name: str
    gate: Gate
    angles: tuple[float, ...]
    qubits: tuple[int, ...]
    controls: tuple[int, ...] = ()
    """Literals."""
    powers: tuple[int | float, ...] = ()
    """Outermost first. The inverse is -1."""
    has_noisy_body: bool = False
    """Whether the operations in a defined gate take errors, in place of the gate as a whole."""


class Routine(NamedTuple):
    definition: Subroutine
    size: int
    """The least number of operations that a call takes."""


class Task(Protocol):
    """A statement, or a note of what remains to be done for one."""

    @property
    def at(self) -> int: ...


class Mark(NamedTuple):
    """How much was in use when a scope was entered."""

    scopes: int
    cells: int
    scratch: int
    floor: int
    calls: tuple[str, ...]


class Fence(NamedTuple):
    """Surrounds a body that may or may not run, and keeps the values that it overwrites."""

    tasks: int
    cells: int
    guarded: bool
    """Whether the body goes under a TEST record, where only bits may change."""
    old_bits: dict[int, int | None]
    old_cells: dict[int, Value | None]


class State:
    def __init__(self, gates: dict[str, Gate]) -> None:
        self.tasks: list[Task] = []  # the last one is next
        self.gates = gates
        self.routines: dict[str, Routine] = {}
        self.statements = Cache()  # by their text, under the present declarations
        self.scopes: list[dict[str, Meaning]] = [{}]
        self.floor = 1  # the scopes from the second up to this one belong to callers
        self.calls: tuple[str, ...] = ()
        self.memory: list[Value | None] = []
        self.bits: dict[int, int | None] = {}  # 0 if absent, None if only the engine knows
        self.scratch = 0
        self.fence: Fence | None = None
        self.reads = 0  # of variables: what is lowered without any is the same every time
        self.changes = 0  # to variables: a loop that makes none never ends

    def copy(self) -> "State":
        copy = State(dict(self.gates))
        copy.statements, copy.routines, copy.fence = self.statements, dict(self.routines), self.fence
        copy.floor, copy.calls, copy.scratch = self.floor, self.calls, self.scratch
        copy.reads, copy.changes = self.reads, self.changes
        copy.tasks, copy.memory, copy.bits = self.tasks[:], self.memory[:], dict(self.bits)
        copy.scopes = [dict(scope) for scope in self.scopes]
        return copy

    def mark(self) -> Mark:
        return Mark(len(self.scopes), len(self.memory), self.scratch, self.floor, self.calls)

    def release(self, mark: Mark) -> None:
        del self.scopes[mark.scopes :], self.memory[mark.cells :]
        self.scratch, self.floor, self.calls = mark.scratch, mark.floor, mark.calls

    def look_up(self, name: Name) -> Meaning:
        word, scopes = name.name, self.scopes
        level = len(scopes) - 1
        while level >= self.floor:
            if word in scopes[level]:
                return scopes[level][word]
            level -= 1
        if word in scopes[0]:
            return scopes[0][word]
        if word in CONSTANTS:
            return CONSTANTS[word]
        known = [*scopes[0], *(other for scope in scopes[self.floor :] for other in scope)]
        raise Fault(f"{quoted(word)} is not declared", name.at, suggestion(word, known, CONSTANTS))

    def set_bit(self, bit: int, value: int | None) -> None:
        old = self.bits.get(bit, 0)
        if old != value:
            if self.fence:
                self.fence.old_bits.setdefault(bit, old)
            self.bits[bit] = value
            self.changes += 1

    def set_cell(self, cell: int, value: Value | None) -> None:
        if self.memory[cell] != value:
            if self.fence and cell < self.fence.cells:
                if self.fence.guarded:
                    raise NeedsBits
                self.fence.old_cells.setdefault(cell, self.memory[cell])
            self.memory[cell] = value
            self.changes += 1
