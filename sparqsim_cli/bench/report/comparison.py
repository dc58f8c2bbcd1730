"""Tables and a figure of simulators on circuits."""

import math
import statistics
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

import pandas as pd

from sparqsim_cli.bench.report.cells import (
    MEBIBYTE,
    cores_note,
    figure_text,
    in_order,
    memory_text,
    summarise,
    threads_title,
    time_text,
    trial_notes,
)
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.display.terminal import shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_KEYS = ["circuit", "qubits", "simulator"]
_LABEL_WIDTH = 28
_MOST_INCHES = 120


def _precision_note(names: list[str]) -> str:
    known = pd.Series(
        {name: CIRCUIT_SIMULATORS[name].precision for name in names if name in CIRCUIT_SIMULATORS}
    )
    kinds = (f"{precision} for {', '.join(group.index)}" for precision, group in known.groupby(known))
    return f"Precision is {'; '.join(kinds)}."


def _settings_notes(trials: pd.DataFrame) -> Iterator[str]:
    """What each peer ran with in its first trial, by circuit where that differs."""
    firsts = trials[trials["settings"] != ""].drop_duplicates(["simulator", "circuit"])
    for name, own in firsts.groupby("simulator", sort=False):
        circuits = own.groupby("settings", sort=False)["circuit"].agg(", ".join)
        texts = circuits.index if len(circuits) == 1 else circuits.index + " on " + circuits.to_numpy()
        yield f"{name} ran with {'; '.join(texts)}."


def _branches_text(count: int) -> str:
    return f"{count:,}" if count < 10**12 else f"{Decimal(count):.2e}"


def comparison_table(trials: pd.DataFrame, conditions: Mapping[str, str], *notes: str) -> Table:
    """The paper's layout, for trials on one number of threads."""
    cells, threads = summarise(trials, _KEYS), trials["threads"].iloc[0]
    names = in_order(cells["simulator"], CIRCUIT_SIMULATORS)
    columns = [("", "Circuit"), ("", "Qubits"), ("", "Branches")]
    columns += [(name, unit) for name in names for unit in ("time (s)", "memory (MiB)")]
    rows = []
    for (circuit, qubits), group in cells.groupby(["circuit", "qubits"], sort=False):
        found = {cell.simulator: cell for cell in group.itertuples()}
        counts = [found[name].branches for name in names if name in found and pd.notna(found[name].branches)]
        row = [circuit, str(qubits), _branches_text(counts[0]) if counts else ""]
        for name in names:
            row += [time_text(found[name]), memory_text(found[name])] if name in found else ["", ""]
        rows.append(row)
    job = f"The job is {conditions.get('job', 'unknown')}. Memory is the process's peak, imports included."
    every_note = [
        *cores_note(threads, conditions),
        *notes,
        job,
        _precision_note(names),
        *_settings_notes(trials),
        *trial_notes(cells, "circuit"),
    ]
    return Table(f"Time and peak memory: {threads_title(threads)}", columns, rows, every_note)


def ratio_tables(trials: pd.DataFrame, ours: Collection[str], conditions: Mapping[str, str]) -> list[Table]:
    """Each peer's time over that of each of ours; no table unless there are both."""
    cells, threads = summarise(trials, _KEYS), trials["threads"].iloc[0]
    seconds = cells.pivot(index="circuit", columns="simulator", values="seconds").loc[
        cells["circuit"].unique()
    ]
    names = in_order(seconds.dropna(axis="columns", how="all"), CIRCUIT_SIMULATORS)
    pairs = [(base, peer) for base in names if base in ours for peer in names if peer not in ours]
    if not pairs:
        return []
    ratios = pd.DataFrame({pair: seconds[pair[1]] / seconds[pair[0]] for pair in pairs})
    finished = [[ratio for ratio in ratios[pair] if 0 < ratio < math.inf] for pair in pairs]
    rows = [[circuit, *map(figure_text, values)] for circuit, *values in ratios.itertuples()]
    rows.append(
        ["geometric mean", *(figure_text(statistics.geometric_mean(f)) if f else "" for f in finished)]
    )
    rows.append(["circuits in the mean", *(str(len(values)) for values in finished)])
    columns = [("", "Circuit"), *((f"over {base}", peer) for base, peer in pairs)]
    notes = [
        *cores_note(threads, conditions),
        "Above 1, ours is faster. A circuit counts only where both finished.",
    ]
    return [Table(f"Each peer's time over ours: {threads_title(threads)}", columns, rows, notes)]


def _colour(number: int) -> tuple[str, float]:
    """There are ten colours, so later simulators get paler ones."""
    return f"C{number}", 0.45 ** (number // 10)


def _draw_bars(axes: "Axes", cells: pd.DataFrame, names: list[str], column: str, scale: float) -> None:
    places = {circuit: place for place, circuit in enumerate(cells["circuit"].unique())}
    height = 0.8 / len(names)
    axes.set_xscale("log")
    for number, name in enumerate(names):
        own = cells[cells["simulator"] == name]
        rows = own["circuit"].map(places).astype(float) - 0.4 + (number + 0.5) * height
        spread = own[f"{column}_sd"].fillna(0) / scale
        axes.barh(rows, own[column] / scale, height, xerr=spread, color=_colour(number), error_kw={"lw": 0.7})
        for row, status in zip(rows, own["status"], strict=True):
            if status != "ok":
                where = axes.get_yaxis_transform()
                axes.text(0.01, row, status, transform=where, va="center", size=7, color=_colour(number))
    axes.set_ylim(len(places) - 0.5, -0.5)
    axes.set_yticks(range(len(places)), [shorten(name, _LABEL_WIDTH) for name in places], parse_math=False)
    axes.grid(axis="x", alpha=0.3)
    axes.set_axisbelow(True)


def _limits(values: pd.Series) -> tuple[float, float]:
    """Two decades or more: over less, the small ticks get labels that run into each other."""
    shown = [value for value in values if value > 0] or [1]
    lowest = 10 ** math.floor(math.log10(min(shown) / 1.5))
    return lowest, max(2 * max(shown), 100 * lowest)


def comparison_figure(trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
    from matplotlib.patches import Patch

    names = in_order(trials["simulator"], CIRCUIT_SIMULATORS)
    groups = list(trials.groupby("threads"))
    panel = 1.1 + 0.15 * (len(names) + 1) * trials["circuit"].nunique()
    figure = new_figure(11, min(_MOST_INCHES, 0.5 + panel * len(groups)))
    for (threads, group), (left, right) in zip(
        groups, figure.subplots(len(groups), 2, squeeze=False), strict=True
    ):
        cells = summarise(group, _KEYS)
        title = threads_title(threads) + (
            f" on {conditions['cores']} cores" if cores_note(threads, conditions) else ""
        )
        _draw_bars(left, cells, names, "seconds", 1)
        _draw_bars(right, cells, names, "peak", MEBIBYTE)
        left.set(xlabel="time (s)", title=title, xlim=_limits(trials["seconds"]))
        right.set(xlabel="peak memory, imports included (MiB)", title=title, yticks=[])
        right.set_xlim(_limits(trials["peak_rss_bytes"] / MEBIBYTE))
    handles = [Patch(color=_colour(number)) for number in range(len(names))]
    figure.legend(handles, names, loc="outside upper center", ncols=min(len(names), 6), frameon=False)
    return figure
