"""Repeats a baseline's cells of our own simulator. It writes nothing."""

from collections.abc import Iterator, Sequence

from sparqsim_cli.bench.measure.process import Job, Limits, measure
from sparqsim_cli.bench.measure.reference import reference_seconds
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.regression import rules
from sparqsim_cli.bench.regression.plan import Repeat
from sparqsim_cli.bench.regression.verdicts import Verdict
from sparqsim_cli.bench.report.live import LiveView
from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.bench.results.record import Record
from sparqsim_cli.bench.runner import new_line
from sparqsim_cli.engine import chosen_level
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.machine import usable_cores

_ATTEMPTS = 4
_TIMEOUT_ROOM = 2  # so that a job which just finished in the baseline is judged by its time


class Check:
    def __init__(self, record: Record, view: LiveView) -> None:
        self._record, self._view = record, view
        self._reference: dict[str, float] = {}

    def _scale(self, first: Line) -> float:
        record = self._record
        cores = record.conditions.get("cores", "")
        threads_then = min(first.threads, int(cores)) if cores.isdecimal() else first.threads
        return (
            rules.slowness(record.parts[first.part].reference_seconds, self._reference)
            * rules.narrowing(record.conditions.get("level", ""), chosen_level())
            * max(1, threads_then / min(first.threads, usable_cores()))
        )

    def _measure(self, repeat: Repeat) -> Line:
        suite, row, cell, (first, *_) = repeat
        part = self._record.parts[first.part]
        seconds = max(suite.request.timeout, part.timeout * _TIMEOUT_ROOM * self._scale(first))
        # The engine chooses its method by its budget, so it gets the one that the baseline asked for.
        limits = Limits(seconds, Budget.choose(suite.request.max_memory or part.max_memory).size)

        def run(job: Job) -> Columns:
            (outcome,) = measure(job, [first.trial], limits, self._view.tick)
            return outcome

        line = new_line(suite, cell, run(suite.job(cell, [])), first.part)
        if getattr(first, "checked", "") == "no":
            # Checking the answer failed in the baseline, and trying again could take the whole time-out.
            return line if line.branches else line.model_copy(update={"branches": first.branches})
        return next(iter(suite.verify(row, [line], run)), line)

    def _judge(self, repeat: Repeat) -> Verdict:
        first = repeat.old[0]
        for attempt in range(_ATTEMPTS):
            if attempt or not self._reference:
                self._reference = reference_seconds()
            new = self._measure(repeat)
            changes = list(rules.changes(repeat.old, new, self._scale(first)))
            # Noise never makes an answer wrong, so a second chance could only hide a rare fault.
            if (
                not changes
                or new.status in ("wrong", "failed")
                or (new.status == "ok" and new.branches != first.branches)
            ):
                break
        return Verdict(repeat.name, changes)

    def verdicts(self, repeats: Sequence[Repeat]) -> Iterator[Verdict]:
        for number, repeat in enumerate(repeats):
            self._view.announce(number / len(repeats), repeat.name)
            yield self._judge(repeat)
