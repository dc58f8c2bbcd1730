"""One rank's part in a distributed run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from sparqsim_cli.cluster.agreement import agree
from sparqsim_cli.cluster.interrupts import Interrupts
from sparqsim_cli.cluster.link import Link
from sparqsim_cli.cluster.lockstep import Lockstep
from sparqsim_cli.cluster.startup import has_started, start_world
from sparqsim_cli.cluster.trajectories import do_in_parts
from sparqsim_cli.engine import Report
from sparqsim_cli.errors import Notice, Place, SparqSimError
from sparqsim_cli.program import Program
from sparqsim_cli.simulate import Options, Result, simulate
from sparqsim_cli.simulate.candidates import do_job
from sparqsim_cli.simulate.machine import peak_rss
from sparqsim_cli.simulate.result import RankTotal


class Job:
    """Every rank makes the same calls, and gets the same results."""

    def __init__(self, ranks: Lockstep) -> None:
        self.ranks = ranks

    def read_once(self, read: Callable[[], str]) -> str:
        """Only the first rank calls `read`."""
        text = "" if self.ranks.own else read()
        return self.ranks.from_first(text.encode(errors="surrogatepass")).decode(errors="surrogatepass")

    def simulate(
        self, program: Program, options: Options, on_progress: Callable[[Report], None] | None = None
    ) -> Result:
        ranks = self.ranks

        def poll(report: Report) -> None:
            ranks.listen()
            if on_progress:
                on_progress(report)

        options, settings, budget, notices = agree(ranks, program, options)
        ranks.bytes_sent, ranks.seconds_waiting = 0, 0.0
        do = partial(do_in_parts, ranks) if program.noisy else do_job
        result = simulate(program, options, poll, settings, budget, do)
        if program.noisy:
            notices += self._notices_met_elsewhere(program)
        totals = ranks.pool(RankTotal(ranks.bytes_sent, ranks.seconds_waiting, peak_rss()))
        return replace(
            result,
            notices=[*notices, *result.notices],
            ranks=[RankTotal(*total) for total in totals],
            rank=ranks.own,
        )

    def _notices_met_elsewhere(self, program: Program) -> list[Notice]:
        """Code that follows a measurement is lowered only on the ranks whose shots reach it."""
        pooled = self.ranks.pool([(notice.message, notice.place) for notice in program.notices])
        met = (Notice(message, place and Place(*place)) for theirs in pooled for message, place in theirs)
        return [notice for notice in dict.fromkeys(met) if notice not in program.notices]


def _connect() -> Link:
    return start_world().open_link()


@contextmanager
def join(connect: Callable[[], Link] = _connect) -> Iterator[Job]:
    """An error on any rank ends the block on all of them, and all raise that error."""
    interrupts, ranks = Interrupts(), None
    interrupts.install()
    try:
        with interrupts.held():
            ranks = Lockstep(connect(), interrupts)
        yield Job(ranks)
        interrupts.ignore()
    except BaseException as error:
        failure = ranks and ranks.conclude(error)
        if failure and isinstance(error, SparqSimError | KeyboardInterrupt | MemoryError):
            raise failure from None
        raise
    else:
        if failure := ranks.conclude(None):
            raise failure
    finally:
        interrupts.restore()


def decline(reason: str) -> bool:
    """For a rank that has failed. If it never joined, the others would wait in MPI's start-up for ever.

    False if it cannot reach them.
    """
    if not has_started():
        with suppress(SparqSimError, KeyboardInterrupt), join():
            raise SparqSimError(reason)
    return has_started()
