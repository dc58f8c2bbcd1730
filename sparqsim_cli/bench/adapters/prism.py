"""PRISM-Q, by the method that it chooses or by a given one. The environment sets its threads."""

import contextlib
import os
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy  # noqa: F401  PRISM-Q would import it inside the time
from prism_q import BackendKind, Circuit, CircuitBuilder, ClassicalCondition, PrismError, parse_qasm, simulate

from sparqsim_cli.bench.adapters.answer import answer, values_answer
from sparqsim_cli.bench.adapters.source import gates_and_measurements
from sparqsim_cli.bench.adapters.task import Task, is_exact, require_exact, settings
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

if TYPE_CHECKING:
    from sparqsim_cli.bench.adapters.qiskit_circuits import Step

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
_BASES = ("x", "y", "z", "h", "sx", "p", "u1", "rx", "ry", "rz")
_SPELLINGS = {"cp": "cphase"}
_ANY_BOND = 1 << 30
_VECTORS_TO_EXPORT = 3


def _build(steps: "Sequence[Step]", builder: CircuitBuilder) -> None:
    from sparqsim_cli.bench.adapters.qiskit_circuits import matrix

    for step in steps:
        if step.name == "if_else":
            test = ClassicalCondition.register_equals(step.clbits[0], len(step.clbits), step.value)
            otherwise = partial(_build, step.otherwise) if step.otherwise else None
            builder.guarded(test, partial(_build, step.then), otherwise)
        elif step.name.startswith("mc"):
            builder.mcu(matrix(step.name[2:], step.angles).tolist(), step.qubits[:-1], step.qubits[-1])
        else:
            getattr(builder, _SPELLINGS.get(step.name, step.name))(*step.angles, *step.qubits, *step.clbits)


def _through_qiskit(task: Task) -> tuple[Circuit, Circuit | None]:
    from sparqsim_cli.bench.adapters import qiskit_circuits

    source, final = qiskit_circuits.load(task, [*_ONE_QUBIT_GATES, *_WIDER_GATES], _BASES)

    def built(measurements: qiskit_circuits.Measurements) -> Circuit:
        builder = CircuitBuilder(task.qubits, source.num_clbits)
        _build(qiskit_circuits.steps(source, measurements), builder)
        return builder.build()

    return built(final), built([]) if qiskit_circuits.is_unitary(source) else None


def _load(task: Task) -> tuple[Circuit, Circuit | None]:
    """The circuit to sample, and the same without its measurements unless it is dynamic."""
    if parts := gates_and_measurements(task):
        gates, measurements = parts
        with contextlib.suppress(PrismError):
            circuit = parse_qasm(gates + (measurements or f"\ncreg every_qubit[{task.qubits}];"))
            for qubit in range(0 if measurements else task.qubits):
                circuit.add_measure(qubit, qubit)
            return circuit, parse_qasm(gates)
    return _through_qiskit(task)


def _run(trial: Trial, task: Task, circuit: Circuit, backend: BackendKind) -> tuple[Columns, Any]:
    """The answer, and the record of how it was found."""
    simulation = simulate(circuit).seed(trial.number).backend(backend)
    if not task.is_query:
        with trial.timed():
            result = simulation.sample_counts(task.shots)
        counts = {int(key[::-1], 2): count for key, count in result.counts().items()}
        return task.sampled(counts), result.metadata
    if not task.expectations:
        with trial.timed():
            result = simulation.marginals()
        return values_answer([zero - one for zero, one in result.marginals]), result.metadata
    observables = [list(product.items()) for product in task.products()]
    with trial.timed():
        result = simulation.expectation_values_reported(observables)
    return values_answer(result.values.tolist()), result.metadata


def _exact_answer(trial: Trial, task: Task, circuit: Circuit, backend: BackendKind) -> Columns:
    found, record = _run(trial, task, circuit, backend)
    if not record.is_exact and not is_exact(
        record.fidelity_lower_bound
    ):  # only this second run's time counts
        found, record = _run(trial, task, circuit, BackendKind.mps(_ANY_BOND))
        require_exact(record.fidelity_lower_bound)
    return found | settings(backend=task.options.get("backend", "auto"), method=record.backend)


def _amplitudes(vector: Any, keys: Sequence[int]) -> list[tuple[int, complex]]:
    return list(zip(keys, vector[keys], strict=True))


def _whole_vector(trial: Trial, task: Task, circuit: Circuit, gates: Circuit, name: str) -> Columns:
    trial.require_memory(16 << task.qubits)
    export = simulate(gates).backend(getattr(BackendKind, name)()).require_exact().state_vector
    if name == "auto":  # its sampling may avoid the vector, so that is asked for in place of a sample
        with trial.timed():
            vector = export()
        keys = [*task.probes, int(vector.argmax()), int(vector.argmin())]
        return answer(None, _amplitudes(vector, keys)) | settings(backend=name)
    found = _exact_answer(trial, task, circuit, BackendKind.statevector())
    outcome = int(found["sample"], 16)
    keys = task.keys_to_look_up(trial, [outcome], copies=_VECTORS_TO_EXPORT)
    return found | answer(outcome, _amplitudes(export(), keys) if keys else ())


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    name = task.options.get("backend", "auto")
    most_qubits = str((trial.memory_limit // 16).bit_length() - 1)
    os.environ.update(PRISM_MAX_SV_QUBITS=most_qubits, PRISM_MAX_EXPORT_QUBITS=most_qubits)
    try:
        circuit, gates = _load(task)
        if task.whole_state and task.is_one_sample and name != "sparse" and gates is not None:
            return _whole_vector(trial, task, circuit, gates, name)
        backend = getattr(BackendKind, "statevector" if task.whole_state and name == "auto" else name)()
        return _exact_answer(trial, task, gates if task.is_query else circuit, backend)
    except PrismError as error:
        raise (MemoryError if error.kind == "resource_limit" else UnsupportedError)(str(error)) from None
