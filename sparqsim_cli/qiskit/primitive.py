"""What the sampler and the estimator have in common."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.primitives import PrimitiveResult, PubResult
from qiskit.providers import BackendV2

from sparqsim_cli.errors import Notice, OptionError
from sparqsim_cli.program import Program
from sparqsim_cli.qiskit.convert.sweeps import Values, programs
from sparqsim_cli.qiskit.errors import qiskit_errors
from sparqsim_cli.qiskit.jobs import Checkpoint, PrimitiveJob, Queue
from sparqsim_cli.qiskit.models import with_device_noise, with_warnings
from sparqsim_cli.qiskit.options import DEFAULTS, Settings, check_backend_options, with_run_options
from sparqsim_cli.qiskit.results import job_metadata
from sparqsim_cli.qiskit.shots import next_seed
from sparqsim_cli.simulate import Options

Seed = np.random.Generator | int | None


@dataclass
class PrimitiveOptions:
    """As Aer's primitives have them. A change holds from the next call of `run`."""

    backend_options: dict[str, Any] = field(default_factory=dict)
    run_options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Mapping[str, Any] | None) -> Self:
        given, names = given or {}, [each.name for each in fields(cls)]
        if not isinstance(given, Mapping) or given.keys() - names:
            raise OptionError(f"`options` must be a dictionary with no other keys than: {', '.join(names)}")
        for name in ("backend_options", "run_options"):
            if not isinstance(given.get(name, {}), Mapping):
                raise OptionError(f"`{name}` must be a dictionary")
        return cls(**given)


OwnOptions = TypeVar("OwnOptions", bound=PrimitiveOptions)


class Work(NamedTuple):
    pub: Any
    circuit: QuantumCircuit
    """A copy, which may be added to until the first of the programs is taken."""
    programs: Iterator[Program]
    """In the order of the pub's flattened parameter values."""
    engine: Options
    asked_shots: bool
    """Whether the `shots` of the engine's options were given, and are not just the default."""
    random: np.random.Generator
    checkpoint: Checkpoint


class Primitive(Generic[OwnOptions]):
    def __init__(self, seed: Seed, options: OwnOptions, **arguments: Any) -> None:
        """The class's own `arguments` count before `options`, unless they are None or "auto"."""
        arguments["seed_simulator"] = None if isinstance(seed, np.random.Generator) else seed
        self._arguments = {name: value for name, value in arguments.items() if value is not None}
        if arguments["method"] == "auto":
            del self._arguments["method"]
        self._seed, self._options = seed, options
        self._queue = Queue()
        self._chosen: dict[str, Any] = {}
        self._read_options()

    @classmethod
    def from_backend(cls, backend: BackendV2, **options: Any) -> Self:
        """With the noise of a device, or the options of a simulator. `options` are the class's arguments."""
        primitive: Self = cls(**options)
        own = primitive.options.backend_options
        with qiskit_errors():
            taken = with_device_noise(backend, primitive._chosen | options)
        if "noise_model" in backend.options:
            shared = {name: value for name, value in backend.options.items() if name in DEFAULTS}
            own = {name: value for name, value in shared.items() if name != "shots"} | dict(own)
        primitive.options.backend_options = {**own, "noise_model": taken["noise_model"]}
        primitive._read_options()
        return primitive

    @property
    def seed(self) -> Seed:
        """An integer gives the same results for each call of `run`. A Generator moves on."""
        return self._seed

    @property
    def options(self) -> OwnOptions:
        return self._options

    def _read_options(self) -> None:
        """Reading a noise model is slow, so the settings are kept until an option is replaced."""
        with qiskit_errors():
            check_backend_options(self._options.backend_options)
            given = with_run_options(self._options.backend_options, self._options.run_options)
            chosen, last = given | self._arguments, self._chosen
            if chosen.keys() != last.keys() or any(chosen[name] is not last[name] for name in last):
                self._settings, self._chosen = Settings.of(chosen), chosen

    def _submit(self, pubs: list[Any], run_pub: Callable[[Work], PubResult]) -> PrimitiveJob:
        # All that the caller could change while the job runs is taken now.
        self._read_options()
        (engine, limits, noise), asked_shots = self._settings, self._chosen["shots"] is not None
        seed = self._seed if isinstance(self._seed, np.random.Generator) else engine.seed
        random = np.random.default_rng(next_seed(np.random.default_rng(seed)))
        taken = [(pub, pub.circuit.copy(), _parameter_sets(pub)) for pub in pubs]

        def work(checkpoint: Checkpoint) -> PrimitiveResult:
            results = []
            warned: set[Notice] = set()
            for pub, circuit, sets in taken:
                started, lowered = time.perf_counter(), programs(circuit, sets, limits, noise)
                result = run_pub(
                    Work(
                        pub, circuit, with_warnings(lowered, warned), engine, asked_shots, random, checkpoint
                    )
                )
                result.metadata["simulator_metadata"] = job_metadata(time.perf_counter() - started)
                results.append(result)
            return PrimitiveResult(results, metadata={"version": 2})

        return PrimitiveJob(work, self._queue)


def _parameter_sets(pub: Any) -> Values:
    values = np.array(pub.parameter_values.as_array(pub.circuit.parameters), float)
    return values.reshape(pub.parameter_values.size, pub.circuit.num_parameters)
