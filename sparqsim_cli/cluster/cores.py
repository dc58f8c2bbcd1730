"""Each rank's threads, and what to say when the ranks cannot use the cores that were meant for them."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sparqsim_cli.cluster.launcher import is_open_mpi
from sparqsim_cli.engine import has_openmp
from sparqsim_cli.errors import Notice
from sparqsim_cli.simulate.machine import allowed_cores, default_threads, usable_cores
from sparqsim_cli.units import counted

_UNBIND = "mpirun has bound it, so give mpirun `--bind-to none` or `--map-by slot:PE=THREADS`"


class Seat(NamedTuple):
    """Where a rank runs."""

    machine: str
    cores: list[int]
    usable: int
    """How many of them a container's quota leaves."""
    launcher_cores: int
    """How many Open MPI's launcher has, which binds ranks unasked; otherwise 0."""

    @classmethod
    def own(cls) -> "Seat":
        launcher_cores = 0
        if is_open_mpi():
            with suppress(AttributeError, OSError):
                launcher_cores = len(os.sched_getaffinity(os.getppid()))
        return cls(os.uname().nodename, sorted(allowed_cores()), usable_cores(), launcher_cores)

    def neighbours(self, seats: Sequence["Seat"]) -> list["Seat"]:
        """Those on its machine, itself included."""
        return [seat for seat in seats if seat.machine == self.machine]

    def wanted_threads(self, seats: Sequence["Seat"], asked: int | None) -> int:
        rivals = sum(not set(self.cores).isdisjoint(seat.cores) for seat in self.neighbours(seats))
        return (asked or default_threads(rivals)) if has_openmp() else 1

    def shortfall(self, seats: Sequence["Seat"], asked: int | None) -> str | None:
        """A clause to follow the rank's name, if it runs fewer threads than its user would expect."""
        wanted = self.wanted_threads(seats, asked)
        cause = f"; {_UNBIND}" if len(self.cores) < self.launcher_cores else ""
        if wanted > self.usable:
            return f"may use only {counted(self.usable, 'core')}, too few for {wanted} threads{cause}"
        in_use = len({core for seat in self.neighbours(seats) for core in seat.cores})
        if has_openmp() and not asked and in_use < self.launcher_cores:
            return (
                f"is on a machine where the ranks may use only {in_use} of {self.launcher_cores} cores{cause}"
            )
        return None


def core_notices(shortfalls: Sequence[str | None]) -> list[Notice]:
    """The lowest rank that has a shortfall speaks for all."""
    return [Notice(f"rank {rank} {clause}") for rank, clause in enumerate(shortfalls) if clause][:1]
