"""What a run gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from sparqsim_cli.engine import PassTotal
from sparqsim_cli.errors import Notice
from sparqsim_cli.simulate.chooser import Trial


class RankTotal(NamedTuple):
    bytes_sent: int
    seconds_waiting: float
    """For slower ranks, and for data."""
    peak_rss_bytes: int


@dataclass(frozen=True, eq=False)
class Result:
    qubits: int
    clbits: int
    gates: int
    shots: int
    seed: int
    threads: int
    method: str
    counts: dict[str, int]
    """In the order of the keys."""
    outputs: dict[str, dict[str, int]]
    """For each variable that is a result and is not in the counts, the shots of each value."""
    marginals: list[float] | None
    amplitudes: dict[str, complex] | None
    expectations: dict[str, float] | None
    top: list[tuple[str, complex]] | None
    kept: dict[str, Any]
    """The whole state, under the name of each form in which it has been read out."""
    branches: int | None
    """How many the final state has; None if it was never formed."""
    peak_branches: int
    seconds: float
    """All that follows parsing."""
    passes: dict[str, PassTotal]
    trace: list[tuple[int, int]]
    """Gates applied and branches, along the first path."""
    notices: Sequence[Notice]
    ranks: Sequence[RankTotal]
    """Empty unless the run was distributed."""
    rank: int
    """This process's place among them."""
    candidate: str = field(default="", kw_only=True)
    """The one that gave the answer."""
    explanation: Sequence[Trial] | None = field(default=None, kw_only=True)
    """What became of each candidate, if that was asked for."""
    tolerance: float | None = field(default=None, kw_only=True)
    """As it was given."""
    samples: Path | None = field(default=None, kw_only=True)
    """The file that the shots were written to. There are then no counts."""
    standard_errors: dict[str, Any] | None = field(default=None, kw_only=True)
    """Of the queries that are estimates from trajectories, under their names and in their shapes."""
    probabilities: dict[str, float] | None = field(default=None, kw_only=True)
    """Of each outcome that can occur, under the keys that the counts have."""
    observables: dict[str, float] | None = field(default=None, kw_only=True)
    """The expectation of each, under its file's name."""
    save_state: Path | None = field(default=None, kw_only=True)
    """The file that the state was written to."""
    discarded_weight: float | None = field(default=None, kw_only=True)
    """What chains dropped of the state's weight: the most for any shot. None if no chain was used."""
    saved: Sequence[Any] = field(default=(), kw_only=True)
    """What the program's saves found."""
