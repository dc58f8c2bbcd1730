"""`threads`: the speed-up of a gate against the number of threads."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from sparqsim_cli.bench.report.cells import cores_note, summarise, threads_title, time_text, trial_notes
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.suites.gates import GatesSuite
from sparqsim_cli.bench.suites.suite import Row
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.simulate.machine import usable_cores

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAPER_SIZE = 10**8
_CURVE = ["gate", "size", "simulator"]


def _speed_ups(trials: pd.DataFrame) -> pd.DataFrame:
    cells = summarise(trials, [*_CURVE, "threads"])
    alone = cells[cells["threads"] == 1][[*_CURVE, "seconds"]]
    cells = cells.merge(alone, on=_CURVE, how="left", suffixes=("", "_alone"))
    return cells.assign(speed_up=cells["seconds_alone"] / cells["seconds"]).sort_values(
        "threads", kind="stable"
    )


class ThreadsSuite(GatesSuite):
    default_simulators = ("sparqsim",)

    def rows(self) -> list[Row]:
        cores = usable_cores()
        counts = sorted({1, *(self.request.threads or [cores, *(1 << i for i in range(cores.bit_length()))])})
        return [
            Row([self.cell(gate, size, name, threads) for threads in counts for name in self.chosen])
            for size in self.sizes((_PAPER_SIZE,))
            for gate in self.case_names(("X", "Rot"))
        ]

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        cells = _speed_ups(trials)
        counts = sorted(set(cells["threads"]))
        columns = [("", "Gate"), ("", "Branches"), ("", "Simulator")]
        columns += [(threads_title(count), unit) for count in counts for unit in ("time (ms)", "speed-up")]
        rows = []
        for (gate, size, name), curve in cells.groupby(_CURVE, sort=False):
            texts = {
                cell.threads: [time_text(cell, 1e3), f"{cell.speed_up:.2f}" if cell.speed_up > 0 else ""]
                for cell in curve.itertuples()
            }
            rows.append(
                [gate, f"{size:,}", name, *(text for count in counts for text in texts.get(count, ["", ""]))]
            )
        notes = [*cores_note(counts[-1], conditions), *trial_notes(cells)]
        return [Table("Speed-up over one thread", columns, rows, notes)]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        cells = _speed_ups(trials)
        counts = sorted(set(cells["threads"]))
        figure = new_figure(7, 5)
        axes = figure.add_subplot()
        axes.plot(counts, counts, "k--", linewidth=1, label="ideal")
        for (gate, size, name), curve in cells.groupby(_CURVE, sort=False):
            spread = curve["speed_up"] * curve["seconds_sd"].fillna(0) / curve["seconds"]
            label = f"{name}: {gate}, {size:,} branches"
            axes.errorbar(
                list(curve["threads"]), curve["speed_up"], spread, marker="o", capsize=3, label=label
            )
        axes.set_xscale("log", base=2)
        axes.set_yscale("log", base=2)
        axes.set_xticks(counts, map(str, counts))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set(xlabel="threads", ylabel="T(1) / T(threads)")
        axes.set_title("\n".join(["Speed-up of one gate", *cores_note(counts[-1], conditions)]), size=10)
        axes.grid(alpha=0.3)
        axes.legend(fontsize=9)
        return figure
