"""The engine's account of its progress and its passes."""

from typing import Any, NamedTuple

_PASS_NAMES = (
    "plan",
    "direct",
    "sliced",
    "partition",
    "join",
    "small",
    "dense",
    "borrow",
    "chain",
    "frame",
    "merge",
    "reform",
    "measure",
    "sample",
    "query",
    "share",
    "exchange",
)


class PassTotal(NamedTuple):
    passes: int
    gates: int
    branches: int
    """At the start of each pass, added up."""
    seconds: float
    serial_seconds: float
    """Outside the loops that threads could share."""

    @classmethod
    def read(cls, native: Any) -> "PassTotal":
        return cls._make(getattr(native, field) for field in cls._fields)


class Report(NamedTuple):
    fraction: float
    branches: int
    peak_branches: int
    peak_bytes: int
    refused_bytes: float
    """What a factor that did not fit would have taken, or 0."""
    refused_qubits: int
    tag: int
    record: int
    cost: float
    replays: int
    passes: dict[str, PassTotal]
    trace: list[tuple[int, int]]
    """Gates applied and branches, along the first path."""
    discarded_weight: float | None = None
    """None unless the state is held as chains."""


def read_report(native: Any) -> Report:
    passes = {
        name: PassTotal.read(total)
        for name, total in zip(_PASS_NAMES, native.passes, strict=True)
        if total.passes
    }
    trace = [(point.steps, point.branches) for point in native.trace[0 : native.trace_count]]
    sizes = (
        native.branches,
        native.peak_branches,
        native.peak_bytes,
        native.refused_bytes,
        native.refused_qubits,
    )
    place = (native.tag, native.record)
    discarded = None if native.discarded_weight < 0 else native.discarded_weight
    return Report(native.fraction, *sizes, *place, native.cost, native.replays, passes, trace, discarded)
