"""A noisy run on ranks: each does some parts of the shots, as ordinary jobs of its own."""

from collections.abc import Sequence

from sparqsim_cli.cluster.lockstep import Lockstep
from sparqsim_cli.cluster.parts import Part, cut_shots
from sparqsim_cli.cluster.pooling import outcome_bits, pool_choices
from sparqsim_cli.cluster.spool import Spool, spool_file
from sparqsim_cli.engine import GoalKind, Report
from sparqsim_cli.simulate.candidates import do_job
from sparqsim_cli.simulate.chooser import Choice
from sparqsim_cli.simulate.job import Job

_DENSITY = "density"


class _Worker:
    def __init__(self, ranks: Lockstep, job: Job, method: str, spool: Spool) -> None:
        self._ranks, self._job, self._method, self._spool = ranks, job, method, spool
        self.done: dict[int, Choice] = {}

    def _own(self, parts: Sequence[Part]) -> list[Part]:
        return [part for part in parts if self._ranks.owner_of(part.number) == self._ranks.own]

    def _do(self, part: Part, own_parts: int) -> None:
        job = self._job

        def show_progress(report: Report) -> None:
            if job.on_progress:
                job.on_progress(report._replace(fraction=(len(self.done) + report.fraction) / own_parts))

        self._ranks.listen()  # a short part ends before the engine calls back
        goal = job.goal._replace(shots=part.shots, sink=job.goal.sink and self._spool.sink_for(part))
        own_job = job._replace(goal=goal, seed=part.seed, on_progress=show_progress)
        self.done[part.number] = do_job(own_job, self._method)

    def do_first(self, parts: Sequence[Part]) -> None:
        if own := self._own(parts):
            self._do(own[0], len(own))

    def do_rest(self, parts: Sequence[Part]) -> None:
        own = self._own(parts)
        for part in own:
            if part.number not in self.done:
                self._do(part, len(own))


def _do_parts(ranks: Lockstep, worker: _Worker, parts: list[Part]) -> list[Part]:
    """Returns the parts that count. A density matrix costs the same for any shots, so if one answers the
    first part, all the others become one. Whatever had been done of them is dropped."""
    worker.do_first(parts)
    candidate = ranks.pool(worker.done[0].candidate if 0 in worker.done else "")[0]
    if _DENSITY in candidate and len(parts) > 2:
        first, second, *_ = parts
        parts = [first, second._replace(shots=sum(part.shots for part in parts[1:]))]
        worker.done = {0: worker.done[0]} if 0 in worker.done else {}
    worker.do_rest(parts)
    return parts


def do_in_parts(ranks: Lockstep, job: Job, method: str) -> Choice:
    """In place of `do_job`. Every rank answers queries alike."""
    job = job._replace(settings=job.settings._replace(ranks=None))
    goal = job.goal
    if goal.average or goal.kind != GoalKind.COUNTS:
        return do_job(job, method)
    parts = [Part(0, goal.shots, job.seed)] if method == _DENSITY else cut_shots(goal.shots, job.seed)
    with spool_file() as file:
        spool = Spool(ranks, file, outcome_bits(job))
        worker = _Worker(ranks, job, method, spool)
        parts = _do_parts(ranks, worker, parts)
        choice = pool_choices(ranks, job, worker.done)
        if goal.sink:
            spool.pour_into(goal.sink, parts)
    return choice
