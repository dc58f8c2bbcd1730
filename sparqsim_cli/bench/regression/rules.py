"""What counts as a regression. The margins leave room for noise and for another machine."""

import statistics
from collections.abc import Iterator, Mapping, Sequence

from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.units import format_seconds, format_size

_TIME_FACTOR, _TIME_SLACK = 2, 0.005
_PASS_FACTOR, _PASS_SLACK = 1.25, 2
_MEMORY_FACTOR, _MEMORY_SLACK = 1.3, 16 << 20
_VECTOR_BITS = {"baseline": 128, "avx2": 256, "avx512": 512}


def slowness(then: Mapping[str, float], now: Mapping[str, float]) -> float:
    """This machine's time over the baseline's, for the piece of the reference job where that is largest."""
    return max((now[name] / then[name] for name in now if name in then), default=1)


def narrowing(level_then: str, level_now: str) -> float:
    """The most that narrower vectors can cost. The reference job has none, so it cannot tell."""
    return max(1, _VECTOR_BITS.get(level_then, 0) / _VECTOR_BITS[level_now])


def _grown(line: Line) -> int:
    """Net of imports, which differ between machines."""
    return (line.peak_rss_bytes or 0) - (line.rss_before_bytes or 0)


def changes(baseline: Sequence[Line], new: Line, scale: float) -> Iterator[str]:
    """`new` has the seed of the baseline's first trial. `scale` turns its times into this machine's."""
    first = baseline[0]
    status = next((line.status for line in baseline if line.status != "ok"), "ok")
    if new.status != status:
        yield f"status was {status} and is {new.status}" + (f" ({new.detail})" if new.detail else "")
    if not new.status == status == "ok":
        return
    if new.branches != first.branches:
        then, now = ("unknown" if count is None else f"{count:,}" for count in (first.branches, new.branches))
        yield f"branches were {then} and are {now}"
    passes = max(line.passes or 0 for line in baseline)
    if (new.passes or 0) > _PASS_FACTOR * passes + _PASS_SLACK:
        yield f"passes were {passes:,} and are {new.passes:,}"
    memory = max(0, *map(_grown, baseline))
    if _grown(new) > _MEMORY_FACTOR * memory + _MEMORY_SLACK:
        yield f"memory beyond imports was {format_size(memory)} and is {format_size(_grown(new))}"
    seconds = statistics.median(line.seconds or 0 for line in baseline)
    if new.seconds and new.seconds > scale * (_TIME_FACTOR * seconds + _TIME_SLACK):
        yield (
            f"time was {format_seconds(seconds)}, which would be {format_seconds(scale * seconds)} here,"
            f" and is {format_seconds(new.seconds)}"
        )
