"""Drawing shots for the backend and the sampler."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.program import Program
from sparqsim_cli.qiskit.jobs import Checkpoint
from sparqsim_cli.simulate import Options, Result, simulate
from sparqsim_cli.simulate.budget import require_room

_ALWAYS_FITS = 1 << 24  # bytes; less is not worth asking the system about


class Shots(NamedTuple):
    result: Result
    outcomes: list[int]
    """For each key of the counts, with the circuit's classical bit i as bit i."""

    @classmethod
    def draw(cls, program: Program, options: Options, checkpoint: Checkpoint) -> "Shots":
        checkpoint()
        result = simulate(replace(program, shows_bits=True), options, checkpoint)
        return cls(result, [int(key.replace(" ", "") or "0", 2) for key in result.counts])

    def shuffled(self) -> NDArray[np.intp]:
        """The number of each shot's outcome, in a random order that the seed fixes."""
        for saved in self.result.saved:
            if saved.order:
                return np.asarray(saved.order.numbers(self.outcomes), np.intp)
        order = np.repeat(np.arange(len(self.outcomes)), list(self.result.counts.values()))
        np.random.default_rng(self.result.seed).shuffle(order)
        return order


def require_room_for_shots(shots: int, bytes_each: int) -> None:
    if shots * bytes_each > _ALWAYS_FITS:
        require_room(shots * bytes_each, f"listing {shots:,} shots one by one", "ask for fewer shots")


def next_seed(random: np.random.Generator) -> int:
    return int(random.integers(1 << 63))
