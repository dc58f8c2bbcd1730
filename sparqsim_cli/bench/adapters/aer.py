"""Qiskit Aer, by the method that it chooses or by a given one."""

from typing import Any

from qiskit.quantum_info import Pauli
from qiskit_aer import AerSimulator

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import values_answer
from sparqsim_cli.bench.adapters.task import Task, settings
from sparqsim_cli.bench.measure.trial import Columns, Trial

_BASES = ("x", "y", "z", "sx", "p", "rx", "ry", "rz", "swap")


def _circuit(task: Task, simulator: AerSimulator, probes: list[int]) -> Any:
    gates = simulator.configuration().basis_gates
    circuit, final = qiskit_circuits.load(task, gates, [base for base in _BASES if f"mc{base}" in gates])
    if task.whole_state and simulator.options.method == "matrix_product_state":
        circuit.save_statevector()
    elif probes:
        circuit.save_amplitudes(probes)
    for number, product in enumerate(task.products()):
        factors = product or {0: "I"}
        circuit.save_expectation_value(Pauli("".join(factors.values())[::-1]), list(factors), str(number))
    for qubit, clbit in final:
        circuit.measure(qubit, clbit)
    return circuit


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    options = {name: int(value) if value.isdecimal() else value for name, value in task.options.items()}
    if task.whole_state and options["method"] == "automatic":
        options["method"] = "statevector"  # or it would keep a Clifford circuit as a tableau
    has_vector = task.whole_state or options["method"] == "statevector"
    if has_vector and (task.whole_state or task.is_one_sample):  # otherwise it may leave out idle qubits
        trial.require_memory(16 << task.qubits)
    probes = list(task.probes) if has_vector and task.is_one_sample else []
    simulator = AerSimulator(max_parallel_threads=trial.threads, mps_omp_threads=trial.threads, **options)
    circuit = _circuit(task, simulator, probes)
    with trial.timed():
        result = simulator.run(circuit, shots=1 if task.is_query else task.shots, seed_simulator=trial.number)
        result = result.result()
    if not result.success:
        raise (MemoryError if "memory" in result.status.lower() else RuntimeError)(result.status)
    # `run` also converts the circuit to Aer's own form, which is outside every other simulator's time.
    found = {"seconds": result.metadata["time_taken_execute"]}
    found |= settings(**options | {"method": result.results[0].metadata["method"]})
    data = result.data()
    if task.is_query:
        return found | values_answer([data[str(number)] for number in range(len(task.products()))])
    vector = data.get("statevector")
    amplitudes = data.get("amplitudes", ()) if vector is None else vector.data[probes]
    counts = {int(key, 16): count for key, count in data["counts"].items()}
    return found | task.sampled(counts, zip(probes, amplitudes, strict=False))
