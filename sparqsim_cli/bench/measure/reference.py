"""A fixed job that shares no code with the engine. Its times tell a slower machine from a slower engine."""

import random
import timeit

from sparqsim_cli.bench.measure.process import Job, Limits, measure
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.errors import LimitError

_REPEATS = 5
_LIMITS = Limits(seconds=300, memory=1 << 30)


def run(_trial: Trial) -> Columns:
    draw = random.Random(0)
    numbers = [draw.random() for _ in range(100_000)]
    tasks = {"sorting": lambda: sorted(numbers), "fresh memory": lambda: b"\1" * (48 << 20)}
    return {
        "times": {name: min(timeit.repeat(task, number=1, repeat=_REPEATS)) for name, task in tasks.items()}
    }


def reference_seconds() -> dict[str, float]:
    (outcome,) = measure(Job(f"{__name__}:run", {}), [1], _LIMITS)
    if outcome["status"] != "ok":
        raise LimitError(f"the reference job did not finish: {outcome.get('detail') or outcome['status']}")
    return dict(outcome["times"])
