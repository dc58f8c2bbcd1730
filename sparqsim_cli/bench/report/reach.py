"""Tables and a figure of which circuits each simulator finishes, and how soon."""

import statistics
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import pandas as pd

from sparqsim_cli.bench.reach_cases import KINDS, QASMBENCH
from sparqsim_cli.bench.report.best_peer import Ratio, best_peer_ratios
from sparqsim_cli.bench.report.cells import (
    cores_note,
    figure_text,
    in_order,
    summarise,
    threads_title,
    time_text,
    trial_notes,
)
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS, OURS
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.units import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALL = "all"
_MISSING = "not installed"
_WORTH_A_NOTE = ("ok", "wrong", "failed", _MISSING)


class _Results:
    """The trials on one number of threads, with circuits as rows and simulators as columns."""

    def __init__(self, trials: pd.DataFrame) -> None:
        self._trials = trials
        self.threads = threads_title(trials["threads"].iloc[0])
        self.cells = summarise(trials, ["kind", "circuit", "simulator"])
        self.names = in_order(self.cells["simulator"], CIRCUIT_SIMULATORS)
        self.ours = [name for name in self.names if name in OURS]
        self.kinds = {
            kind: list(self.cells.loc[self.cells["kind"] == kind, "circuit"].unique())
            for kind in in_order(self.cells["kind"], KINDS)
        }
        self.circuits = [circuit for circuits in self.kinds.values() for circuit in circuits]
        self.seconds, self.status = self._frame("seconds"), self._frame("status")
        self.skipped = (self.status.fillna(_MISSING) == _MISSING).all(axis="columns")

    def _frame(self, column: str) -> pd.DataFrame:
        found = self.cells.pivot(index="circuit", columns="simulator", values=column)
        return found.loc[self.circuits, self.names]

    def groups(self) -> list[tuple[str, list[str]]]:
        return [*self.kinds.items(), (_ALL, self.circuits)]

    def best_peers(self, ours: str) -> dict[str, Ratio]:
        """For the circuits that a peer finishes."""
        found = best_peer_ratios(self._trials, ours, OURS[ours].precision)
        return {ratio.circuit: ratio for ratio in found if not ratio.is_bound}

    def ratios(self, ours: str) -> pd.Series:
        """The best peer's time over ours, where both finish."""
        found = self.best_peers(ours)
        return pd.Series({circuit: found[circuit].value for circuit in found}, dtype=float).dropna()


def _times(results: _Results) -> Table:
    texts = {(cell.circuit, cell.simulator): time_text(cell) for cell in results.cells.itertuples()}
    ratios = [results.ratios(ours) for ours in results.ours]
    rows = [
        [
            circuit,
            *(texts.get((circuit, name), "") for name in results.names),
            *(figure_text(found[circuit]) if circuit in found else "" for found in ratios),
        ]
        for circuit in results.circuits
        if not results.skipped[circuit]
    ]
    columns = [("", "Circuit"), *((name, "time (s)") for name in results.names)]
    columns += [("best peer over", ours) for ours in results.ours]
    cells = results.cells[~results.cells["circuit"].map(results.skipped)]
    notes = trial_notes(cells[cells["status"].isin(_WORTH_A_NOTE)], "circuit")
    return Table(f"Each circuit: {results.threads}", columns, rows, notes)


def _unfinished(results: _Results, ours: str) -> Iterator[Table]:
    best, rows = results.best_peers(ours), []
    for circuit, status in results.status.loc[~results.skipped, ours].dropna().items():
        if status != "ok":
            peer = best[circuit].peer if circuit in best else None
            seconds = figure_text(results.seconds.loc[circuit, peer]) if peer else ""
            rows.append([circuit, status, peer or "none", seconds])
    if rows:
        columns = [("", "Circuit"), ("", "Status"), ("", "Best peer"), ("", "Its time (s)")]
        yield Table(f"What {ours} does not finish: {results.threads}", columns, rows)


