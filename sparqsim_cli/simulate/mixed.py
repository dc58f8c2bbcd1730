"""A noisy program's state is mixed. Its queries are averages over paths, and a job apart from its counts."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from sparqsim_cli.engine import Products, UnsuitedError
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.simulate.chooser import Choice
from sparqsim_cli.simulate.density import affordable_paths
from sparqsim_cli.simulate.job import EXACT_SHOTS, Average, Goal, Job, PathValues
from sparqsim_cli.simulate.options import Options

Do = Callable[[Job, str], Choice]

_MOST_EXACT_PATHS = 256  # that mid-circuit outcomes may make, before they too are sampled


class _Estimate(NamedTuple):
    means: list[float]
    standard_errors: list[float] | None


def trajectories_for(shots: int) -> int:
    return shots or Options.shots


def _average(shots: int, most_paths: int | None) -> Average:
    def fold(paths: Iterator[PathValues]) -> _Estimate:
        sums: list[float] = []
        squares = sums
        for number, path in enumerate(paths):
            if number == most_paths:
                raise UnsuitedError
            if not number:
                sums = squares = [0.0] * len(path.values)
            share = path.shots / shots
            sums = [total + share * value for total, value in zip(sums, path.values, strict=True)]
            squares = [total + share * value**2 for total, value in zip(squares, path.values, strict=True)]
        if shots == EXACT_SHOTS:
            return _Estimate(sums, None)
        # Trajectories that all agree prove little, so the spread counts one more that does not.
        spreads = (max(0, square - mean**2) + 1 / shots for mean, square in zip(sums, squares, strict=True))
        return _Estimate(sums, [math.sqrt(spread / shots) for spread in spreads])

    return Average(shots, fold)


def _take_averages(job: Job, method: str, do: Do, products: Products) -> Choice:
    def with_shots(shots: int, most_paths: int | None = None) -> Choice:
        return do(job._replace(goal=Goal(products=products, average=_average(shots, most_paths))), method)

    # Where no density matrix is affordable at all, only a frame is tried, and its paths are cheap.
    affordable = affordable_paths(job) if method == "auto" else 0
    with suppress(UnsuitedError, LimitError):
        return with_shots(EXACT_SHOTS, min(_MOST_EXACT_PATHS, affordable or _MOST_EXACT_PATHS))
    return with_shots(trajectories_for(job.goal.shots))


def _answer_queries(job: Job, method: str, do: Do) -> Choice:
    choice = _take_averages(job, method, do, job.all_products())
    answers, (means, errors) = choice.answers, choice.answers.average
    answers.take_values(job.goal, [max(-1.0, min(1.0, mean)) for mean in means])
    if errors:
        asked = len(answers.values)
        answers.standard_errors = errors[:asked] + [error / 2 for error in errors[asked:]]
    return choice


def _require_askable(job: Job) -> None:
    goal, cause = job.goal, "under noise" if job.program.noisy else "under --method density"
    if goal.top or goal.keys or goal.keep:
        asked = "--top" if goal.top else "--amplitude" if goal.keys else "reading the state out"
        raise OptionError(
            f"{asked} needs amplitudes, and {cause} the state is mixed and has none",
            remedy="ask for shots, --marginals or --expect",
        )
    if not (goal.shots or goal.marginals or goal.products):
        raise OptionError(
            f"--shots 0 with no query asks for the state's branches, and {cause} the state is mixed",
            remedy="ask for shots, --marginals or --expect",
        )


def answer_mixed(job: Job, method: str, do: Do) -> Choice:
    """The explanation is that of the counts, if there are any."""
    _require_askable(job)
    goal = job.goal
    queries = _answer_queries(job, method, do) if goal.marginals or goal.products else None
    if queries and not goal.shots:
        return queries
    counts = do(job._replace(goal=Goal(goal.shots, goal.shown, sink=goal.sink)), method)
    answers = counts.answers
    if queries:
        found = queries.answers
        answers.values, answers.marginals = found.values, found.marginals
        answers.standard_errors = found.standard_errors
        answers.add_work(found)
    answers.random = False
    return counts
