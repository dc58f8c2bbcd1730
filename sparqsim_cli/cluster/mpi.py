"""The link over MPI. Every call is non-blocking, since MPI's own waits would spin on a core."""

import os
import sys
import time
from array import array
from collections.abc import Sequence
from typing import NoReturn

from mpi4py import MPI

_EAGER_SECONDS = 0.0001  # of a wait, before it starts to sleep
_LONGEST_SLEEP = 0.005
_PARCEL_TAG, _ALARM_TAG = range(2)


def _await(request: MPI.Request) -> None:
    """Sleeps for a small share of the time waited so far, which bounds the delay that it adds."""
    started = time.perf_counter()
    while not request.Test():
        waited = time.perf_counter() - started
        if waited < _EAGER_SECONDS:
            os.sched_yield()
        else:
            time.sleep(min(waited / 64, _LONGEST_SLEEP))


class MpiLink:
    def __init__(self) -> None:
        self._ranks = MPI.COMM_WORLD.Dup()  # a caller's own messages stay apart
        self.own = self._ranks.Get_rank()
        self.count = self._ranks.Get_size()
        self._alarms: list[MPI.Request] = []

    def highest(self, value: int) -> int:
        values = array("i", [value])
        _await(self._ranks.Iallreduce(MPI.IN_PLACE, values, MPI.MAX))
        return values[0]

    def gather(self, own: memoryview, everyone: memoryview) -> None:
        _await(self._ranks.Iallgather((own, MPI.BYTE), (everyone, MPI.BYTE)))

    def broadcast(self, data: memoryview) -> None:
        _await(self._ranks.Ibcast((data, MPI.BYTE)))

    def exchange(self, sent: Sequence[memoryview], received: Sequence[memoryview]) -> None:
        # Each rank begins with the next one, so that they do not all send to the same at once.
        others = (*range(self.own + 1, self.count), *range(self.own))
        requests = [
            start(parcels[rank], rank, _PARCEL_TAG)
            for start, parcels in ((self._ranks.Irecv, received), (self._ranks.Isend, sent))
            for rank in others
            if parcels[rank].nbytes
        ]
        for request in requests:
            _await(request)

    def close(self, alarming: Sequence[int]) -> None:
        heard = [self._ranks.Irecv(bytearray(), rank, _ALARM_TAG) for rank in alarming]
        for request in heard + self._alarms:
            _await(request)
        self._ranks.Free()

    def raise_alarm(self) -> None:
        self._alarms = [self._ranks.Isend(b"", rank, _ALARM_TAG) for rank in range(self.count)]

    def hears_alarm(self) -> bool:
        return self._ranks.Iprobe(tag=_ALARM_TAG)

    def abort(self, error: Exception) -> NoReturn:
        print(f"sparqsim: rank {self.own} lost the others: {error!r}", file=sys.__stderr__, flush=True)
        MPI.COMM_WORLD.Abort(1)
