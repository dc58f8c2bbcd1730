"""qevedo, which chooses among a tableau, a Clifford frame, a vector and a matrix product state."""

import contextlib
from typing import Any

from qevedo.simulator import Circuit, choose_backend, run, statevector

from sparqsim_cli.bench.adapters.source import gates_and_measurements
from sparqsim_cli.bench.adapters.task import Task, require_exact, settings
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_ONE_QUBIT_GATES = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "p", "rx", "ry", "rz", "u")
_WIDER_GATES = ("cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "swap", "rxx", "rzz", "ccx", "cswap")
_ANY_BOND = 1 << 30  # at its default of 256 it approximates
_VECTORS_TO_EXPORT = 3


def _through_qiskit(task: Task) -> tuple[Circuit, Circuit | None]:
    from sparqsim_cli.bench.adapters import qiskit_circuits

    source, final = qiskit_circuits.load(task, [*_ONE_QUBIT_GATES, *_WIDER_GATES])
    circuit = Circuit(task.qubits, source.num_clbits)
    for step in qiskit_circuits.steps(source):
        if step.name == "if_else":
            raise UnsupportedError("the circuit is dynamic, and qevedo has no `if`")
        getattr(circuit, step.name)(*step.angles, *step.qubits, *step.clbits)
    gates = circuit.copy() if qiskit_circuits.is_unitary(source) else None
    for qubit, clbit in final:
        circuit.measure(qubit, clbit)
    return circuit, gates


def _load(task: Task) -> tuple[Circuit, Circuit | None]:
    """The circuit to run, and the same without its measurements unless it is dynamic."""
    if parts := gates_and_measurements(task):
        with contextlib.suppress(ValueError):
            gates = Circuit.from_qasm(parts[0])
            return Circuit.from_qasm("".join(parts)) if parts[1] else gates.copy().measure_all(), gates
    return _through_qiskit(task)


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    if task.is_query:
        raise UnsupportedError("qevedo gives no expectations")
    precision = task.options["floats"]
    vector_bytes = (16 if precision == "double" else 8) << task.qubits
    if task.whole_state:
        trial.require_memory(vector_bytes)  # it would ask for any amount
    circuit, gates = _load(task)
    options = {"precision": precision, "max_bond_dimension": _ANY_BOND}
    backend = "statevector" if task.whole_state else "auto"
    if vector_bytes > trial.memory_limit and choose_backend(circuit, **options) == "statevector":
        backend = "mps"  # its choice on a machine with no more memory than the limit
    with trial.timed():
        result = run(
            circuit, task.shots, backend=backend, seed=trial.number, threads=trial.threads, **options
        )
    if result.fidelity is not None:
        require_exact(result.fidelity)
    counts = {int(key, 2): count for key, count in result.counts.items()}
    can_export = gates is not None and precision == "double"
    keys = task.keys_to_look_up(trial, counts, copies=_VECTORS_TO_EXPORT) if can_export else []
    amplitudes = statevector(gates, threads=trial.threads)[keys] if keys else ()
    return task.sampled(counts, zip(keys, amplitudes, strict=True)) | settings(method=result.backend)
