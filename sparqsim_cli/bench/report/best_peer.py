"""The headline of a comparison: on each circuit, the fastest peer's time over ours."""

import math
import statistics
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from sparqsim_cli.bench.report.cells import cores_note, figure_text, in_order, summarise, threads_title
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.simulators import OURS, PEERS

_KEYS = ["circuit", "simulator"]
_NOTES = (
    "Above 1, ours is faster. A peer counts if its precision is at least ours, unless the heading says any.",
    "A ratio after > is a lower bound: that peer timed out, and no other was faster than its time-out.",
    "The mean leaves out a circuit that ours did not finish, or that no peer could run.",
)


class Ratio(NamedTuple):
    circuit: str
    peer: str
    value: float
    """NaN if ours did not finish."""
    is_bound: bool
    our_status: str

    def text(self) -> str:
        return f"ours: {self.our_status}" if self.our_status != "ok" else _text(self.value, self.is_bound)


def _text(ratio: float, is_bound: bool) -> str:
    return "> " * is_bound + figure_text(ratio)


def _cells(trials: pd.DataFrame) -> pd.DataFrame:
    """With `least`: the mean time, counting a job that timed out as if it had ended just then."""
    cut_short = (trials["status"] == "timeout") & (trials["detail"] == "")
    limits = trials.get("timeout", pd.Series(math.nan, trials.index)).astype(float)
    least = trials["seconds"].where(trials["status"] == "ok", limits.where(cut_short))
    means = least.groupby([trials[key] for key in _KEYS]).agg(lambda times: times.mean(skipna=False))
    return summarise(trials, _KEYS).join(means.rename("least"), on=_KEYS)


def best_peer_ratios(trials: pd.DataFrame, ours: str, precision: str) -> list[Ratio]:
    """For trials on one number of threads. A peer counts if it has at least this precision."""
    rivals = [name for name, peer in PEERS.items() if peer.precision in (precision, "double")]
    ratios = []
    for circuit, row in _cells(trials).groupby("circuit", sort=False):
        peers = row[row["simulator"].isin(rivals) & row["least"].notna()]
        for own in row[row["simulator"] == ours].itertuples() if len(peers) else ():
            best = peers.loc[peers["least"].idxmin()]
            is_bound = best["status"] != "ok"
            if own.status == "ok" or not is_bound:
                value = best["least"] / own.seconds if own.seconds else math.nan
                ratios.append(Ratio(circuit, best["simulator"], value, is_bound, own.status))
    return ratios


def _summary(ratios: list[Ratio]) -> list[list[str]]:
    """Two cells each for the mean, the worst case, and the circuits in the mean."""
    finished = [ratio for ratio in ratios if ratio.value > 0]
    worst = min(ratios, key=lambda ratio: ratio.value if ratio.value > 0 else 0)
    mean = statistics.geometric_mean(ratio.value for ratio in finished) if finished else math.nan
    return [
        ["", _text(mean, any(ratio.is_bound for ratio in finished))],
        [f"{worst.peer} on {worst.circuit}", worst.text()],
        ["", str(len(finished))],
    ]


def _contests(trials: pd.DataFrame) -> list[tuple[str, str]]:
    """Each of ours in its precision. If none is single and a peer is, the first stands in."""
    ours = [(name, OURS[name].precision) for name in in_order(trials["simulator"], OURS) if name in OURS]
    ran = trials.loc[trials["status"].isin(["ok", "timeout"]), "simulator"]
    if all(precision == "double" for _, precision in ours) and any(
        PEERS[name].precision == "single" for name in ran if name in PEERS
    ):
        return ours + [(name, "single") for name, _ in ours[:1]]
    return ours


def best_peer_tables(trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
    """For trials on one number of threads; no table unless they have both ours and a peer."""
    circuits, threads = list(trials["circuit"].unique()), trials["threads"].iloc[0]
    columns = [("", "Circuit")]
    rows = [[label] for label in (*circuits, "geometric mean", "worst case", "circuits in the mean")]
    for name, precision in _contests(trials):
        if ratios := best_peer_ratios(trials, name, precision):
            group = name if precision == OURS[name].precision else f"{name} (any precision)"
            columns += [(group, "best peer"), (group, "ratio")]
            texts = {ratio.circuit: [ratio.peer, ratio.text()] for ratio in ratios}
            cells = [texts.get(circuit, ["", ""]) for circuit in circuits] + _summary(ratios)
            rows = [row + more for row, more in zip(rows, cells, strict=True)]
    title = f"The best peer's time over ours: {threads_title(threads)}"
    return [Table(title, columns, rows, [*cores_note(threads, conditions), *_NOTES])] if columns[1:] else []
