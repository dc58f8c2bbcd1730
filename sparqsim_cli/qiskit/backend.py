"""`SparqSimBackend`"""

import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import itemgetter
from types import SimpleNamespace
from typing import Any, Self, TypeAlias

import numpy as np
from qiskit import providers
from qiskit.circuit import QuantumCircuit
from qiskit.result import Result
from qiskit.result.models import ExperimentResult
from qiskit.transpiler import CouplingMap, Target

from sparqsim_cli.api.result import warn
from sparqsim_cli.errors import LimitError, Notice, OptionError, ProgramError
from sparqsim_cli.qiskit.convert.sweeps import Values, programs
from sparqsim_cli.qiskit.discards import Discards
from sparqsim_cli.qiskit.errors import qiskit_errors
from sparqsim_cli.qiskit.jobs import BackendJob, Checkpoint, Queue
from sparqsim_cli.qiskit.models import basis_of, with_device_noise, with_warnings
from sparqsim_cli.qiskit.options import (
    AER_METHODS,
    DEFAULTS,
    Settings,
    check_backend_options,
    require_savable_state,
    with_run_options,
)
from sparqsim_cli.qiskit.results import failed_experiment, finished_experiment, job_result
from sparqsim_cli.qiskit.shots import Shots, next_seed
from sparqsim_cli.qiskit.target import (
    Constraints,
    build_target,
    fixed_width,
    warn_of_unknown_gates,
    width_for_caller,
)
from sparqsim_cli.simulate.options import MAX_SHOTS, METHODS
from sparqsim_cli.version import __version__

Circuits: TypeAlias = QuantumCircuit | Iterable[QuantumCircuit]

_SHAPING_TARGET = itemgetter("basis_gates", "coupling_map", "n_qubits", "noise_model")
_UNCONSTRAINED = Constraints(None, None, None)


class Configuration(SimpleNamespace):
    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))


