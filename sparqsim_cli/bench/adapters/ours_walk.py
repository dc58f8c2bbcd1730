"""The solver's walk on random systems, several at once."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.algorithms import Walk
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.registers import State

FORMS = ("definite", "general")
ERROR_COLUMNS = {steps: f"error_{steps}" for steps in (10, 30, 100, 300, 1000, 3000, 10000)}

_Setting = tuple[str, int, int]


def random_matrix(form: str, size: int, kappa: int, number: int) -> NDArray[np.float64]:
    """Singular values 1, 1 / kappa and uniform draws between them, in uniformly random orthogonal bases."""
    draw = np.random.default_rng([FORMS.index(form), size, kappa, number])

    def basis() -> NDArray[np.float64]:
        q, r = np.linalg.qr(draw.normal(size=(size, size)))
        return np.asarray(q * np.sign(np.diag(r)))

    values, left = np.array([1, 1 / kappa, *draw.uniform(1 / kappa, 1, size - 2)]), basis()
    return np.asarray(left * values @ (left if form == "definite" else basis()).T)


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
