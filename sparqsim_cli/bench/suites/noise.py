"""`noise`: shots a second under noise."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.noise_answers import NoiseLine, verified
from sparqsim_cli.bench.noise_cases import NOISE_CASES
from sparqsim_cli.bench.report import cells
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.results.conditions import fingerprint
from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.bench.simulators import NOISE_SIMULATORS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OURS = "sparqsim"
_REFERENCE_SEED = 0  # which no trial has
_TITLE = "Shots a second under noise"
_EQUAL_SHOTS = "Slow simulators run fewer shots. Each ratio compares two runs of the same number."


def _rate_text(cell: Any) -> str:
    rate = cell.shots / cell.seconds
    return cells.figure_text(rate, rate * cell.seconds_sd / cell.seconds) or str(cell.status)


class NoiseSuite(Suite):
    line = NoiseLine
    simulators = NOISE_SIMULATORS
    default_trials = 2
    row_order = tuple(NOISE_CASES)

    def _job(self, circuit: str, shots: int, name: str, threads: int) -> Job:
        case, simulator = NOISE_CASES[circuit], self.simulators[name]
        packed = shots == case.rivals.get("stim")
        arguments = {"case": case, "shots": shots, "options": simulator.options, "packed": packed}
        return Job(simulator.entry, arguments, threads)

    def _row(self, circuit: str) -> Row:
        case = NOISE_CASES[circuit]
        runs = [(shots, _OURS) for shots in sorted({case.shots, *case.rivals.values()}, reverse=True)]
        runs += [(shots, name) for name, shots in case.rivals.items()]
        row = [
            Cell(
                {"circuit": circuit, "shots": shots, "simulator": name, "threads": threads},
                self._job(circuit, shots, name, threads),
                self.simulators[name].absence(),
            )
            for threads in self.request.threads or [1]
            for shots, name in runs
            if name in self.chosen
        ]
        return Row(row, {f"circuit {circuit}": fingerprint([], repr(case.circuit()).encode())})

    def rows(self) -> list[Row]:
        rows = {name: self._row(name) for name in choose("--only", self.request.only, NOISE_CASES)}
        for name in self.request.only:
            if not rows[name].cells:
                raise OptionError(f"--simulators has none that can run `{name}`", remedy=f"add {_OURS}")
        return [row for row in rows.values() if row.cells]

    def verify(self, row: Row, lines: Sequence[Line], run: Callable[[Job], Columns]) -> Iterable[Line]:
        circuit, threads = row.cells[0].columns["circuit"], max(cell.job.threads for cell in row.cells)
        shots = NOISE_CASES[circuit].shots
        job = self._job(circuit, shots, _OURS, threads)
        job = job._replace(arguments={**job.arguments, "seed": _REFERENCE_SEED})
        return verified([line for line in lines if isinstance(line, NoiseLine)], shots, lambda: run(job))

    def _table(self, trials: pd.DataFrame, threads: int, conditions: Mapping[str, str]) -> Table:
        summary = cells.summarise(trials, ["circuit", "shots", "simulator"])
        names = cells.in_order(summary["simulator"], self.simulators)
        columns = [("", "circuit, shots"), *(("shots a second", name) for name in names)]
        columns += [(f"{names[0]} over", name) for name in names[1:]]
        rows = []
        for (circuit, shots), group in summary.groupby(["circuit", "shots"], sort=False):
            rates = {cell.simulator: _rate_text(cell) for cell in group.itertuples()}
            figures = [*(rates.get(name, "") for name in names), *cells.ratio_texts(group, names)]
            rows.append([f"{circuit}, {shots:,}", *figures])
        notes = [_EQUAL_SHOTS, *cells.cores_note(threads, conditions), *cells.trial_notes(summary, "circuit")]
        return Table(f"{_TITLE}: {cells.threads_title(threads)}", columns, rows, notes)

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        return [self._table(group, threads, conditions) for threads, group in trials.groupby("threads")]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        keys = ["circuit", "shots", "simulator", "threads"]
        summary = cells.summarise(trials, keys).dropna(subset="seconds")
        summary["row"] = [f"{cell.circuit}, {cell.shots:,} shots" for cell in summary.itertuples()]
        rows = list(dict.fromkeys(summary["row"]))
        figure = new_figure(9, 6)
        axes = figure.add_subplot(xlabel="shots a second", xscale="log", title=_TITLE)
        for (name, threads), group in summary.groupby(["simulator", "threads"], sort=False):
            rates, places = list(group["shots"] / group["seconds"]), list(map(rows.index, group["row"]))
            axes.plot(rates, places, "o", label=f"{name}, {cells.threads_title(threads)}")
        axes.set_yticks(range(len(rows)), rows)
        axes.invert_yaxis()
        axes.grid(alpha=0.3)
        axes.legend(handles=axes.get_lines(), fontsize=9)
        return figure
