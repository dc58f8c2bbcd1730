"""The ways in which ranks reach each other."""

from collections.abc import Sequence
from typing import NoReturn, Protocol


class Link(Protocol):
    """The first five calls are collective."""

    own: int
    count: int

    def highest(self, value: int) -> int:
        """Of the ranks' values. This is the only call for which the others may be long in coming."""

    def gather(self, own: memoryview, everyone: memoryview) -> None: ...

    def broadcast(self, data: memoryview) -> None:
        """From the first rank."""

    def exchange(self, sent: Sequence[memoryview], received: Sequence[memoryview]) -> None: ...

    def close(self, alarming: Sequence[int]) -> None:
        """`alarming` has the ranks that raised the alarm."""

    def raise_alarm(self) -> None:
        """A second call does nothing."""

    def hears_alarm(self) -> bool: ...

    def abort(self, error: Exception) -> NoReturn:
        """Ends every rank, when a collective call has broken off."""
