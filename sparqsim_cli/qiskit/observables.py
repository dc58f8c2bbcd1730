"""Observables as sums of the Pauli products that the engine takes."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine import Products
from sparqsim_cli.errors import LimitError

Product = tuple[tuple[int, str], ...]

# A projector is half the identity, plus or minus half a Pauli.
_PROJECTORS = {
    "0": ("Z", 0.5),
    "1": ("Z", -0.5),
    "+": ("X", 0.5),
    "-": ("X", -0.5),
    "r": ("Y", 0.5),
    "l": ("Y", -0.5),
}
_MOST_PROJECTORS = 16


class Observables:
    """Some observables for one state. A product that several of them have is worked out once."""

    def __init__(self, observables: Sequence[Mapping[str, float]], measured: frozenset[int]) -> None:
        """Once a qubit has been `measured`, a product with X or Y on it averages to 0."""
        numbers: dict[Product, int] = {}
        terms = [
            (owner, numbers.setdefault(product, len(numbers)), coefficient * share)
            for owner, observable in enumerate(observables)
            for label, coefficient in observable.items()
            for product, share in _dephased(_expanded(label), measured)
        ]
        self.products = Products([dict(product) for product in numbers])
        self._owners, self._numbers, self._coefficients = map(np.array, zip(*terms, strict=True))

    def combine(self, values: Sequence[float]) -> NDArray[np.float64]:
        """Each observable's expectation, from those of the products."""
        return np.bincount(self._owners, self._coefficients * np.array(values)[self._numbers]).astype(float)

    def bound(self) -> float:
        """No observable's expectation is larger."""
        return float(np.bincount(self._owners, abs(self._coefficients)).max())


def off_diagonal_qubits(labels: Iterable[str]) -> set[int]:
    return {len(label) - found.end() for label in labels for found in re.finditer("[^IZ01]", label)}


def _dephased(
    terms: Iterable[tuple[Product, float]], measured: frozenset[int]
) -> Iterator[tuple[Product, float]]:
    for product, share in terms:
        vanishes = measured and any(letter != "Z" and qubit in measured for qubit, letter in product)
        yield ((), 0.0) if vanishes else (product, share)


def _expanded(label: str) -> Iterator[tuple[Product, float]]:
    letters = [(len(label) - found.end(), found[0]) for found in re.finditer("[^I]", label)]
    paulis = tuple(letter for letter in letters if letter[1] not in _PROJECTORS)
    projectors = [(qubit, *_PROJECTORS[letter]) for qubit, letter in letters if letter in _PROJECTORS]
    if len(projectors) > _MOST_PROJECTORS:
        raise LimitError(
            f"an observable multiplies {len(projectors):,} projectors, and the limit is {_MOST_PROJECTORS}",
            remedy="for the weight of one basis state, ask `sparqsim_cli.run` for its amplitude",
        )
    for size in range(len(projectors) + 1):
        for chosen in itertools.combinations(projectors, size):
            share = math.prod(half for _, _, half in chosen) * 0.5 ** (len(projectors) - size)
            yield (*paulis, *((qubit, letter) for qubit, letter, _ in chosen)), share
