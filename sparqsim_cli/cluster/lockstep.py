"""Keeps the ranks in step, and ends them together.

Every collective call opens with a meeting, at which each rank says how it stands. A rank that has failed or
finished goes to one last meeting instead. So the others learn of it at their next call, whichever that is,
and no rank is ever left waiting for data.
"""

import json
import time
from array import array
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import partial
from typing import Any

from sparqsim_cli.cluster.failures import StoppedError, describe, first_failure
from sparqsim_cli.cluster.interrupts import Interrupts
from sparqsim_cli.cluster.link import Link
from sparqsim_cli.engine import Ranks


class _Standing(IntEnum):
    GOING = 0
    SHORT_OF_MEMORY = 1
    ENDED = 2


class Lockstep(Ranks):
    def __init__(self, link: Link, interrupts: Interrupts) -> None:
        super().__init__(link.own, link.count)
        self.bytes_sent = 0
        self.seconds_waiting = 0.0
        self._link = link
        self._interrupts = interrupts
        self._worst = _Standing.GOING  # at the latest meeting

    def gather(self, own: memoryview, everyone: memoryview) -> bool:
        return self._together(partial(self._link.gather, own, everyone), own.nbytes * (self.count - 1))

    def exchange(self, sent: Sequence[memoryview], received: Sequence[memoryview]) -> bool:
        size = sum(parcel.nbytes for parcel in sent)
        return self._together(partial(self._link.exchange, sent, received), size)

    def retry(self, place: bytes) -> bool:
        if self._worst == _Standing.GOING:
            self._meet(_Standing.SHORT_OF_MEMORY)
        places = bytearray(len(place) * self.count)
        if self._worst == _Standing.SHORT_OF_MEMORY:
            self._meet(_Standing.GOING, partial(self._link.gather, memoryview(place), memoryview(places)))
        return self._worst == _Standing.GOING and places == place * self.count

    def pool(self, value: Any) -> list[Any]:
        """Every rank's value, which JSON can hold."""
        values: list[Any] = []
        self._require(self._together(lambda: values.extend(self._pool(value))))
        return values

    def from_first(self, data: bytes) -> bytes:
        size = self.pool(len(data))[0]
        buffer = bytearray(size) if self.own else data
        self._require(self._together(partial(self._link.broadcast, memoryview(buffer))))
        return bytes(buffer)

    def to_first(self, sender: int, data: bytes, size: int) -> bytes | bytearray:
        """On the first rank, the sender's data, which has that size."""
        if not sender:
            return data
        buffer = bytearray(0 if self.own else size)
        sent, received = ([memoryview(bytearray())] * self.count for _ in range(2))
        sent[0], received[sender] = memoryview(data), memoryview(buffer)
        self._require(self.exchange(sent, received))
        return buffer

    def owner_of(self, number: int) -> int:
        """Of one of some things that are dealt out in turn."""
        return number % self.count

    def listen(self) -> None:
        """For long stretches of work between meetings."""
        self._require(not self._link.hears_alarm())

    def conclude(self, error: BaseException | None) -> BaseException | None:
        """Each rank's last call. Returns the error that they should all raise."""
        self._interrupts.ignore()
        description = describe(error)
        if description:
            self._link.raise_alarm()
        if self._worst != _Standing.ENDED:
            self._meet(_Standing.ENDED)
        descriptions = self._pool(description)
        self._link.close([rank for rank, described in enumerate(descriptions) if described])
        return error if description and not self.own else first_failure(descriptions) or error

    def _together(self, collective: Callable[[], None], size: int = 0) -> bool:
        self._meet(_Standing.GOING, collective)
        self._require(self._worst != _Standing.ENDED)
        self.bytes_sent += size if self._worst == _Standing.GOING else 0
        return self._worst == _Standing.GOING

    def _meet(self, standing: _Standing, collective: Callable[[], None] | None = None) -> None:
        # The others may be hours in coming, unless they are told of an interrupt.
        with self._interrupts.held(on_arrival=self._link.raise_alarm):
            started = time.perf_counter()
            try:
                self._worst = _Standing(self._link.highest(standing))
                if collective and self._worst == _Standing.GOING:
                    collective()
            except Exception as error:
                self._link.abort(error)
            self.seconds_waiting += time.perf_counter() - started

    def _pool(self, value: Any) -> list[Any]:
        text, sizes = json.dumps(value).encode(), array("q", bytes(8 * self.count))
        self._link.gather(memoryview(array("q", [len(text)])), memoryview(sizes))
        size = max(sizes)
        texts = bytearray(size * self.count)
        self._link.gather(memoryview(text.ljust(size)), memoryview(texts))
        return [json.loads(texts[start : start + size]) for start in range(0, len(texts), size)]

    @staticmethod
    def _require(going_on: bool) -> None:
        if not going_on:
            raise StoppedError
