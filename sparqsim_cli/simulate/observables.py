"""Real sums of Pauli products."""

from collections.abc import Mapping
from typing import NamedTuple

from sparqsim_cli.errors import OptionError, Place
from sparqsim_cli.units import counted

Product = tuple[tuple[int, str], ...]
"""Qubits in rising order, each with its X, Y or Z. The identity is empty."""


class Observable(NamedTuple):
    weights: Mapping[Product, float]
    qubits: int
    """The fewest that a program must have."""
    place: Place | None
    """Of the term that needs that many."""
    has_dense_labels: bool
    """Labels such as IZX, which suit only a program of exactly that many qubits."""

    def require_suits(self, qubits: int) -> None:
        has = f"but the program has {counted(qubits, 'qubit')}"
        if self.has_dense_labels and self.qubits != qubits:
            raise OptionError(
                f"this label has {counted(self.qubits, 'letter')}, {has}",
                self.place,
                "give a letter for each qubit, with qubit 0 rightmost, or number the factors, as in Z0 X3",
            )
        if self.qubits > qubits:
            raise OptionError(
                f"this term names qubit {self.qubits - 1}, {has}", self.place, "qubits are counted from 0"
            )
