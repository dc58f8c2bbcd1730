"""Expectations on each path of a program, for averaging over its random measurements and resets."""

from collections.abc import Callable, Generator
from typing import NamedTuple

from sparqsim_cli.engine import BudgetError, Products, Report, Simulation
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.simulate.paths import Paths
from sparqsim_cli.simulate.run import choose_settings, out_of_memory


class PathValues(NamedTuple):
    shots: int
    values: list[float]
    """For each product, just before the final measurements."""
    random: bool


class Averager:
    """It looks at the machine once, for any number of programs."""

    def __init__(self, options: Options, on_progress: Callable[[Report], None] | None = None) -> None:
        self._options = options
        self._budget = Budget.choose(options.max_memory)
        self._settings = choose_settings(options, self._budget)
        self._on_progress = on_progress

    def paths(
        self, program: Program, products: Products, shots: int, seed: int
    ) -> Generator[PathValues, None, None]:
        """The work grows with the paths, not the shots, so there may be up to 2^64 of those."""
        try:
            simulation = Simulation(
                self._settings, program.qubits, shots, seed, on_progress=self._on_progress
            )
        except BudgetError:
            raise self._budget.exceeded("before the first gate") from None
        with simulation:
            paths = Paths(simulation, program.start)
            try:
                for stop in paths.visit_ends():
                    yield PathValues(stop.shots, simulation.expectations(products), stop.random)
            except BudgetError:
                raise out_of_memory(simulation, paths, program, self._options, self._budget) from None
