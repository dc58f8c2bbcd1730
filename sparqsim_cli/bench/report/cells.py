"""From trials to cells: their means, their spread, and the words for them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from sparqsim_cli.bench.report.table import PLUS_MINUS
from sparqsim_cli.units import counted

MEBIBYTE = 1 << 20
_WORST_FIRST = ("wrong", "failed", "memory", "timeout", "unsupported", "not installed", "ok")
_FIGURES = ["seconds", "seconds_sd", "peak", "peak_sd", "grown"]


def summarise(trials: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A row for each cell. One trial that is not `ok` gives the cell its status, and voids its figures."""
    ranked = trials.assign(
        rank=trials["status"].map(_WORST_FIRST.index),
        grown=trials["peak_rss_bytes"] - trials["rss_before_bytes"],
        detail=trials["detail"].where(trials["detail"] != ""),
    )
    cells = ranked.groupby(keys, sort=False, as_index=False).agg(
        worst=("rank", "min"),
        trials=("trial", "size"),
        detail=("detail", "last"),
        branches=("branches", "first"),
        seconds=("seconds", "mean"),
        seconds_sd=("seconds", "std"),
        peak=("peak_rss_bytes", "mean"),
        peak_sd=("peak_rss_bytes", "std"),
        grown=("grown", "max"),
    )
    cells["status"] = [_WORST_FIRST[rank] for rank in cells["worst"]]
    cells.loc[cells["status"] != "ok", _FIGURES] = math.nan
    return cells


def figure_text(mean: float, spread: float = math.nan) -> str:
    """Three significant digits, and the standard deviation to the same place."""
    if math.isnan(mean):
        return ""
    places = max(0, 2 - math.floor(math.log10(mean))) if mean > 0 else 0
    return f"{mean:,.{places}f}" + ("" if math.isnan(spread) else f" {PLUS_MINUS} {spread:,.{places}f}")


def time_text(cell: Any, scale: float = 1) -> str:
    return figure_text(scale * cell.seconds, scale * cell.seconds_sd) or str(cell.status)


def memory_text(cell: Any) -> str:
    return figure_text(cell.peak / MEBIBYTE, cell.peak_sd / MEBIBYTE)


def ratio_texts(row: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """Each later simulator's time over that of the first."""
    first, *others = row.set_index("simulator")["seconds"].reindex(names)
    return [figure_text(seconds / first) if first else "" for seconds in others]


def in_order(names: Iterable[str], order: Iterable[str]) -> list[str]:
    """Each name once. Those that this version does not know come last."""
    present = dict.fromkeys(names)
    return [name for name in dict.fromkeys([*order, *present]) if name in present]


def threads_title(threads: int) -> str:
    return counted(threads, "thread")


def cores_note(threads: int, conditions: Mapping[str, str]) -> list[str]:
    cores = conditions.get("cores", "")
    if not cores.isdecimal() or threads <= int(cores):
        return []
    return [
        f"The machine has only {counted(int(cores), 'core')}, so no simulator ran on more threads than that."
    ]


def trial_notes(cells: pd.DataFrame, label: str = "gate") -> list[str]:
    """How many trials the figures rest on, and what was said about cells that have none."""
    finished = cells[cells["status"] == "ok"]
    notes = []
    if len(counts := finished["trials"].value_counts()):
        others = finished[finished["trials"] != counts.index[0]].groupby("trials")[label].unique()
        exceptions = "".join(f"; {count} for cells of {', '.join(names)}" for count, names in others.items())
        usual = (
            f"Mean and standard deviation of {counts.index[0]} trials" if counts.index[0] > 1 else "One trial"
        )
        notes.append(f"{usual}{exceptions}.")
    for (name, status, detail), group in cells.groupby(["simulator", "status", "detail"], sort=False):
        rows: Sequence[str] = group[label].unique()
        where = "" if status == "not installed" else f" on {', '.join(rows)}"
        notes.append(f"{name}{where}{'' if status == 'ok' else f' ({status})'}: {detail}")
    return notes
