"""Every option of the backend and the primitives: our own, and what becomes of Aer's."""

import numbers
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from qiskit.circuit import QuantumCircuit

from sparqsim_cli.api.loading import changed_limits
from sparqsim_cli.errors import OptionError
from sparqsim_cli.program.faults import suggestion
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.program.noise import Noise
from sparqsim_cli.qiskit.errors import UnknownOptionError
from sparqsim_cli.qiskit.models import noise_of
from sparqsim_cli.simulate import Options
from sparqsim_cli.simulate.options import MAX_THREADS, MAX_TOLERANCE, METHODS, whole_number
from sparqsim_cli.units import parse_size

# Aer's methods give the same answers, so most leave the choice to the planner. In particular `statevector`
# does not force a vector, which a wide sparse circuit has no room for.
AER_METHODS = {
    "automatic": "auto",
    "statevector": "auto",
    "density_matrix": "density",
    "stabilizer": "auto",
    "matrix_product_state": "auto",
    "extended_stabilizer": "auto",
    "unitary": "auto",
    "tensor_network": "auto",
}

# They tune how Aer works or what it logs, and cannot change an exact answer.
_HINTS = (
    "accept_distributed_results",
    "batched_shots_gpu",
    "batched_shots_gpu_max_qubits",
    "blocking_enable",
    "blocking_qubits",
    "chunk_swap_buffer_qubits",
    "cuStateVec_enable",
    "enable_truncation",
    "executor",
    "extended_stabilizer_approximation_error",
    "extended_stabilizer_metropolis_mixing_time",
    "extended_stabilizer_norm_estimation_repetitions",
    "extended_stabilizer_norm_estimation_samples",
    "extended_stabilizer_parallel_threshold",
    "extended_stabilizer_probabilities_snapshot_samples",
    "extended_stabilizer_sampling_method",
    "fusion_enable",
    "fusion_max_qubit",
    "fusion_parallelization_threshold",
    "fusion_threshold",
    "fusion_verbose",
    "max_job_size",
    "max_parallel_experiments",
    "max_parallel_shots",
    "max_shot_size",
    "mps_lapack",
    "mps_log_data",
    "mps_omp_threads",
    "mps_parallel_threshold",
    "mps_sample_measure_algorithm",
    "mps_swap_direction",
    "num_threads_per_device",
    "runtime_parameter_bind_enable",
    "shot_branching_enable",
    "shot_branching_sampling_enable",
    "stabilizer_max_snapshot_probabilities",
    "statevector_parallel_threshold",
    "statevector_sample_measure_opt",
    "target_gpus",
    "tensor_network_num_sampling_qubits",
    "use_cuTensorNet_autotuning",
    "validation_threshold",
)

DEFAULTS: Mapping[str, Any] = {
    "shots": Options.shots,
    "seed_simulator": None,
    "memory": False,
    "parameter_binds": None,
    "noise_model": None,
    "threads": None,
    "method": Options.method,
    "precision": Options.precision,
    "tolerance": None,
    "max_memory": None,
    "max_operations": None,
    "max_turns": None,
    "basis_gates": None,
    "coupling_map": None,
    "n_qubits": None,
    "device": "CPU",
    "max_parallel_threads": None,
    "max_memory_mb": None,
    "matrix_product_state_truncation_threshold": None,
    "matrix_product_state_max_bond_dimension": None,
    "zero_threshold": None,
    "chop_threshold": None,
    **dict.fromkeys(_HINTS),
}

# Clients written for hardware pass these to any backend.
_OF_HARDWARE = ("init_qubits", "initial_statevector", "meas_level", "meas_return", "meas_type", "rep_delay")

_NEGLIGIBLE_ENTRY = 1e-8  # the larger of Aer's defaults for dropping small values
_NEGLIGIBLE_WEIGHT = 1e-12  # what a chain may drop unasked


def _is_negligible(threshold: object) -> bool:
    return isinstance(threshold, numbers.Real) and float(threshold) <= _NEGLIGIBLE_ENTRY


# Options that can change the result: the values that ask for what we do anyway, and what we do.
_RESTRICTED: dict[str, tuple[Callable[[Any], object], str]] = {
    "device": (lambda device: device == "CPU", "it runs only on the CPU"),
    "method": (lambda method: method != "superop", "it does not form superoperators"),
    "meas_level": (lambda level: level == 2, "its measurements give bits, which is level 2"),
    "meas_type": (lambda kind: kind == "classified", "its measurements give bits"),
    "init_qubits": (bool, "every shot starts from all zeros"),
    "initial_statevector": (lambda _: False, "every shot starts from all zeros, so use `initialize`"),
    "zero_threshold": (_is_negligible, f"it does not round values above {_NEGLIGIBLE_ENTRY} to zero"),
    "chop_threshold": (_is_negligible, f"it does not round values above {_NEGLIGIBLE_ENTRY} to zero"),
}


