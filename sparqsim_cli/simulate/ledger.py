"""Keeps what the saves found on each path, with the shots that the path had at its end."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine import Simulation, Stop, count_records, survey
from sparqsim_cli.program import Program
from sparqsim_cli.program.saves import Over, Save
from sparqsim_cli.simulate.budget import require_room
from sparqsim_cli.simulate.job import TAKE_NOISE_WHOLE, Job
from sparqsim_cli.simulate.questions import Question

_ORDER_BYTES = 32  # for each shot


class ShotOrder:
    """Gives each path's shots random places among all, so that lists of states and of outcomes agree."""

    def __init__(self, shots: int, seed: int) -> None:
        self._shots, self._seed = shots, seed
        self._runs: list[tuple[int, int]] = []
        self._taken = 0

    @cached_property
    def _places(self) -> NDArray[np.int64]:
        require_room(self._shots * _ORDER_BYTES, f"putting {self._shots:,} shots in order", "ask for fewer")
        return np.random.default_rng(self._seed).permutation(self._shots)

    def take(self, tally: Mapping[int, int]) -> NDArray[np.int64]:
        self._runs += tally.items()
        first, self._taken = self._taken, self._taken + sum(tally.values())
        return self._places[first : self._taken]

    def numbers(self, outcomes: Sequence[int]) -> NDArray[np.intp]:
        """For each shot, where its outcome is among those."""
        number_of = {outcome: number for number, outcome in enumerate(outcomes)}
        order = np.empty(self._shots, np.intp)
        numbers = [number_of[outcome] for outcome, _ in self._runs]
        order[self._places] = np.repeat(numbers, [shots for _, shots in self._runs])
        return order


class Saved(NamedTuple):
    save: Save
    values: dict[int, Any]
    """Under the classical bits that the shots had, or under 0 if the save is not conditional."""
    is_exact: bool
    """Whether an average is the same for any seed."""
    order: ShotOrder | None
    """None if any order of the shots agrees with the values."""


class Finding(NamedTuple):
    label: str
    bits: int
    value: Any
    is_exact: bool = True


class _Entry:
    """Of one save, and one value of the classical bits."""

    def __init__(self, over: Over) -> None:
        self._over = over
        self._shots = 0
        self._total: Any = None
        self._listed: list[tuple[NDArray[np.int64], Any]] = []
        self._last_place = -1

    def add(self, value: Any, shots: int, places: NDArray[np.int64] | None) -> None:
        """There are no places if one path has all the shots."""
        self._shots += shots
        if self._over == Over.EACH:
            self._listed.append((np.arange(shots) if places is None else places, value))
        elif self._over == Over.LAST:
            if (place := 0 if places is None else int(places.max())) >= self._last_place:
                self._last_place, self._total = place, value
        elif isinstance(value, dict):
            self._total = self._total or Counter()
            self._total.update(_scaled(value, shots))
        else:
            self._total = value * shots if self._total is None else self._total + value * shots

    def value(self) -> Any:
        if self._over == Over.EACH:
            values = [value for places, value in self._listed for _ in range(len(places))]
            order = np.argsort(np.concatenate([places for places, _ in self._listed]), kind="stable")
            return [values[number] for number in order]
        if self._over == Over.LAST:
            return self._total
        return _scaled(self._total, 1 / self._shots if self._over == Over.MEAN else 1)


def _scaled(value: Any, factor: float) -> Any:
    return {key: each * factor for key, each in value.items()} if isinstance(value, dict) else value * factor


def _runs_each_shot(program: Program) -> bool:
    """Aer simulates any other program once, and its lists and sums are of that one run."""
    return bool(
        program.noisy
        or any(save.follows_chance for save in program.saves.values())
        or count_records(program.outline).resets
        or survey(program.outline, program.qubits).measures_midway
    )


class Ledger:
    def __init__(self, job: Job) -> None:
        program = job.program
        self._job = job
        self.questions = {label: Question(save, program.qubits) for label, save in program.saves.items()}
        self.tally: Counter[int] = Counter()
        self._entries: defaultdict[str, dict[int, _Entry]] = defaultdict(dict)
        self._estimated: set[str] = set()
        self._order: ShotOrder | None = None
        self._counts_shots = _runs_each_shot(program)
        self._needs_order = not all(save.is_averaged for save in program.saves.values())

    def ask(self, simulation: Simulation, labels: Sequence[str], stop: Stop) -> list[Finding]:
        """A path that is replayed asks again, so nothing is kept yet."""
        job, found = self._job, []
        is_trajectory = job.program.noisy and job.settings.holding not in TAKE_NOISE_WHOLE
        for question in filter(None, map(self.questions.get, labels)):
            save = question.save
            read = simulation.read_bits(range(job.program.clbits if save.is_conditional else 0))
            bits = sum(bit << place for place, bit in enumerate(read))
            is_exact = not (save.follows_chance and (stop.random or is_trajectory))
            found.append(Finding(save.label, bits, question.ask(simulation, job), is_exact))
        return found

    def end_path(self, found: Sequence[Finding], tally: Mapping[int, int]) -> None:
        shots, places = sum(tally.values()), None
        self.tally.update(tally)
        if not self._counts_shots:
            shots, found = 1, () if self._entries else found
        elif self._needs_order and shots < self._job.goal.shots:
            self._order = self._order or ShotOrder(self._job.goal.shots, self._job.seed)
            places = self._order.take(tally)
        for label, bits, value, is_exact in found:
            entry = self._entries[label].setdefault(bits, _Entry(self.questions[label].save.over))
            entry.add(value, shots, places)
            if not is_exact:
                self._estimated.add(label)

    def saved(self) -> list[Saved]:
        """Of the saves that any shot has met."""
        return [
            Saved(
                self.questions[label].save,
                {bits: entry.value() for bits, entry in sorted(entries.items())},
                label not in self._estimated,
                self._order,
            )
            for label, entries in self._entries.items()
        ]
