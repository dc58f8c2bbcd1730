"""The probability of each outcome. It is an average over all the paths, and a job apart from the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from sparqsim_cli.engine import Simulation, TooManyOutcomesError
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.simulate.chooser import Choice, NoRoomError
from sparqsim_cli.simulate.estimates import standard_error
from sparqsim_cli.simulate.job import EXACT_SHOTS, Average, Goal, Job, PathValues

MOST_PATHS = 1 << 16


class Distribution(NamedTuple):
    probabilities: dict[int, float]
    standard_errors: dict[int, float] | None


def _most_outcomes(job: Job, qubits: Sequence[int] | None) -> int:
    return job.budget.most_rows(job.outcome_width if qubits is None else len(qubits))


def _too_many(most: int) -> LimitError:
    return LimitError(
        f"there are over {most:,} outcomes, and their probabilities do not fit the memory budget",
        remedy="ask about fewer qubits, or for shots or marginals",
    )


def read_distribution(simulation: Simulation, job: Job, qubits: Sequence[int] | None) -> dict[int, float]:
    """On the current path: of those qubits, or without them of the outcomes."""
    most = _most_outcomes(job, qubits)
    with suppress(TooManyOutcomesError):
        return simulation.distribution(qubits, most)
    raise _too_many(most)


def probability_goal(job: Job, shots: int, most_paths: int | None) -> Goal:
    """Its average is a Distribution."""
    most = _most_outcomes(job, None)

    def fold(paths: Iterator[PathValues]) -> Distribution:
        means: defaultdict[int, float] = defaultdict(float)
        squares: defaultdict[int, float] = defaultdict(float)
        for number, path in enumerate(paths):
            if number == most_paths:  # a frame may need fewer
                raise NoRoomError(
                    f"the probabilities are a sum over more than {most_paths:,} outcomes of the measurements"
                    " and resets before the end",
                    remedy="estimate them from shots",
                )
            share = path.shots / shots
            for outcome, probability in path.probabilities.items():
                means[outcome] += share * probability
                if shots < EXACT_SHOTS:
                    squares[outcome] += share * probability**2
            if len(means) > most:
                raise _too_many(most)
        errors = {outcome: standard_error(means[outcome], each, shots) for outcome, each in squares.items()}
        return Distribution({outcome: min(1.0, mean) for outcome, mean in means.items()}, errors or None)

    return Goal(shown=job.goal.shown, average=Average(shots, fold), probabilities=True)


def with_probabilities(job: Job, find: Callable[[], Choice], do_rest: Callable[[Job], Choice]) -> Choice:
    """`find` does a `probability_goal`. The explanation is that of the rest of the job, if there is any."""
    if job.settings.ranks:
        raise OptionError(
            "--probabilities lists every outcome in one process, so it cannot go with --distributed",
            remedy="ask for shots or --marginals, or leave out --distributed",
        )
    rest = job.goal._replace(probabilities=False)
    choice = found = find()
    if rest.shots or rest.has_queries:
        choice = do_rest(job._replace(goal=rest))
        choice.answers.add_work(found.answers)
    choice.answers.probabilities, choice.answers.probability_errors = found.answers.average
    return choice
