"""What a candidate is given, and what it gives back."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sparqsim_cli.engine import EXACT_SHOTS as EXACT_SHOTS
from sparqsim_cli.engine import GoalKind, PassTotal, Products, Report, Settings
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.budget import Budget


class PathValues(NamedTuple):
    shots: int
    values: list[float]
    """For each product, just before the final measurements."""
    probabilities: Mapping[int, float] = {}
    """Of the outcomes, for a shot on this path."""


TAKE_NOISE_WHOLE = "frame", "density"
"""Of the holdings. The others follow trajectories."""

WeightedSum = Mapping[int, float]
"""The weight of each product that it has, under that product's number."""


def sum_up(sums: Sequence[WeightedSum], values: Sequence[float]) -> list[float]:
    return [math.fsum(weight * values[number] for number, weight in terms.items()) for terms in sums]


class Average(NamedTuple):
    """Asks for the products or else the probabilities on every path, in place of any other query."""

    shots: int
    """The work grows with the paths, not the shots, so there may be up to 2^64 of those."""
    fold: Callable[[Iterator[PathValues]], Any]
    """Makes the answer. Each candidate that is tried calls it anew."""

    @property
    def is_exact(self) -> bool:
        return self.shots >= EXACT_SHOTS


ShotSink = Callable[[Callable[[int], bytearray]], None]
"""Takes all the shots from a `Simulation.list_shots`. Only the candidate that answers calls it."""


class Goal(NamedTuple):
    """What the caller wants. Queries describe the state of one shot, just before its final measurements."""

    shots: int = 0
    shown: Sequence[int] | None = None
    """The classical bits that the counts are of; None for the qubits."""
    products: Products | None = None
    marginals: bool = False
    keys: Sequence[int] = ()
    """Of the amplitudes that are wanted."""
    top: int | None = None
    keep: str | None = None
    average: Average | None = None
    sink: ShotSink | None = None
    """Takes the shots in place of a tally."""
    sums: Sequence[WeightedSum] = ()
    """Of `products`. The empty product is 1."""
    probabilities: bool = False
    """Of the outcomes that the counts are of."""
    saves: GoalKind | None = None
    """What the program's saves need, if they are to be answered. They go with shots, and with no query."""

    @property
    def has_queries(self) -> bool:
        """About the state."""
        return bool(self.products is not None or self.marginals or self.keys or self.top or self.keep)

    @property
    def kind(self) -> GoalKind:
        if self.saves is not None:
            return self.saves
        if self.top or self.keep:
            return GoalKind.STATE
        if self.keys:
            return GoalKind.AMPLITUDES
        if self.products is not None or self.marginals:
            return GoalKind.PRODUCTS
        return GoalKind.COUNTS if self.shots or self.probabilities else GoalKind.STATE

    @property
    def unnoticeable_weight(self) -> float:
        """What a chain may drop and still be exact. No run of that many shots could show it, and it leaves
        queries right to 1e-9."""
        only_counts = self.kind == GoalKind.COUNTS and not self.probabilities
        return min(1e-12 if only_counts else 1e-20, 1e-3 / max(1, self.shots))


class Job(NamedTuple):
    program: Program
    goal: Goal
    seed: int
    settings: Settings
    budget: Budget
    on_progress: Callable[[Report], None] | None = None
    is_automatic: bool = False
    """Whether the method was left to the chooser."""

    def all_products(self) -> Products:
        """The goal's own, and then a Z for each marginal."""
        asked = list(self.goal.products.listed) if self.goal.products else []
        return Products(
            asked + [{qubit: "Z"} for qubit in range(self.program.qubits if self.goal.marginals else 0)]
        )

    @property
    def outcome_width(self) -> int:
        return self.program.qubits if self.goal.shown is None else len(self.goal.shown)

    def with_less_memory(self, held_bytes: int) -> "Job":
        left = max(0, self.settings.memory_budget - held_bytes)
        return self._replace(settings=self.settings._replace(memory_budget=left))


@dataclass
class Answers:
    """Whatever the goal did not ask for keeps its default."""

    tally: dict[int, int] = field(default_factory=dict)
    outputs: dict[str, dict[str, int]] = field(default_factory=dict)
    values: Sequence[float] = ()
    """Of the products."""
    marginals: list[float] | None = None
    amplitudes: Sequence[complex] = ()
    top: list[tuple[int, complex]] | None = None
    kept: dict[str, Any] = field(default_factory=dict)
    average: Any = None
    standard_errors: Sequence[float] | None = None
    """Of the products and then the marginals, if they are estimates."""
    sums: Sequence[float] = ()
    sum_errors: Sequence[float] | None = None
    probabilities: dict[int, float] | None = None
    """Under the keys that the tally has, without zeros."""
    probability_errors: dict[int, float] | None = None
    """These and `sum_errors` are standard errors, and None if the values are exact."""
    random: bool = False
    """Whether the state that the queries describe depends on a random outcome."""
    branches: int | None = None
    peak_branches: int = 0
    passes: dict[str, PassTotal] = field(default_factory=dict)
    trace: list[tuple[int, int]] = field(default_factory=list)
    cost: float = 0
    discarded_weight: float | None = None
    """None unless chains were used."""
    saved: Sequence[Any] = field(default=(), kw_only=True)
    """What the program's saves found."""

    def take_values(self, goal: Goal, values: Sequence[float]) -> None:
        """From the expectations of `Job.all_products`."""
        asked = len(goal.products or ())
        self.values = values[:asked]
        self.sums = sum_up(goal.sums, values)
        self.marginals = [(1 - value) / 2 for value in values[asked:]] if goal.marginals else None

    def add_work(self, work: "Answers | Report") -> None:
        self.peak_branches = max(self.peak_branches, work.peak_branches)
        self.cost += work.cost
        if work.discarded_weight is not None:
            self.discarded_weight = max(self.discarded_weight or 0, work.discarded_weight)
        for name, total in work.passes.items():
            earlier = self.passes.get(name)
            self.passes[name] = (
                PassTotal._make(map(sum, zip(earlier, total, strict=True))) if earlier else total
            )
