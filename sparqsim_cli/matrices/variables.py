"""What every format is read into: named arrays, of which one is then chosen."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparqsim_cli.errors import LimitError, MatrixError, Notice

Array = NDArray[Any]

_MOST_ENTRIES = 1 << 28  # the walk would hold eight branches for each


class Reading(NamedTuple):
    values: Array
    notices: list[Notice]
    """Guesses that the reader had to make, and data that it left out."""


class Shape(NamedTuple):
    """The shape that is expected: a square, or a row or column of this length."""

    length: int | None = None

    def fits(self, *sides: int) -> bool:
        if self.length is None:
            return len(sides) == 2 and sides[0] == sides[1] > 0
        return math.prod(sides) == max(sides, default=1) == self.length

    @property
    def description(self) -> str:
        return "square" if self.length is None else f"of the matrix's size, {self.length}"


class Variable(NamedTuple):
    """One thing in a file. It is loaded only if it is chosen, so the others may be anything."""

    name: str
    sides: tuple[int, ...] | None
    """None unless it is an array of numbers."""
    load: Callable[[], Array]

    @classmethod
    def holding(cls, name: str, values: Array) -> "Variable":
        return cls(name, values.shape, lambda: values)

    @classmethod
    def unusable(cls, name: str, problem: str) -> "Variable":
        def refuse() -> Array:
            raise MatrixError(problem)

        return cls(name, None, refuse)

    def __str__(self) -> str:
        size = "not numbers" if self.sides is None else " x ".join(map(str, self.sides)) or "one number"
        return f"`{self.name}` ({size})"


class Contents(NamedTuple):
    variables: Sequence[Variable]
    notices: Sequence[Notice] = ()

    @classmethod
    def only(cls, values: Array, notices: Sequence[Notice] = ()) -> "Contents":
        """For a format that holds one array and gives it no name."""
        return cls([Variable.holding("", values)], notices)


def require_small(file: str, entries: int) -> None:
    if entries > _MOST_ENTRIES:
        raise LimitError(f"{file} has {entries:,} entries, and the limit is {_MOST_ENTRIES:,}")


def are_whole(values: Array) -> bool:
    """Whether all could be sizes or indices."""
    return bool(((abs(values) < 2**53) & (values == abs(values).round())).all())


def from_coordinates(file: str, sides: Sequence[int], indices: ArrayLike, values: Array) -> Array:
    """`indices` has a row for each axis, and counts from 0. Repeated entries add up, as they do in SciPy."""
    require_small(file, math.prod(sides))
    places = np.asarray(indices, np.int64).reshape(len(sides), len(values))
    if ((places < 0) | (places >= np.array(sides)[:, None])).any():
        raise MatrixError(f"{file} has an entry outside its size, {' x '.join(map(str, sides))}")
    dense = np.zeros(sides, np.result_type(values, float))
    np.add.at(dense, tuple(places), values)
    return dense
