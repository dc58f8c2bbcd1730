"""A noisy program's state is mixed. Its queries are averages over paths, and a job apart from its counts."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from sparqsim_cli.engine import UnsuitedError
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.simulate.chooser import Choice
from sparqsim_cli.simulate.density import affordable_paths
from sparqsim_cli.simulate.estimates import standard_error
from sparqsim_cli.simulate.job import EXACT_SHOTS, Average, Goal, Job, PathValues, sum_up
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.simulate.probabilities import probability_goal, with_probabilities

Do = Callable[[Job, str], Choice]

_MOST_EXACT_PATHS = 256  # that mid-circuit outcomes may make, before they too are sampled


class _Estimate(NamedTuple):
    means: list[float]
    standard_errors: list[float] | None


def trajectories_for(shots: int) -> int:
    return shots or Options.shots


def _product_goal(job: Job, shots: int, most_paths: int | None) -> Goal:
    """Its average is an estimate of all the products, and then of the sums."""
    products, sums = job.all_products(), job.goal.sums
    scales = [1.0] * len(products)
    for terms in sums:
        scales.append(max((abs(terms[number]) for number in terms if products.listed[number]), default=0))

    def fold(paths: Iterator[PathValues]) -> _Estimate:
        means = squares = [0.0] * len(scales)
        for number, path in enumerate(paths):
            if number == most_paths:
                raise UnsuitedError
            share, values = path.shots / shots, path.values + sum_up(sums, path.values)
            means = [total + share * value for total, value in zip(means, values, strict=True)]
            squares = [total + share * value**2 for total, value in zip(squares, values, strict=True)]
        if shots == EXACT_SHOTS:
            return _Estimate(means, None)
        moments = zip(means, squares, scales, strict=True)
        return _Estimate(
            means, [standard_error(mean, square, shots, scale) for mean, square, scale in moments]
        )

    return Goal(products=products, average=Average(shots, fold))


def _take_average(job: Job, method: str, do: Do, goal_for: Callable[[Job, int, int | None], Goal]) -> Choice:
    # Where no density matrix is affordable at all, only a frame is tried, and its paths are cheap.
    affordable = affordable_paths(job) if method == "auto" else 0
    most_paths = min(_MOST_EXACT_PATHS, affordable or _MOST_EXACT_PATHS)
    with suppress(UnsuitedError, LimitError):
        return do(job._replace(goal=goal_for(job, EXACT_SHOTS, most_paths)), method)
    return do(job._replace(goal=goal_for(job, trajectories_for(job.goal.shots), None)), method)


def _answer_queries(job: Job, method: str, do: Do) -> Choice:
    choice = _take_average(job, method, do, _product_goal)
    answers, (means, errors) = choice.answers, choice.answers.average
    products = len(means) - len(job.goal.sums)
    answers.take_values(job.goal, [max(-1.0, min(1.0, mean)) for mean in means[:products]])
    if errors:
        asked = len(answers.values)
        answers.standard_errors = errors[:asked] + [error / 2 for error in errors[asked:products]]
        answers.sum_errors = errors[products:] or None
    return choice


def _require_askable(job: Job) -> None:
    goal, cause = job.goal, "under noise" if job.program.noisy else "under --method density"
    if goal.top or goal.keys or goal.keep:
        asked = "--top" if goal.top else "--amplitude" if goal.keys else "reading the state out"
        raise OptionError(
            f"{asked} needs amplitudes, and {cause} the state is mixed and has none",
            remedy="ask for shots, --marginals or --expect",
        )
    if not (goal.shots or goal.marginals or goal.products or goal.probabilities):
        raise OptionError(
            f"--shots 0 with no query asks for the state's branches, and {cause} the state is mixed",
            remedy="ask for shots, --marginals or --expect",
        )


def answer_mixed(job: Job, method: str, do: Do) -> Choice:
    """The explanation is that of the counts, if there are any."""
    _require_askable(job)
    goal = job.goal
    if goal.probabilities:
        return with_probabilities(
            job,
            lambda: _take_average(job, method, do, probability_goal),
            lambda rest: answer_mixed(rest, method, do),
        )
    queries = _answer_queries(job, method, do) if goal.marginals or goal.products else None
    if queries and not goal.shots:
        return queries
    counts = do(job._replace(goal=Goal(goal.shots, goal.shown, sink=goal.sink)), method)
    answers = counts.answers
    if queries:
        found = queries.answers
        answers.values, answers.marginals = found.values, found.marginals
        answers.standard_errors = found.standard_errors
        answers.sums, answers.sum_errors = found.sums, found.sum_errors
        answers.add_work(found)
    answers.random = False
    return counts
