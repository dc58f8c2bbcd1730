"""Tables and a figure of single gates."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparqsim_cli.bench.gate_cases import CASES, GATES
from sparqsim_cli.bench.report.cells import (
    MEBIBYTE,
    cores_note,
    figure_text,
    in_order,
    memory_text,
    ratio_texts,
    summarise,
    threads_title,
    time_text,
    trial_notes,
)
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.simulators import GATE_SIMULATORS
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.units import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_FOR_BYTES = 10**5  # below this, the size of a page decides the figure
_MARKERS = "os^vD<>px+"
_INTERFERING_COLOURS = {"H": "tab:red", "CH": "tab:orange", "Rot": "tab:purple", "CRot": "tab:pink"}


def gates_table(trials: pd.DataFrame, conditions: Mapping[str, str]) -> Table:
    """For trials of one size, on one number of threads."""
    cells = summarise(trials, ["gate", "simulator"])
    size, threads = trials["size"].iloc[0], trials["threads"].iloc[0]
    names = in_order(cells["simulator"], GATE_SIMULATORS)
    units = ["time (ms)", "memory (MiB)", *["bytes/branch"] * (size >= _LEAST_FOR_BYTES)]
    columns = [("", "Gate"), *((name, unit) for name in names for unit in units)]
    columns += [(f"over {names[0]}", peer) for peer in names[1:]]

    def texts(cell: Any) -> list[str]:
        if cell is None:
            return [""] * len(units)
        each = figure_text(cell.grown / cell.branches) if cell.status == "ok" and cell.branches else ""
        return [time_text(cell, 1e3), memory_text(cell), each][: len(units)]

    rows = []
    for gate, group in cells.groupby("gate", sort=False):
        found = {cell.simulator: cell for cell in group.itertuples()}
        ratios = ratio_texts(group, names)
        rows.append([gate, *(text for name in names for text in texts(found.get(name))), *ratios])
    notes = [*cores_note(threads, conditions), *trial_notes(cells)]
    if size >= _LEAST_FOR_BYTES:
        notes.append(
            "Bytes are the peak less the memory before the state was built, for each branch that results."
        )
    return Table(f"One gate on {counted(size, 'branch')}: {threads_title(threads)}", columns, rows, notes)


def _style(name: str) -> dict[str, Any]:
    case = CASES.get(name, CASES["X"])
    return {
        "color": _INTERFERING_COLOURS.get(case.gate, "tab:green" if case.controls else "tab:blue"),
        "marker": _MARKERS[GATES.index(case.gate) % len(_MARKERS)],
        "linestyle": "--" if case.interferes and not case.paired else "-",
        "markersize": 4,
        "linewidth": 1,
        "label": name,
    }


def gates_figure(trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
    cells = summarise(trials, ["gate", "size", "simulator", "threads"]).dropna(subset="seconds")
    panels = list(cells.groupby(["simulator", "threads"], sort=False))
    figure = new_figure(12, 0.8 + 4 * max(1, len(panels)))
    grid = figure.subplots(max(1, len(panels)), 2, squeeze=False, sharex=True, sharey="col")
    for ((name, threads), panel), (times, memory) in zip(panels, grid, strict=False):
        for gate, curve in panel[panel["size"] > 1].groupby("gate", sort=False):
            points = curve.sort_values("size")
            times.loglog(list(points["size"]), points["seconds"], **_style(gate))
            memory.loglog(list(points["size"]), points["peak"] / MEBIBYTE, **_style(gate))
        for peak in panel[panel["size"] == 1]["peak"]:
            memory.axhline(peak / MEBIBYTE, color="black", linestyle=":", label="one branch")
        title = f"{name}, {threads_title(threads)}"
        if cores_note(threads, conditions):
            title += f" on {conditions['cores']} cores"
        for axes, label in ((times, "time (s)"), (memory, "peak memory (MiB)")):
            axes.set(xlabel="branches before the gate", ylabel=label)
            axes.set_title(title, parse_math=False)
            axes.grid(alpha=0.3)
    legend = {line.get_label(): line for axes in grid[:, 1] for line in axes.get_lines()}
    figure.legend(legend.values(), list(legend), loc="outside right upper", fontsize=9, frameon=False)
    return figure
