"""Measures the trials that a folder still lacks."""

import datetime
from collections.abc import Sequence

from sparqsim_cli.bench.measure.process import Job, Limits, measure, measure_fastest
from sparqsim_cli.bench.measure.reference import reference_seconds
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.output import current_tables
from sparqsim_cli.bench.report.live import LiveView
from sparqsim_cli.bench.request import Discard
from sparqsim_cli.bench.results.conditions import (
    machine_conditions,
    portable_command,
    portable_message,
    portable_path,
)
from sparqsim_cli.bench.results.line import LIMIT_STATUSES, Key, Line, describe
from sparqsim_cli.bench.results.record import Part
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.budget import Budget


def new_line(suite: Suite, cell: Cell, outcome: Columns, part: int) -> Line:
    detail = portable_message(outcome.get("detail", ""))
    return suite.line.model_validate(cell.columns | outcome | {"part": part, "detail": detail})


def _turn(row: Row, cell: Cell, trial: int) -> tuple[int, int]:
    """Each round of trials starts one cell later than the last, so that none always meets cold memory."""
    return trial, (row.cells.index(cell) - trial + 1) % len(row.cells)


class Runner:
    def __init__(self, suite: Suite, store: Store, command: Sequence[str], view: LiveView) -> None:
        self._suite, self._store, self._command, self._view = suite, store, command, view
        self._request = suite.request
        self._limits = Limits(self._request.timeout, Budget.choose(self._request.max_memory).size)
        self._rows = suite.rows()
        self._cells = {suite.key(cell): cell for row in self._rows for cell in row.cells}
        self._conditions = machine_conditions() | suite.conditions()
        for row in self._rows:
            self._conditions |= row.conditions
        self._part = 0

    def resume(self, discard: Discard) -> None:
        """Takes up the folder's results, unless they could not stand beside the new ones."""
        store = self._store
        if discard == "everything" or not store.exists():
            return
        afresh = "give another --out, or --fresh to discard this suite's results there"
        try:
            store.load()
        except OptionError as error:
            raise OptionError(error.message, remedy=afresh) from None
        if differences := store.record.differences(self._conditions):
            raise OptionError(f"`{store.folder}` holds other results: {differences}", remedy=afresh)
        store.forget(
            lambda line: line.key in self._cells and (discard == "chosen cells" or self._is_outdated(line))
        )
        asked = (self._request.timeout, self._request.max_memory)
        for line in store.lines():
            part = store.record.parts[line.part]
            if (
                line.key in self._cells
                and line.status != "not installed"
                and (part.timeout, part.max_memory) != asked
            ):
                raise OptionError(
                    f"{describe(line.key)} was measured under other limits, by: {part.command}",
                    remedy="repeat its --timeout and --max-memory, leave it out with --only, or give --redo",
                )

    def _is_outdated(self, line: Line) -> bool:
        return line.status == "not installed" and not self._cells[line.key].absence

    def _passed_a_limit(self, key: Key | None) -> bool:
        if key is None or key not in self._cells:
            return False
        lines = self._store.cell(key)
        if not lines:
            return self._passed_a_limit(self._cells[key].harder_than)
        return any(line.status in LIMIT_STATUSES for line in lines)

    def _missing_trials(self, cell: Cell) -> list[int]:
        lines = self._store.cell(self._suite.key(cell))
        if any(line.status != "ok" for line in lines) or self._passed_a_limit(cell.harder_than):
            return []
        done = {line.trial for line in lines}
        return [number for number in range(1, self._suite.trials + 1) if number not in done]

    def _open_part(self) -> int:
        """A command that finds nothing to measure leaves no trace."""
        if not self._part:
            qasmbench = self._request.qasmbench
            part = Part(
                command=portable_command(self._command),
                date=datetime.date.today().isoformat(),
                timeout=self._request.timeout,
                max_memory=self._request.max_memory,
                memory_limit=self._limits.memory,
                qasmbench=portable_path(str(qasmbench)) if qasmbench else None,
                reference_seconds=reference_seconds(),
            )
            self._part = self._store.add_part(part, self._conditions)
        return self._part

    def _lines(self, row: Row) -> list[Line]:
        return [line for cell in row.cells for line in self._store.cell(self._suite.key(cell))]

    def _take_turn(self, row: Row, cell: Cell, trials: list[int]) -> None:
        part = self._open_part()
        if cell.absence:
            outcomes = iter([{"trial": trials[0], "status": "not installed", "detail": cell.absence}])
        elif len(jobs := self._suite.job_variants(cell, self._lines(row))) > 1:
            outcomes = iter([measure_fastest(jobs, trials[0], self._limits, self._view.tick)])
        else:
            outcomes = measure(
                jobs[0], trials if cell.shares_process else trials[:1], self._limits, self._view.tick
            )
        for outcome in outcomes:
            self._store.add(new_line(self._suite, cell, outcome, part))
        self._view.redraw(lambda: current_tables(self._suite, self._store))

    def _run_once(self, job: Job) -> Columns:
        (outcome,) = measure(job, [1], self._limits, self._view.tick)
        return outcome | {"detail": portable_message(outcome.get("detail", ""))}

    def run(self) -> list[Line]:
        """Returns all the lines of the chosen cells, old and new."""
        for number, row in enumerate(self._rows):
            while waiting := [(trials, cell) for cell in row.cells if (trials := self._missing_trials(cell))]:
                trials, cell = min(waiting, key=lambda pair: _turn(row, pair[1], pair[0][0]))
                done = 1 - sum(len(left) for left, _ in waiting) / (len(row.cells) * self._suite.trials)
                detail = f"{describe(self._suite.key(cell))}, trial {trials[0]}"
                self._view.announce((number + done) / len(self._rows), detail)
                self._take_turn(row, cell, trials)
            self._view.announce((number + 1) / len(self._rows), "checking answers")
            if verdicts := list(self._suite.verify(row, self._lines(row), self._run_once)):
                self._store.revise(verdicts)
        return [line for row in self._rows for line in self._lines(row)]
