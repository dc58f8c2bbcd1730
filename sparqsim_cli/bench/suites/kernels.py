"""`kernels`: each of the engine's hot passes beside the machine's limit, at each instruction level."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd
from pydantic import NonNegativeFloat

from sparqsim_cli.bench.kernel_cases import KERNELS
from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.report.cells import figure_text, summarise, time_text, trial_notes
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.results.line import Line, Name
from sparqsim_cli.bench.simulators import KERNEL_SIMULATORS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CELL = ["kernel", "simulator"]
_NOTES = (
    "The limit is a plain pass over as many bytes, or as many operations in a matrix product.",
    "The serial share is the time outside loops that threads could share.",
)


class KernelLine(Line):
    LEADING = ("kernel",)
    KEY = ("kernel", *Line.KEY)

    kernel: Name
    serial_seconds: NonNegativeFloat | None = None
    limit_seconds: NonNegativeFloat | None = None


def _cells(trials: pd.DataFrame) -> pd.DataFrame:
    extras = trials.astype({"serial_seconds": float, "limit_seconds": float})
    means = extras.groupby(_CELL, as_index=False)[["serial_seconds", "limit_seconds"]].mean()
    cells = summarise(trials, _CELL).merge(means, on=_CELL)
    return cells.assign(
        distance=cells["seconds"] / cells["limit_seconds"],
        serial=100 * cells["serial_seconds"] / cells["seconds"],
    )


def _texts(cell: Any) -> list[str]:
    return [
        time_text(cell, 1e3),
        figure_text(cell.distance),
        f"{cell.serial:.1f}" if cell.serial >= 0 else "",
    ]


class KernelsSuite(Suite):
    line = KernelLine
    simulators = KERNEL_SIMULATORS
    row_order = tuple(KERNELS)

    def rows(self) -> list[Row]:
        if set(self.request.threads) - {1}:
            raise OptionError("the suite `kernels` runs on one thread", remedy="see the suite `threads`")

        def cell(kernel: str, level: str) -> Cell:
            job = Job(self.simulators[level].entry, {"name": kernel, "level": level}, 1)
            return Cell({"kernel": kernel, "simulator": level, "threads": 1}, job)

        kernels = choose("--only", self.request.only, KERNELS)
        return [Row([cell(kernel, level) for level in self.chosen]) for kernel in kernels]

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        cells, units = _cells(trials), ("time (ms)", "over limit", "serial (%)")
        levels = list(cells["simulator"].unique())
        rows = []
        for kernel, group in cells.groupby("kernel", sort=False):
            texts = {cell.simulator: _texts(cell) for cell in group.itertuples()}
            rows.append([kernel, *(text for level in levels for text in texts.get(level, [""] * len(units)))])
        columns = [("", "Kernel"), *((level, unit) for level in levels for unit in units)]
        return [Table("Kernels on one thread", columns, rows, [*_NOTES, *trial_notes(cells, "kernel")])]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        figure = new_figure(7, 4.5)
        axes = figure.add_subplot()
        for level, cells in _cells(trials).groupby("simulator", sort=False):
            axes.plot(cells["distance"], cells["kernel"], "o", label=level)
        axes.axvline(1, color="black", linestyle="--", linewidth=1, label="limit")
        axes.set(xlabel="time over the limit", title="Kernels on one thread", xlim=(0, None))
        axes.invert_yaxis()
        axes.grid(alpha=0.3)
        axes.legend(fontsize=9)
        return figure
