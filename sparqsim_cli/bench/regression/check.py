"""Repeats a baseline's cells of our own simulator. It writes nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli.bench.measure.process import Job, Limits, measure
from sparqsim_cli.bench.measure.reference import reference_seconds
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.regression import rules
from sparqsim_cli.bench.report.live import LiveView
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.results.line import LIMIT_STATUSES, Line, describe
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.runner import new_line
from sparqsim_cli.bench.simulators import KERNEL_SIMULATORS, OURS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.engine import chosen_level
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.machine import usable_cores

_ATTEMPTS = 4
_MEMORY_ROOM = 1.2
_OWN = {*OURS, *KERNEL_SIMULATORS}


class Verdict(NamedTuple):
    cell: str
    changes: Sequence[str] = ()
    skipped: str = ""


def request_for(baseline: Store, request: Request) -> Request:
    """What the options leave open is taken from the baseline."""
    lines = [line for line in baseline.lines() if line.simulator in _OWN]
    if not lines:
        raise OptionError(f"{baseline.path('.csv')} has no trial of our own simulator")
    if peers := [name for name in request.simulators if name not in _OWN]:
        raise OptionError(f"--check measures only our own simulator, not `{peers[0]}`")
    folders = (Path(part.qasmbench) for part in baseline.record.parts.values() if part.qasmbench)
    return replace(
        request,
        simulators=request.simulators or list(dict.fromkeys(line.simulator for line in lines)),
        threads=request.threads or sorted({line.threads for line in lines}),
        sizes=request.sizes or sorted({getattr(line, "size", 1) for line in lines} - {1}),
        qasmbench=request.qasmbench or next(filter(Path.is_dir, folders), None),
    )


class Check:
    def __init__(self, suite: Suite, baseline: Store, view: LiveView) -> None:
        self._suite, self._baseline, self._view = suite, baseline, view
        self._memory = Budget.choose(suite.request.max_memory).size
        self._reference: dict[str, float] = {}

    def _cells(self) -> list[tuple[Row, Cell]]:
        suite, record = self._suite, self._baseline.record
        cells = [
            (row, cell) for row in suite.rows() for cell in row.cells if self._baseline.cell(suite.key(cell))
        ]
        if not cells:
            raise OptionError(f"{self._baseline.path('.csv')} has none of the cells that were asked for")
        for conditions in (suite.conditions(), *(row.conditions for row, _ in cells)):
            if differences := record.differences(conditions):
                command = next(iter(record.parts.values())).command
                raise OptionError(
                    f"the baseline is of another job: {differences}",
                    remedy=f"it was made by: {command}",
                )
        return cells

    def _scale(self, first: Line) -> float:
        record = self._baseline.record
        cores = record.conditions.get("cores", "")
        threads_then = min(first.threads, int(cores)) if cores.isdecimal() else first.threads
        return (
            rules.slowness(record.parts[first.part].reference_seconds, self._reference)
            * rules.narrowing(record.conditions.get("level", ""), chosen_level())
            * max(1, threads_then / min(first.threads, usable_cores()))
        )

    def _repeat(self, row: Row, cell: Cell, first: Line) -> Line:
        seconds = max(self._suite.request.timeout, self._baseline.record.parts[first.part].timeout)

        def run(job: Job) -> Columns:
            (outcome,) = measure(job, [first.trial], Limits(seconds, self._memory), self._view.tick)
            return outcome

        line = new_line(self._suite, cell, run(self._suite.job(cell, [])), first.part)
        return next(iter(self._suite.verify(row, [line], run)), line)

    def _judge(self, row: Row, cell: Cell) -> Verdict:
        key = self._suite.key(cell)
        old = sorted(self._baseline.cell(key), key=lambda line: line.trial)
        if any(line.status in LIMIT_STATUSES for line in old):
            return Verdict(describe(key), skipped="it passed a limit of the baseline's machine")
        if _MEMORY_ROOM * max(line.peak_rss_bytes or 0 for line in old) > self._memory:
            return Verdict(describe(key), skipped="it needs more memory than there is here")
        for attempt in range(_ATTEMPTS):
            if attempt or not self._reference:
                self._reference = reference_seconds()
            new = self._repeat(row, cell, old[0])
            changes = list(rules.changes(old, new, self._scale(old[0])))
            # Noise never makes an answer wrong, so a second chance could only hide a rare fault.
            if (
                not changes
                or new.status in ("wrong", "failed")
                or (new.status == "ok" and new.branches != old[0].branches)
            ):
                break
        return Verdict(describe(key), changes)

    def verdicts(self) -> Iterator[Verdict]:
        cells = self._cells()
        for number, (row, cell) in enumerate(cells):
            self._view.announce(number / len(cells), describe(self._suite.key(cell)))
            yield self._judge(row, cell)
