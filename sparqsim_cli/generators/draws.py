"""Seeded choices that are the same under every version of Python."""

import math
import random
from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


class Draws:
    """Python promises to keep only the sequence of `random()`, so everything here is made from that."""

    def __init__(self, seed: int) -> None:
        self._fraction = random.Random(seed).random

    def uniform(self, low: float = 0, high: float = 1) -> float:
        return low + (high - low) * self._fraction()

    def angle(self) -> float:
        return self.uniform(-math.pi, math.pi)

    def below(self, limit: int) -> int:
        return int(limit * self._fraction())

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.below(len(items))]

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        left = list(items)
        return [left.pop(self.below(len(left))) for _ in range(count)]

    def pairs(self, qubits: int) -> list[tuple[int, int]]:
        """A random matching. An odd number of qubits leaves one out."""
        order = self.sample(range(qubits), qubits)
        return list(zip(order[::2], order[1::2], strict=False))