class SparqSimBackend(providers.BackendV2):  # type: ignore[misc]
    """An exact simulator for any number of qubits, as long as the state fits.

    It takes the options of `AerSimulator`; and `threads`, `method`, `precision`, `tolerance`, `max_memory`,
    `max_operations` and `max_turns`, as in `sparqsim_cli.run`.
    """

    def __init__(
        self,
        configuration: Any = None,
        properties: Any = None,
        provider: Any = None,
        target: Target | None = None,
        **options: Any,
    ) -> None:
        description = "An exact simulator that stores only a state's non-zero branches"
        super().__init__(provider, name="sparqsim", description=description, backend_version=__version__)
        with qiskit_errors():
            if configuration is not None or properties is not None:
                raise OptionError(
                    "SparqSimBackend cannot take a `configuration` or `properties`",
                    remedy="give a `target`, or use `from_backend`",
                )
            if not isinstance(target, Target | None):
                raise OptionError(f"`target` must be a Target, and is a {type(target).__name__}")
        self._queue = Queue()
        self._given_target = target
        self._targets: dict[Constraints, Target] = {}
        self.set_options(**options)

    @classmethod
    def from_backend(cls, backend: providers.BackendV2, **options: Any) -> Self:
        """A stand-in for a device: it has the device's target, and the noise that Aer derives from that."""
        with qiskit_errors():
            options = with_device_noise(backend, options)
        simulator = cls(**{"target": backend.target, **options})
        simulator.name = f"sparqsim_from({backend.name})"
        return simulator

    @property  # type: ignore[misc]
    def __class__(self) -> type[Self]:
        """Becomes a virtual subclass of `AerSimulator` when `isinstance` asks, without importing Aer.

        Aer's primitives, and through them Runtime's local mode, run no other kind of backend: they would
        put an `AerSimulator` in its place.
        """
        if simulator := getattr(sys.modules.get("qiskit_aer"), "AerSimulator", None):
            simulator.register(SparqSimBackend)
        return type(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"

    @classmethod
    def _default_options(cls) -> providers.Options:
        return providers.Options(**DEFAULTS)

    def set_options(self, **fields: Any) -> None:
        """None gives an option its default again."""
        with qiskit_errors():
            check_backend_options(fields)
            Constraints.of(*map(fields.get, ("basis_gates", "coupling_map", "n_qubits")))
        warn_of_unknown_gates(fields.get("basis_gates"))
        self.options.update_options(
            **{name: DEFAULTS.get(name) if value is None else value for name, value in fields.items()}
        )

    def set_option(self, key: str, value: Any) -> None:
        self.set_options(**{key: value})

    def set_max_qubits(self, max_qubits: int) -> None:
        self.set_options(n_qubits=max_qubits)

    def clear_options(self) -> None:
        self._options = self._default_options()

    def available_methods(self) -> tuple[str, ...]:
        return (*AER_METHODS, *METHODS)

    def available_devices(self) -> tuple[str, ...]:
        return ("CPU",)

    def configuration(self) -> Configuration:
        """Clients learn from it that this is a simulator, whose circuits need not be transpiled."""
        coupling = self.coupling_map
        return Configuration(
            backend_name=self.name,
            backend_version=self.backend_version,
            description=self.description,
            n_qubits=self.num_qubits,
            num_qubits=self.num_qubits,
            basis_gates=sorted(self.operation_names),
            gates=[],
            coupling_map=None if coupling is None else [list(edge) for edge in coupling.get_edges()],
            max_shots=MAX_SHOTS,
            simulator=True,
            local=True,
            conditional=True,
            memory=True,
            open_pulse=False,
        )

    def properties(self) -> None:
        """A device's calibrations are in the target."""

    @property
    def target(self) -> Target:
        """With a noise model it has only the model's basis gates, as in Aer."""
        basis, coupling, qubits, model = _SHAPING_TARGET(self._options)
        given = self._given_target
        if given is not None and basis is None and coupling is None:
            return given
        if basis is coupling is qubits is model is None and _UNCONSTRAINED in self._targets:
            return self._targets[_UNCONSTRAINED]  # `transpile` asks twice for each name of a gate
        if basis is None:
            basis = basis_of(model) if given is None else given.operation_names
        if coupling is None and given is not None:
            coupling = given.build_coupling_map()
        if (constraints := Constraints.of(basis, coupling, qubits)) not in self._targets:
            self._targets[constraints] = build_target(constraints)
        return self._targets[constraints]

    @property
    def coupling_map(self) -> CouplingMap | None:
        """Qiskit's own would keep the first, whatever options were set later."""
        return self.target.build_coupling_map()

    @property
    def num_qubits(self) -> int | None:
        return fixed_width(self.target) or width_for_caller()

    @property
    def max_circuits(self) -> None:
        return None

    def run(
        self, run_input: Circuits | None = None, parameter_binds: Any = None, **options: Any
    ) -> BackendJob:
        """Starts a job for one circuit or several, transpiled or not. `options` hold for this job alone."""
        if run_input is None:
            run_input = options.pop("circuits", None)  # Aer's name for it
        chosen = with_run_options(self.options, options)
        with qiskit_errors():
            settings = Settings.of(chosen)
            circuits = _own_circuits(run_input)
            require_savable_state(chosen["method"], circuits)
            sweeps = _sweeps(circuits, parameter_binds or chosen["parameter_binds"])

        def work(job_id: str, checkpoint: Checkpoint) -> Result:
            started = time.perf_counter()
            batch = _Batch(settings, chosen["memory"], checkpoint, is_single=sum(map(len, sweeps)) == 1)
            experiments = [
                experiment
                for circuit, sets in zip(circuits, sweeps, strict=True)
                for experiment in batch.experiments(circuit, sets)
            ]
            batch.discards.warn()
            return job_result(self, job_id, experiments, time.perf_counter() - started)

        return BackendJob(self, work, self._queue)


class _Batch:
    """The experiments of one job. One that passes a limit fails alone, unless it is the only one."""

    def __init__(
        self, settings: Settings, with_memory: bool, checkpoint: Checkpoint, is_single: bool
    ) -> None:
        self._is_single = is_single
        self._settings, self._with_memory, self._checkpoint = settings, with_memory, checkpoint
        self._seed, self._seeds = settings.engine.seed, np.random.default_rng(settings.engine.seed)
        self._warned: set[Notice] = set()
        self.discards = Discards(settings.engine)

    def experiments(self, circuit: QuantumCircuit, sets: Values) -> Iterator[ExperimentResult]:
        engine, limits, noise = self._settings
        done = 0
        while done < len(sets):  # after a failure, the conversion starts again at the next set
            try:
                for program in with_warnings(programs(circuit, sets[done:], limits, noise), self._warned):
                    shots = Shots.draw(program, replace(engine, seed=self._seed), self._checkpoint)
                    self.discards.add(shots.result.discarded_weight, shots.result.notices)
                    yield finished_experiment(circuit, shots, self._with_memory)
                    done, self._seed = done + 1, next_seed(self._seeds)
            except LimitError as error:
                if self._is_single:
                    raise
                self._checkpoint()
                warn(Notice(f"circuit `{circuit.name}` failed: {error.message}"))
                yield failed_experiment(circuit, error)
                done, self._seed = done + 1, next_seed(self._seeds)


def _own_circuits(given: Any) -> list[QuantumCircuit]:
    """Copies, since the caller may change its own while the job runs."""
    is_several = isinstance(given, Iterable) and not isinstance(given, QuantumCircuit | str)
    circuits = list(given) if is_several else [given]
    for circuit in circuits:
        if not isinstance(circuit, QuantumCircuit):
            raise ProgramError(f"the backend runs QuantumCircuits, and was given a {type(circuit).__name__}")
    return [circuit.copy() for circuit in circuits]


def _sweeps(circuits: Sequence[QuantumCircuit], binds: Sequence[Mapping[Any, Any]] | None) -> list[Values]:
    binds = [{}] * len(circuits) if binds is None else binds
    is_list = isinstance(binds, Sequence) and all(isinstance(values, Mapping) for values in binds)
    if not is_list or len(binds) != len(circuits):
        raise OptionError("parameter_binds must be a list with one mapping for each circuit")
    return [_sweep(circuit, values) for circuit, values in zip(circuits, binds, strict=True)]


def _sweep(circuit: QuantumCircuit, values: Mapping[Any, Any]) -> Values:
    for parameter in circuit.parameters:
        if parameter not in values:
            raise ProgramError(
                f"circuit `{circuit.name}` has the parameter `{parameter}`, which has no value",
                remedy="bind it with `assign_parameters`, or pass `parameter_binds`",
            )
    if not circuit.parameters:
        return np.empty((1, 0))
    columns = [np.ravel(values[parameter]) for parameter in circuit.parameters]
    if any(not 0 < len(column) == len(columns[0]) or column.dtype.kind not in "iuf" for column in columns):
        raise OptionError("parameter_binds must give each parameter the same number of real values")
    return np.column_stack(columns).astype(float)
