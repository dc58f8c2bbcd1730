"""MQT DDSIM, which holds the state as a decision diagram and uses one thread."""

from typing import Any

import numpy as np
from mqt.core.ir import QuantumComputation
from mqt.core.plugins.qiskit import qiskit_to_mqt
from mqt.ddsim import CircuitSimulator

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import values_answer
from sparqsim_cli.bench.adapters.task import Task
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_ONE_QUBIT_GATES = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "p", "rx", "ry", "rz", "u")
_WIDER_GATES = (
    "cx",
    "cy",
    "cz",
    "ch",
    "cp",
    "crx",
    "cry",
    "crz",
    "swap",
    "rxx",
    "ryy",
    "rzz",
    "ccx",
    "cswap",
)
_BASES = ("x", "rx", "ry", "rz")


def _observable(product: dict[int, str], qubits: int) -> QuantumComputation:
    observable = QuantumComputation(qubits)
    for qubit, letter in product.items():
        getattr(observable, letter.lower())(qubit)
    return observable


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    if task.whole_state:
        trial.require_memory(16 << task.qubits)
    circuit, final = qiskit_circuits.load(task, [*_ONE_QUBIT_GATES, *_WIDER_GATES], _BASES)
    probes = list(task.probes) if task.whole_state and qiskit_circuits.is_unitary(circuit) else []
    for qubit, clbit in final:
        circuit.measure(qubit, clbit)
    try:
        computation = qiskit_to_mqt(circuit)
    except (KeyError, NotImplementedError, TypeError, ValueError) as error:
        raise UnsupportedError(f"MQT cannot load it: {error}") from None
    computation.output_permutation = computation.initial_layout  # or it is guessed from the measurements
    simulator = CircuitSimulator(computation, seed=trial.number)
    if task.is_query:
        observables = [_observable(product, task.qubits) for product in task.products()]
        with trial.timed():
            values = [simulator.expectation_value(observable) for observable in observables]
        return values_answer(values)
    with trial.timed():
        counts = simulator.simulate(task.shots)
        vector = np.asarray(simulator.get_constructed_dd().get_vector() if task.whole_state else ())
    outcomes = {int(key, 2): count for key, count in counts.items()}
    return task.sampled(outcomes, zip(probes, vector[probes], strict=True))
