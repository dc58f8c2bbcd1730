"""A sweep of parameter sets through one of the estimators that implement Qiskit's interface."""

from typing import Any

import numpy as np
from qiskit.circuit import library
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import SparsePauliOp

from sparqsim_cli.bench.measure.trial import Columns, Trial

_CHECKED_SETS = 3
_TOLERANCE = 1e-9


def _problem(ansatz: str, qubits: int) -> tuple[Any, Any]:
    """A circuit, and the energy of an Ising chain in a transverse field."""
    bonds = SparsePauliOp.from_sparse_list([("ZZ", [q, q + 1], 1) for q in range(qubits - 1)], qubits)
    field = SparsePauliOp.from_sparse_list([("X", [q], 0.5) for q in range(qubits)], qubits)
    circuit = (
        library.qaoa_ansatz(bonds, reps=3) if ansatz == "qaoa_ansatz" else getattr(library, ansatz)(qubits)
    )
    return circuit, bonds + field


def _time(estimator: Any, trial: Trial, ansatz: str, qubits: int, sets: int) -> Columns:
    circuit, energy = _problem(ansatz, qubits)
    values = np.random.default_rng(trial.number).uniform(-np.pi, np.pi, (sets, circuit.num_parameters))
    with trial.timed():
        (result,) = estimator.run([(circuit, energy, values)]).result()
    (expected,) = StatevectorEstimator().run([(circuit, energy, values[-_CHECKED_SETS:])]).result()
    error = abs(result.data.evs[-_CHECKED_SETS:] - expected.data.evs).max()
    return {} if error < _TOLERANCE else {"status": "wrong", "detail": f"an energy is off by {error:.2g}"}


def ours(trial: Trial, **job: Any) -> Columns:
    from sparqsim_cli.qiskit import Estimator

    return _time(Estimator(threads=trial.threads, max_memory=trial.memory_limit), trial, **job)


def aer(trial: Trial, **job: Any) -> Columns:
    from qiskit_aer.primitives import EstimatorV2

    # A limit of 0 lets Aer run a parameter set on each thread, which by default it does not.
    options = {"max_parallel_threads": trial.threads, "max_parallel_experiments": 0}
    return _time(EstimatorV2(options={"backend_options": options}), trial, **job)
