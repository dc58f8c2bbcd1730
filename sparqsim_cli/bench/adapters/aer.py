"""Qiskit Aer, as a state vector or a matrix-product state."""

from qiskit_aer import AerSimulator

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import answer
from sparqsim_cli.bench.measure.trial import Columns, Trial


def sample(
    trial: Trial, path: str, qubits: int, options: dict[str, str], probes: list[int], **_: object
) -> Columns:
    is_vector = options["method"] == "statevector"
    if is_vector:
        trial.require_memory(16 << qubits)
    simulator = AerSimulator(max_parallel_threads=trial.threads, **options)
    circuit = qiskit_circuits.load(path, simulator.configuration().basis_gates)
    if is_vector and probes:
        circuit.save_amplitudes(probes)
    mask = qiskit_circuits.measure_every_qubit(circuit)
    with trial.timed():
        result = simulator.run(circuit, shots=1, seed_simulator=trial.number).result()
    if not result.success:
        raise (MemoryError if "memory" in result.status.lower() else RuntimeError)(result.status)
    data = result.data()
    (outcome,) = data["counts"]
    return answer(int(outcome, 16) & mask, zip(probes, data.get("amplitudes", ()), strict=False))