class Settings(NamedTuple):
    engine: Options
    limits: Limits
    noise: Noise

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Settings":
        chosen = {**DEFAULTS, **given}
        _require_possible(chosen)
        engine = Options.of(
            least_shots=1,
            shots=chosen["shots"],
            seed=chosen["seed_simulator"],
            threads=_threads(chosen),
            method=AER_METHODS.get(chosen["method"], chosen["method"]),
            precision=chosen["precision"],
            tolerance=_tolerance(chosen),
            max_memory=_max_memory(chosen),
        )
        limits = changed_limits(Limits(), chosen["max_operations"], chosen["max_turns"])
        return cls(engine, limits, noise_of(chosen["noise_model"]))


def check_backend_options(options: Mapping[str, Any]) -> None:
    for name in _unknown(options):
        raise UnknownOptionError(f"there is no option `{name}`", remedy=suggestion(name, list(DEFAULTS)))
    _require_possible(options)


def with_run_options(standing: Mapping[str, Any], for_run: Mapping[str, Any]) -> dict[str, Any]:
    """An unknown name is only a warning here, as Qiskit asks of `run`."""
    chosen = {**standing, **for_run}
    for name in ("shots", "seed_simulator"):  # Qiskit's own primitives pass None to mean no wish
        if chosen.get(name) is None:
            chosen[name] = standing.get(name)
    for name in _unknown(chosen):
        hint = suggestion(name, list(DEFAULTS))
        message = f"the option `{name}` is not used by SparqSimBackend" + (f": {hint}" if hint else "")
        warnings.warn(message, UserWarning, stacklevel=3)
    return chosen


def require_savable_state(method: str | None, circuits: Iterable[QuantumCircuit]) -> None:
    """Aer's `save_state` gives the method's own form of the state, so there a method is more than a hint."""
    if method in ("unitary", "stabilizer", "matrix_product_state"):
        for circuit in circuits:
            if "save_state" in circuit.count_ops():
                raise OptionError(
                    f"circuit `{circuit.name}` has `save_state`, which cannot give the form `{method}`",
                    remedy="use `save_statevector`, `save_density_matrix` or `save_unitary`",
                )


def _unknown(options: Mapping[str, Any]) -> list[str]:
    return [name for name in options if name not in DEFAULTS and name not in _OF_HARDWARE]


def _require_possible(options: Mapping[str, Any]) -> None:
    for name, (is_harmless, reason) in _RESTRICTED.items():
        if (value := options.get(name)) is not None and not is_harmless(value):
            raise OptionError(f"SparqSimBackend cannot take this `{name}`: {reason}", remedy="leave it out")
    if (method := options.get("method")) not in (None, *METHODS, *AER_METHODS):
        choices = ", ".join((*METHODS, *AER_METHODS))
        raise OptionError(f"`method` is `{method}`, but must be one of: {choices}")


def _threads(chosen: Mapping[str, Any]) -> Any:
    threads, most = chosen["threads"], chosen["max_parallel_threads"]
    if most is None or not (most := whole_number("max_parallel_threads", most, 0, MAX_THREADS)):
        return threads
    if threads is None:
        return most if most < (os.cpu_count() or 1) else None
    return min(most, whole_number("--threads", threads, 1, MAX_THREADS))


def _max_memory(chosen: Mapping[str, Any]) -> Any:
    size, megabytes = chosen["max_memory"], chosen["max_memory_mb"]
    if megabytes is None or (most := whole_number("max_memory_mb", megabytes, -1, 10**30) << 20) <= 0:
        return size
    if size is None:
        return most
    size = parse_size(size) if isinstance(size, str) else size
    return min(most, whole_number("--max-memory", size, 1, 10**40))


def _tolerance(chosen: Mapping[str, Any]) -> Any:
    """As in Aer, the options for truncation count only with its method of that name."""
    if chosen["method"] != "matrix_product_state":
        return chosen["tolerance"]
    if chosen["matrix_product_state_max_bond_dimension"] is not None:
        raise OptionError(
            "SparqSimBackend cannot take `matrix_product_state_max_bond_dimension`:"
            " it bounds the weight that is dropped, and not the bonds",
            remedy="leave it out for an exact answer, or give `tolerance`, such as 0.001",
        )
    threshold = chosen["matrix_product_state_truncation_threshold"]
    if threshold is None or chosen["tolerance"] is not None:
        return chosen["tolerance"]
    if not isinstance(threshold, numbers.Real) or not float(threshold) >= 0:
        raise OptionError(f"matrix_product_state_truncation_threshold is {threshold!r}, but must be a weight")
    # Aer lets each cut drop this much. We let all of them together.
    return min(float(threshold), MAX_TOLERANCE) if float(threshold) > _NEGLIGIBLE_WEIGHT else None
