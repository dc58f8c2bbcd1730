"""What the sampler and the estimator have in common."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.primitives import PrimitiveResult, PubResult
from qiskit.providers import BackendV2

from sparqsim_cli.api.loading import changed_limits
from sparqsim_cli.errors import Notice
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.program import Program
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.qiskit.convert.sweeps import Values, programs
from sparqsim_cli.qiskit.jobs import Checkpoint, PrimitiveJob, Queue
from sparqsim_cli.qiskit.models import noise_of, with_device_noise, with_warnings
from sparqsim_cli.qiskit.shots import next_seed
from sparqsim_cli.simulate import Options

Seed = np.random.Generator | int | None


class Work(NamedTuple):
    pub: Any
    circuit: QuantumCircuit
    programs: Iterator[Program]
    """In the order of the pub's flattened parameter values."""
    random: np.random.Generator
    checkpoint: Checkpoint


class Primitive:
    def __init__(
        self,
        seed: Seed,
        max_operations: int | None = None,
        max_turns: int | None = None,
        noise_model: Any = None,
        **options: Any,
    ) -> None:
        with keyword_notes():
            self._options = Options.of(
                seed=None if isinstance(seed, np.random.Generator) else seed, **options
            )
            self._limits = changed_limits(Limits(), max_operations, max_turns)
            self._noise = noise_of(noise_model)
        self._seed = seed
        self._queue = Queue()

    @classmethod
    def from_backend(cls, backend: BackendV2, **options: Any) -> Self:
        """With the noise of a device. `options` are the arguments of the class."""
        return cls(**with_device_noise(backend, options))

    @property
    def seed(self) -> Seed:
        """An integer gives the same results for each call of `run`. A Generator moves on."""
        return self._seed

    def _submit(self, pubs: list[Any], run_pub: Callable[[Work], PubResult]) -> PrimitiveJob:
        # All that the caller could change while the job runs is taken now.
        seed = self._seed if isinstance(self._seed, np.random.Generator) else self._options.seed
        random = np.random.default_rng(next_seed(np.random.default_rng(seed)))
        taken = [(pub, pub.circuit.copy(), _parameter_sets(pub)) for pub in pubs]

        def work(checkpoint: Checkpoint) -> PrimitiveResult:
            results = []
            warned: set[Notice] = set()
            for pub, circuit, sets in taken:
                lowered = with_warnings(programs(circuit, sets, self._limits, self._noise), warned)
                results.append(run_pub(Work(pub, circuit, lowered, random, checkpoint)))
            return PrimitiveResult(results, metadata={"version": 2})

        return PrimitiveJob(work, self._queue)


def _parameter_sets(pub: Any) -> Values:
    values = np.array(pub.parameter_values.as_array(pub.circuit.parameters), float)
    return values.reshape(pub.parameter_values.size, pub.circuit.num_parameters)
