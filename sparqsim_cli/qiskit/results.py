"""The backend's `Result`, with Aer's headers, statuses and metadata."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2
from qiskit.result import Result
from qiskit.result.models import ExperimentResult, ExperimentResultData

from sparqsim_cli.errors import LimitError
from sparqsim_cli.qiskit.convert.segments import registers_of
from sparqsim_cli.qiskit.data import experiment_data
from sparqsim_cli.qiskit.errors import QiskitLimitError
from sparqsim_cli.qiskit.shots import Shots


class _FailedResult(Result):  # type: ignore[misc]
    """Asking for a failed experiment's data raises a `LimitError`, and not just Qiskit's base class."""

    def _get_experiment(self, key: Any = None) -> ExperimentResult:
        try:
            return super()._get_experiment(key)
        except QiskitError as error:
            for each in self.results:
                if not each.success and error.message.endswith(each.status):
                    raise QiskitLimitError(each.metadata["error"], remedy=each.metadata["remedy"]) from None
            raise


def job_result(
    backend: BackendV2, job_id: str, experiments: Sequence[ExperimentResult], seconds: float
) -> Result:
    failures = [(number, each) for number, each in enumerate(experiments) if not each.success]
    status = "PARTIAL COMPLETED" if failures else "COMPLETED"
    if failures and len(failures) == len(experiments):
        status = "ERROR: " + " ".join(f"[Experiment {n}] {each.metadata['error']}" for n, each in failures)
    return (_FailedResult if failures else Result)(
        backend_name=backend.name,
        backend_version=backend.backend_version,
        job_id=job_id,
        success=not failures,
        results=experiments,
        date=datetime.now(UTC).isoformat(),
        status=status,
        time_taken=seconds,
        metadata=job_metadata(seconds),
    )


def job_metadata(seconds: float) -> dict[str, object]:
    return {"time_taken_execute": seconds, "parallel_experiments": 1, "max_gpu_memory_mb": 0}


def finished_experiment(circuit: QuantumCircuit, shots: Shots, with_memory: bool) -> ExperimentResult:
    result = shots.result
    data, about_data = experiment_data(circuit, shots, with_memory)
    metadata: dict[str, object] = {
        "method": result.method,
        "branches": result.branches,
        "peak_branches": result.peak_branches,
        "parallel_state_update": result.threads,
        "time_taken": result.seconds,
        **about_data,
    }
    if result.discarded_weight is not None or result.tolerance is not None:
        metadata["discarded_weight"] = result.discarded_weight or 0.0
    return _experiment(
        circuit,
        metadata,
        shots=result.shots,
        success=True,
        data=ExperimentResultData(**data),
        status="DONE",
        seed_simulator=result.seed,
        time_taken=result.seconds,
    )


def failed_experiment(circuit: QuantumCircuit, error: LimitError) -> ExperimentResult:
    return _experiment(
        circuit,
        {"error": error.message, "remedy": error.remedy},
        shots=0,
        success=False,
        data=ExperimentResultData(),
        status=f"ERROR: {error}",
        seed_simulator=0,
        time_taken=0.0,
    )


def _experiment(circuit: QuantumCircuit, metadata: Mapping[str, object], **fields: Any) -> ExperimentResult:
    qubits, clbits, phase = circuit.num_qubits, circuit.num_clbits, circuit.global_phase
    return ExperimentResult(
        header={
            "name": circuit.name,
            "n_qubits": qubits,
            "memory_slots": clbits,
            "global_phase": phase if isinstance(phase, float) else 0.0,  # Aer's, for a swept phase too
            "qreg_sizes": [[register.name, register.size] for register in circuit.qregs],
            "creg_sizes": [[name, len(bits)] for name, bits in registers_of(circuit)],
            "metadata": circuit.metadata,
        },
        metadata={"device": "CPU", "num_qubits": qubits, "num_clbits": clbits, **metadata},
        **fields,
    )
