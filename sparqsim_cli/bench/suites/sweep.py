"""`sweep`: many parameter sets through a Qiskit estimator."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.report import cells
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.results.line import Line, Name
from sparqsim_cli.bench.simulators import ESTIMATORS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.display.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUBITS, _SETS = 10, 1000
_TITLE = f"{_SETS:,} parameter sets on {_QUBITS} qubits"


class SweepLine(Line):
    LEADING = ("ansatz",)
    KEY = (*LEADING, *Line.KEY)

    ansatz: Name


class SweepSuite(Suite):
    line = SweepLine
    simulators = ESTIMATORS
    row_order = ("efficient_su2", "real_amplitudes", "qaoa_ansatz")

    def _cell(self, ansatz: str, name: str, threads: int) -> Cell:
        simulator = self.simulators[name]
        return Cell(
            {"ansatz": ansatz, "simulator": name, "threads": threads},
            Job(simulator.entry, {"ansatz": ansatz, "qubits": _QUBITS, "sets": _SETS}, threads),
            simulator.absence(),
        )

    def rows(self) -> list[Row]:
        counts = self.request.threads or [1]
        return [
            Row([self._cell(ansatz, name, threads) for threads in counts for name in self.chosen])
            for ansatz in choose("--only", self.request.only, self.row_order)
        ]

    def _table(self, trials: pd.DataFrame, threads: int, conditions: Mapping[str, str]) -> Table:
        summary = cells.summarise(trials, ["ansatz", "simulator"])
        names = cells.in_order(summary["simulator"], self.simulators)
        columns = [("", "ansatz"), *((name, "time (s)") for name in names)]
        columns += [(f"over {names[0]}", peer) for peer in names[1:]]
        rows = []
        for ansatz, group in summary.groupby("ansatz", sort=False):
            times = {cell.simulator: cells.time_text(cell) for cell in group.itertuples()}
            rows.append([ansatz, *(times.get(name, "") for name in names), *cells.ratio_texts(group, names)])
        notes = [*cells.cores_note(threads, conditions), *cells.trial_notes(summary, "ansatz")]
        return Table(f"{_TITLE}: {cells.threads_title(threads)}", columns, rows, notes)

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        return [self._table(group, threads, conditions) for threads, group in trials.groupby("threads")]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        summary = cells.summarise(trials, ["ansatz", "simulator", "threads"]).dropna(subset="seconds")
        figure = new_figure(7, 5)
        axes = figure.add_subplot(xlabel="time (s)", title=_TITLE)
        for (name, threads), group in summary.groupby(["simulator", "threads"], sort=False):
            label = f"{name}, {cells.threads_title(threads)}"
            axes.plot(list(group["seconds"]), list(group["ansatz"]), "o", label=label)
        axes.set_xlim(left=0)
        axes.grid(alpha=0.3)
        axes.legend(handles=axes.get_lines(), fontsize=9)
        return figure
