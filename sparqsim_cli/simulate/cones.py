"""The candidate that takes each expectation on its light cone. A cone is a circuit like any other, so it goes
to the chooser too. So do the counts, if they are wanted as well."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from sparqsim_cli.engine import (
    ATTEMPT_COST,
    BudgetError,
    GoalKind,
    Meter,
    Products,
    Report,
    Rewrites,
    Simulation,
    UnsuitedError,
    Usage,
    planning_cost,
)
from sparqsim_cli.program import Program, Segment
from sparqsim_cli.simulate.chooser import Candidate, choose
from sparqsim_cli.simulate.direct import start_simulation
from sparqsim_cli.simulate.job import Answers, Goal, Job, PathValues
from sparqsim_cli.simulate.shortage import out_of_memory

_PROGRESS_SECONDS = 0.05


class _Parts(Meter):
    """Runs the parts of a job in turn, and shows the whole job's meter their sum."""

    def __init__(
        self, job: Job, meter: Meter | None, candidates: Sequence[Candidate], total: Answers
    ) -> None:
        self._job, self._meter, self._candidates, self._total = job, meter, candidates, total
        self._done = self._share = 0.0
        self._shown = time.monotonic()

    def run(self, program: Program, goal: Goal, share: float) -> Answers:
        """`share` is of the whole job's work."""
        self._share = share
        self._total.cost += ATTEMPT_COST
        self.review(Usage(0, 0, 0, 0))
        part = self._job._replace(program=program, goal=goal, on_progress=self.show_progress)
        answers = choose(part, self._candidates, self).answers
        self._total.add_work(answers)
        self._done += share
        return answers

    def review(self, usage: Usage) -> None:
        meter, earlier = self._meter, self._total.cost
        if meter and earlier + usage.projected >= meter.limit:
            fraction = min(1, self._done + self._share * usage.fraction)
            meter.review(Usage(earlier + usage.spent, earlier + usage.projected, fraction, usage.held_bytes))
        self.limit = meter.limit - earlier if meter else float("inf")

    def show_progress(self, report: Report) -> None:
        if self._job.on_progress and time.monotonic() >= self._shown + _PROGRESS_SECONDS:
            self._shown = time.monotonic()
            self._job.on_progress(
                report._replace(fraction=min(1, self._done + self._share * report.fraction))
            )


@dataclass(frozen=True)
class LightCones(Candidate):
    part_candidates: Sequence[Candidate]
    name: str = "light cones"

    def suits(self, job: Job) -> bool:
        program = job.program
        if job.goal.kind != GoalKind.PRODUCTS or program.noisy:
            return False
        if job.goal.saves is None:
            return program.start.resume is None
        return not program.start.forgets and all(
            label in program.start.saves
            and save.is_of_products
            and not (save.follows_chance or save.is_conditional)
            for label, save in program.saves.items()
        )

    def may_rival(self, job: Job) -> bool:
        """A run with shots and queries also gives its state's `branches`, wherever that state fits."""
        return not job.goal.shots or job.goal.saves is not None

    def setup_cost(self, job: Job) -> float:
        return planning_cost(Rewrites.LIFT, len(job.program.start.block))

    def run(self, job: Job, meter: Meter | None) -> Answers:
        goal = job.goal
        job = job._replace(settings=job.settings._replace(holding="factors"))
        answers = Answers()
        parts = _Parts(job, meter, self.part_candidates, answers)
        if goal.saves is not None:
            _take_saves(job, meter, parts, answers)
            return answers
        values = _find_values(job, meter, job.all_products(), parts, answers)
        answers.take_values(goal, values)
        if goal.average:
            answers.average = goal.average.fold(iter([PathValues(goal.average.shots, values)]))
        elif goal.shots:
            counts = parts.run(job.program, Goal(goal.shots, goal.shown, sink=goal.sink), 1 / 2)
            answers.tally, answers.outputs, answers.trace = counts.tally, counts.outputs, counts.trace
        return answers


def _take_saves(job: Job, meter: Meter | None, parts: _Parts, total: Answers) -> None:
    from sparqsim_cli.simulate.ledger import Finding, Ledger  # which loads NumPy

    goal, ledger = job.goal, Ledger(job)
    products = Products([each for question in ledger.questions.values() for each in question.products.listed])
    values = iter(_find_values(job, meter, products, parts, total))
    found = [
        Finding(label, 0, question.from_products(list(islice(values, len(question.products)))))
        for label, question in ledger.questions.items()
    ]
    total.tally = {0: goal.shots}
    if goal.shown is None or goal.shown:
        total.tally = parts.run(job.program.without_saves(), Goal(goal.shots, goal.shown), 1 / 2).tally
    ledger.end_path(found, total.tally)
    total.saved = ledger.saved()


def _find_values(
    job: Job, meter: Meter | None, products: Products, parts: _Parts, total: Answers
) -> list[float]:
    with start_simulation(job, meter) as simulation:
        try:
            return _take_cones(simulation, job, products, parts, total)
        except BudgetError:
            raise out_of_memory(job) from None


def _take_cones(
    simulation: Simulation, job: Job, products: Products, parts: _Parts, total: Answers
) -> list[float]:
    count, cost = simulation.find_cones(job.program.start.block, products)
    if not count:
        raise UnsuitedError
    report = simulation.report()
    total.add_work(report)
    values = [0.0] * len(products)
    for cone in map(simulation.cone, range(count)):
        program = Program(cone.qubits, (), Segment(cone.block), cone.block)
        found = parts.run(
            program, Goal(products=cone.products), cone.cost / cost / (2 if job.goal.shots else 1)
        )
        # Most cones are over before the engine first reports.
        parts.show_progress(report._replace(fraction=0, branches=found.peak_branches))
        for number, value in zip(cone.numbers, found.values, strict=True):
            values[number] = value
    return values
