"""`walk`: the time of one step of the solver's walk, against the size of the system."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.report import cells
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.results.line import Line, Name, Positive
from sparqsim_cli.bench.simulators import WALK_SIMULATORS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.bench.systems import matrix_sizes
from sparqsim_cli.display.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEPS, _KAPPA = 50, 10
_MILLISECONDS_EACH = 1e3 / _STEPS


class WalkLine(Line):
    """`seconds` covers all the steps, and `branches` counts those of the state after them."""

    LEADING = ("form", "size")
    KEY = (*LEADING, *Line.KEY)

    form: Name
    size: Positive


class WalkSuite(Suite):
    line = WalkLine
    simulators = WALK_SIMULATORS
    options = ("sizes",)

    def _cell(self, form: str, size: int, name: str, threads: int) -> Cell:
        simulator = self.simulators[name]
        return Cell(
            {"form": form, "size": size, "simulator": name, "threads": threads},
            Job(simulator.entry, {"size": size, "kappa": _KAPPA, "steps": _STEPS}, threads),
            simulator.absence(),
        )

    def rows(self) -> list[Row]:
        (form,), counts = choose("--only", self.request.only, ["general"]), self.request.threads or [1]
        return [
            Row([self._cell(form, size, name, threads) for threads in counts for name in self.chosen])
            for size in matrix_sizes(self.request.sizes)
        ]

    def _table(self, trials: pd.DataFrame, threads: int, conditions: Mapping[str, str]) -> Table:
        summary = cells.summarise(trials, ["size", "simulator"]).sort_values("size", kind="stable")
        names = cells.in_order(summary["simulator"], self.simulators)
        columns = [("", "N"), *((name, "step (ms)") for name in names)]
        columns += [(f"over {names[0]}", peer) for peer in names[1:]]
        rows = []
        for size, group in summary.groupby("size"):
            times = {cell.simulator: cells.time_text(cell, _MILLISECONDS_EACH) for cell in group.itertuples()}
            rows.append(
                [str(size), *(times.get(name, "") for name in names), *cells.ratio_texts(group, names)]
            )
        notes = [
            *cells.cores_note(threads, conditions),
            f"A trial is a walk of {_STEPS} steps on a random system with condition number {_KAPPA}.",
            *cells.trial_notes(summary.assign(row=summary["size"].map("N = {}".format)), "row"),
        ]
        return Table(
            f"One step on a general N x N system: {cells.threads_title(threads)}", columns, rows, notes
        )

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        return [self._table(group, threads, conditions) for threads, group in trials.groupby("threads")]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        summary = cells.summarise(trials, ["size", "simulator", "threads"]).sort_values("size", kind="stable")
        figure = new_figure(7, 5)
        axes = figure.add_subplot(xscale="log", yscale="log")
        finished = summary.dropna(subset="seconds")
        for (name, threads), curve in finished.groupby(["simulator", "threads"], sort=False):
            label = f"{name}, {cells.threads_title(threads)}"
            axes.plot(list(curve["size"]), curve["seconds"] * _MILLISECONDS_EACH, marker="o", label=label)
        sizes = sorted(set(summary["size"]))
        axes.set_xticks(sizes, map(str, sizes))
        axes.set_xticks([], minor=True)
        axes.set(xlabel="N", ylabel="one step (ms)", title="The walk on a general N x N system")
        axes.grid(alpha=0.3)
        axes.legend(handles=axes.get_lines(), fontsize=9)
        return figure
