"""The solver's walk on random systems: its time, and its errors on several systems at once."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

from sparqsim_cli.algorithms import Walk
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.bench.systems import random_matrix
from sparqsim_cli.registers import State

ERROR_COLUMNS = {steps: f"error_{steps}" for steps in (10, 30, 100, 300, 1000, 3000, 10000)}

_Setting = tuple[str, int, int]


def time_walk(trial: Trial, size: int, kappa: int, steps: int) -> Columns:
    state = State(threads=trial.threads, max_memory=trial.memory_limit)
    walk = Walk(random_matrix("general", size, kappa, trial.number), state=state)
    with trial.timed():
        walk.run(steps)
    return {"branches": state.branch_count, "passes": sum(kind.passes for kind in state.profile().values())}


def _walk_all_lengths(setting: _Setting, number: int) -> Columns:
    matrix, started, errors = random_matrix(*setting, number), time.perf_counter(), {}
    for steps, column in ERROR_COLUMNS.items():
        walk = Walk(matrix, state=State(threads=1))
        walk.run(steps)
        errors[column] = walk.error()
    seconds = time.perf_counter() - started
    return {"kappa_frobenius": walk.kappa, "branches": walk.state.peak_branches, "seconds": seconds, **errors}


# One process runs a cell's trials in turn. These two remember the systems that it has started ahead.
@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads)


@cache
def _started(threads: int, setting: _Setting, number: int) -> Future[Columns]:
    return _pool(threads).submit(_walk_all_lengths, setting, number)


def walk_errors(trial: Trial, form: str, size: int, kappa: int, systems: int) -> Columns:
    """A trial is one system. The other threads work on the next ones meanwhile."""
    last = max(trial.number, min(systems, trial.number + 2 * (trial.threads - 1)))
    with trial.timed():
        ahead = [_started(trial.threads, (form, size, kappa), n) for n in range(trial.number, last + 1)]
        return ahead[0].result()
