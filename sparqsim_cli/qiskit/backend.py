"""`SparqSimBackend`"""

import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, Self

import numpy as np
from qiskit import providers
from qiskit.circuit import QuantumCircuit
from qiskit.result import Result
from qiskit.result.models import ExperimentResult, ExperimentResultData
from qiskit.transpiler import Target

from sparqsim_cli.api.loading import changed_limits
from sparqsim_cli.errors import Notice, OptionError, ProgramError
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.program.limits import MAX_QUBITS, Limits
from sparqsim_cli.qiskit.convert.segments import registers_of
from sparqsim_cli.qiskit.convert.sweeps import Values, programs
from sparqsim_cli.qiskit.data import experiment_data
from sparqsim_cli.qiskit.discards import Discards
from sparqsim_cli.qiskit.jobs import BackendJob, Checkpoint, Queue
from sparqsim_cli.qiskit.models import basis_of, noise_of, with_device_noise, with_warnings
from sparqsim_cli.qiskit.shots import Shots, next_seed
from sparqsim_cli.qiskit.target import build_target
from sparqsim_cli.simulate import Options
from sparqsim_cli.version import __version__

_ENGINE_OPTIONS = ("shots", "threads", "method", "precision", "tolerance", "max_memory")

# Options of other backends: the values that ask for what we do anyway, and what we do.
_CHANGE_THE_RESULT: dict[str, tuple[Callable[[Any], object], str]] = {
    "meas_level": (lambda level: level == 2, "its measurements give bits, which is level 2"),
    "meas_type": (lambda kind: kind == "classified", "its measurements give bits"),
    "init_qubits": (bool, "every shot starts from all zeros"),
    "initial_statevector": (lambda _: False, "every shot starts from all zeros, so use `initialize`"),
}


class SparqSimBackend(providers.BackendV2):  # type: ignore[misc]
    """An exact simulator for any number of qubits, as long as the state fits.

    Its options are `shots`, `seed_simulator`, `memory`, `parameter_binds` and `noise_model`, as in Aer; and
    `threads`, `method`, `precision`, `tolerance`, `max_memory`, `max_operations` and `max_turns`, as in
    `sparqsim_cli.run`.
    """

    def __init__(self, **options: Any) -> None:
        description = "An exact simulator that stores only a state's non-zero branches"
        super().__init__(name="sparqsim", description=description, backend_version=__version__, **options)
        self._queue = Queue()
        self._device_target: Target | None = None
        self._targets: dict[frozenset[str] | None, Target] = {}

    @classmethod
    def from_backend(cls, backend: providers.BackendV2, **options: Any) -> Self:
        """A stand-in for a device: it has the device's target, and the noise that Aer derives from that."""
        simulator = cls(**with_device_noise(backend, options))
        simulator.name = f"sparqsim_from({backend.name})"
        simulator._device_target = backend.target
        return simulator

    @classmethod
    def _default_options(cls) -> providers.Options:
        return providers.Options(
            shots=Options.shots,
            seed_simulator=None,
            memory=False,
            parameter_binds=None,
            noise_model=None,
            threads=None,
            method=Options.method,
            precision=Options.precision,
            tolerance=None,
            max_memory=None,
            max_operations=None,
            max_turns=None,
        )

    @property
    def target(self) -> Target:
        """With a noise model it has only the model's basis gates, as in Aer."""
        if self._device_target is not None:
            return self._device_target
        if (basis := basis_of(self.options.noise_model)) not in self._targets:
            self._targets[basis] = build_target(basis)
        return self._targets[basis]

    @property
    def num_qubits(self) -> int:
        return getattr(self._device_target, "num_qubits", None) or MAX_QUBITS

    @property
    def max_circuits(self) -> None:
        return None

    def run(self, run_input: QuantumCircuit | Iterable[QuantumCircuit], **options: Any) -> BackendJob:
        """Starts a job for one circuit or several, transpiled or not. `options` hold for this job alone."""
        chosen = {**self.options, **options}
        for name in chosen.keys() - self._default_options().keys():
            _require_no_effect(name, chosen[name])
            warnings.warn(f"the option `{name}` is not used by SparqSimBackend", UserWarning, stacklevel=2)
        with keyword_notes({"--seed": "seed_simulator"}):
            engine = Options.of(
                least_shots=1,
                seed=chosen["seed_simulator"],
                **{name: chosen[name] for name in _ENGINE_OPTIONS},
            )
            limits = changed_limits(Limits(), chosen["max_operations"], chosen["max_turns"])
            noise = noise_of(chosen["noise_model"])
        circuits = _own_circuits(run_input)
        sweeps = _sweeps(circuits, chosen["parameter_binds"])

        def work(job_id: str, checkpoint: Checkpoint) -> Result:
            started, experiments, discards = time.perf_counter(), [], Discards(engine)
            seed, seeds = engine.seed, np.random.default_rng(engine.seed)
            warned: set[Notice] = set()
            for circuit, sets in zip(circuits, sweeps, strict=True):
                for program in with_warnings(programs(circuit, sets, limits, noise), warned):
                    shots = Shots.draw(program, replace(engine, seed=seed), checkpoint)
                    experiments.append(_experiment(circuit, shots, chosen["memory"]))
                    discards.add(shots.result.discarded_weight, shots.result.notices)
                    seed = next_seed(seeds)
            discards.warn()
            return Result(
                backend_name=self.name,
                backend_version=self.backend_version,
                job_id=job_id,
                success=True,
                results=experiments,
                date=datetime.now(UTC).isoformat(),
                status="COMPLETED",
                time_taken=time.perf_counter() - started,
            )

        return BackendJob(self, work, self._queue)


def _require_no_effect(name: str, value: Any) -> None:
    if name in _CHANGE_THE_RESULT and value is not None:
        is_harmless, reason = _CHANGE_THE_RESULT[name]
        if not is_harmless(value):
            raise OptionError(f"SparqSimBackend cannot take this `{name}`: {reason}", remedy="leave it out")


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


def _experiment(circuit: QuantumCircuit, shots: Shots, with_memory: bool) -> ExperimentResult:
    result = shots.result
    data, about_data = experiment_data(circuit, shots, with_memory)
    metadata: dict[str, object] = {
        "method": result.method,
        "branches": result.branches,
        "peak_branches": result.peak_branches,
        **about_data,
    }
    if result.discarded_weight is not None or result.tolerance is not None:
        metadata["discarded_weight"] = result.discarded_weight or 0.0
    return ExperimentResult(
        shots=result.shots,
        success=True,
        data=ExperimentResultData(**data),
        status="DONE",
        header={
            "name": circuit.name,
            "n_qubits": circuit.num_qubits,
            "memory_slots": circuit.num_clbits,
            "qreg_sizes": [[register.name, register.size] for register in circuit.qregs],
            "creg_sizes": [[name, len(bits)] for name, bits in registers_of(circuit)],
            "metadata": circuit.metadata,
        },
        seed_simulator=result.seed,
        time_taken=result.seconds,
        metadata=metadata,
    )
