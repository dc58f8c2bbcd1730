"""Questions that a program asks about its own state on the way."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple


class Subject(Enum):
    STATE = auto()
    """A density matrix if one is held, and otherwise a vector."""
    VECTOR = auto()
    BRANCHES = auto()
    AMPLITUDES = auto()
    WEIGHTS = auto()
    """Of some basis states."""
    PROBABILITIES = auto()
    """As an array."""
    DISTRIBUTION = auto()
    """The same without zeros, by outcome."""
    DENSITY_MATRIX = auto()
    EXPECTATION = auto()
    VARIANCE = auto()
    """With the expectation."""
    UNITARY = auto()


class Over(Enum):
    """What is kept of the answers that the shots get."""

    LAST = auto()
    EACH = auto()
    MEAN = auto()
    SUM = auto()


class Term(NamedTuple):
    product: Mapping[int, str]
    weight: float
    weight_in_square: float


class Save(NamedTuple):
    label: str
    subject: Subject
    over: Over
    qubits: Sequence[int]
    is_conditional: bool = False
    """Whether shots are kept apart by the classical bits that they have at that point."""
    keys: Sequence[int] = ()
    terms: Sequence[Term] = ()
    follows_measurement: bool = False
    follows_chance: bool = False
    """Whether a measurement, a reset or noise may come before it."""

    @property
    def is_averaged(self) -> bool:
        return self.over in (Over.MEAN, Over.SUM)

    @property
    def is_of_products(self) -> bool:
        """Whether the expectations of Pauli products can answer it."""
        return self.subject in (Subject.EXPECTATION, Subject.VARIANCE, Subject.DENSITY_MATRIX)
