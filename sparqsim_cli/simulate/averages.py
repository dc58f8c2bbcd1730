"""Expectations on each path of a program, for averaging over its random measurements and resets."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar, cast

from sparqsim_cli.engine import Products, Report, UnsuitedError
from sparqsim_cli.errors import LimitError, Notice
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.candidates import do_job
from sparqsim_cli.simulate.job import Average, Goal, Job, PathValues
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.simulate.run import choose_settings, notices_about

Mean = TypeVar("Mean")


class Averager:
    """It looks at the machine once, for any number of programs."""

    def __init__(
        self,
        options: Options,
        on_progress: Callable[[Report], None],
        on_answer: Callable[[float | None, Sequence[Notice]], None],
    ) -> None:
        """`on_answer` gets each program's discarded weight and notices."""
        self._options = options
        self._budget = Budget.choose(options.max_memory)
        self._settings = choose_settings(options, self._budget)
        self._on_progress, self._on_answer = on_progress, on_answer

    def average(
        self,
        program: Program,
        products: Products,
        shots: int,
        seed: int,
        fold: Callable[[Iterator[PathValues]], Mean],
    ) -> Mean:
        goal = Goal(products=products, average=Average(shots, fold))
        job = Job(program.without_saves(), goal, seed, self._settings, self._budget, self._on_progress)
        try:
            answers = do_job(job, self._options.method).answers
        except UnsuitedError:
            raise LimitError(
                "an exact average over this noise needs a density matrix or a Clifford frame,"
                " and neither suits here",
                remedy="give a precision above 0, such as 0.01, so that trajectories are sampled",
            ) from None
        self._on_answer(answers.discarded_weight, notices_about(self._options, goal, answers))
        return cast(Mean, answers.average)
