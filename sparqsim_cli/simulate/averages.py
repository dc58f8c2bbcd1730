"""Expectations on each path of a program, for averaging over its random measurements and resets."""

from collections.abc import Callable, Iterator
from typing import TypeVar, cast

from sparqsim_cli.engine import Products, Report
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.candidates import do_job
from sparqsim_cli.simulate.job import Average, Goal, Job, PathValues
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.simulate.run import choose_settings

Mean = TypeVar("Mean")


class Averager:
    """It looks at the machine once, for any number of programs."""

    def __init__(self, options: Options, on_progress: Callable[[Report], None] | None = None) -> None:
        self._options = options
        self._budget = Budget.choose(options.max_memory)
        self._settings = choose_settings(options, self._budget)
        self._on_progress = on_progress

    def average(
        self,
        program: Program,
        products: Products,
        shots: int,
        seed: int,
        fold: Callable[[Iterator[PathValues]], Mean],
    ) -> Mean:
        goal = Goal(products=products, average=Average(shots, fold))
        job = Job(program, goal, seed, self._settings, self._budget, self._on_progress)
        return cast(Mean, do_job(job, self._options.method).answers.average)
