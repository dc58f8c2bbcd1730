"""The link over MPI. Every call is non-blocking, since MPI's own waits would spin on a core."""

import atexit
import os
import sys
import time
from array import array
from collections.abc import Sequence
from typing import NoReturn

from mpi4py import MPI

from sparqsim_cli.cluster.abort import uncaught_exception
from sparqsim_cli.errors import OptionError, SparqSimError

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
    def __init__(self, ranks: MPI.Comm) -> None:
        self._ranks = ranks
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
        if not self._alarms:
            self._alarms = [self._ranks.Isend(b"", rank, _ALARM_TAG) for rank in range(self.count)]

    def hears_alarm(self) -> bool:
        return self._ranks.Iprobe(tag=_ALARM_TAG)

    def abort(self, error: Exception) -> NoReturn:
        print(f"sparqsim: rank {self.own} lost the others: {error!r}", file=sys.__stderr__, flush=True)
        MPI.COMM_WORLD.Abort(1)


def require_running() -> None:
    if MPI.Is_finalized():
        raise OptionError("--distributed needs MPI, which this program has finalized")


def _is_run_by_mpi4py() -> bool:
    """As in `python -m mpi4py script.py`."""
    return any(word.removeprefix("-m") in ("mpi4py", "mpi4py.run") for word in sys.orig_argv)


class World:
    """The ranks between runs. A run opens with a roll call, at which a rank that exits says so instead."""

    def __init__(self) -> None:
        self._ranks = MPI.COMM_WORLD.Dup()  # a caller's own messages stay apart
        self._departed: int | None = None
        self._process = os.getpid()
        if self._ranks.allreduce(_is_run_by_mpi4py(), MPI.LOR):
            return  # that aborts after `sys.exit(1)` too, which a wait for the others would prevent
        # MPI_Finalize deletes this attribute first. mpi4py's own call of it comes too late to run Python.
        MPI.COMM_SELF.Set_attr(MPI.Comm.Create_keyval(delete_fn=lambda *_: self._leave()), None)
        atexit.register(self._leave)

    def open_link(self) -> MpiLink:
        require_running()
        self._call_roll(leaving=False)
        if self._departed is not None:
            raise SparqSimError(
                f"rank {self._departed} has exited, so it cannot take part in this run",
                remedy="make the same calls of `run` on every rank",
            )
        return MpiLink(self._ranks.Dup())

    def _call_roll(self, leaving: bool) -> None:
        if self._departed is None:
            nobody = self._ranks.Get_size()
            lowest = array("i", [self._ranks.Get_rank() if leaving else nobody])
            _await(self._ranks.Iallreduce(MPI.IN_PLACE, lowest, MPI.MIN))
            self._departed = None if lowest[0] == nobody else lowest[0]

    def _leave(self) -> None:
        """An uncaught exception aborts the job instead, since the others may be waiting elsewhere."""
        if os.getpid() == self._process and not uncaught_exception():
            self._call_roll(leaving=True)