def _speed(results: _Results, ours: str) -> Iterator[Table]:
    ratios, rows = results.ratios(ours), []
    for kind, circuits in results.groups():
        if len(both := ratios[ratios.index.isin(circuits)]):
            figures = map(figure_text, (statistics.geometric_mean(both), both.min()))
            rows.append([kind, str(len(both)), str((both < 1).sum()), *figures, both.idxmin()])
    names = ("Kind", "Both finish", "Ours slower", "Geometric mean", "Worst", "Worst circuit")
    notes = ["Above 1, ours is faster. The best peer is the fastest that finishes each circuit."]
    if rows:
        title = f"The best peer's time over that of {ours}: {results.threads}"
        yield Table(title, [("", name) for name in names], rows, notes)


def _skipped_notes(results: _Results) -> Iterator[str]:
    if QASMBENCH not in results.kinds:
        yield "Skipped: QASMBench, which is outside data (give --qasmbench DIR)."
    cells = results.cells[results.cells["circuit"].map(results.skipped)]
    for remedy, circuits in cells.drop_duplicates("circuit").groupby("detail")["circuit"]:
        yield f"Skipped: {counted(len(circuits), 'circuit')} ({remedy})."


def _counts(results: _Results, notes: list[str]) -> Table:
    rows = []
    for kind, circuits in results.groups():
        status, skipped = results.status.loc[circuits], results.skipped[circuits].sum()
        counts = [
            str((status[name] == "ok").sum()) if (status[name].dropna() != _MISSING).any() else "-"
            for name in results.names
        ]
        any_peer = (status.drop(columns=results.ours) == "ok").any(axis="columns").sum()
        rows.append([kind, str(len(circuits)), str(skipped), *counts, str(any_peer)])
    columns = [("", name) for name in ("Kind", "Circuits", "Skipped", *results.names, "any peer")]
    dash = ["A dash is a simulator that was not run."] if any("-" in row for row in rows) else []
    title = f"Circuits finished exactly within the limits: {results.threads}"
    return Table(title, columns, rows, [*notes, *dash, *_skipped_notes(results)])


def reach_tables(trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
    """For trials on one number of threads. The summaries come last, where a terminal keeps them in view."""
    results = _Results(trials)
    notes = [
        *cores_note(trials["threads"].iloc[0], conditions),
        f"The job is {conditions.get('job', 'unknown')}.",
    ]
    details = [
        table for ours in results.ours for make in (_unfinished, _speed) for table in make(results, ours)
    ]
    return [_times(results), *details, _counts(results, notes)]


def reach_figure(trials: pd.DataFrame) -> "Figure":
    """For each kind, how many circuits each simulator has finished by a given time."""
    from matplotlib.lines import Line2D
    from matplotlib.ticker import MaxNLocator

    every = [_Results(group) for _, group in trials.groupby("threads")]
    names = in_order(trials["simulator"], CIRCUIT_SIMULATORS)
    panels = [(results, *kind) for results in every for kind in results.kinds.items()]
    times = [seconds for seconds in trials["seconds"] if seconds > 0] or [1]
    start, end = min(min(times) / 2, max(times) / 100), 2 * max(times)
    across = min(3, len(panels))
    down = -(-len(panels) // across)
    figure = new_figure(max(7, 3.7 * across), 0.5 + 3 * down)
    for place, (results, kind, circuits) in enumerate(panels, start=1):
        title = f"{kind}: {counted(len(circuits), 'circuit')}, {results.threads}"
        axes = figure.add_subplot(down, across, place, xscale="log", xlim=(start, end))
        axes.set(xlabel="time for a circuit (s)", ylabel="circuits finished", ylim=(0, 1.05 * len(circuits)))
        axes.set_title(title, size=10, parse_math=False)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        for name in results.names:
            if finished := sorted(results.seconds.loc[circuits, name].dropna()):
                heights = [*range(len(finished) + 1), len(finished)]
                colour, width = f"C{names.index(name)}", 3 if name in OURS else 1.3
                axes.step([start, *finished, end], heights, where="post", color=colour, lw=width)
    handles = [Line2D([], [], color=f"C{number}") for number in range(len(names))]
    figure.legend(handles, names, loc="outside upper center", ncols=min(len(names), 6), frameon=False)
    return figure
