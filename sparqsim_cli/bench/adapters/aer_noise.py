"""Qiskit Aer under noise. Aer's own functions build its model, which checks the JSON that ours reads."""

from functools import reduce
from typing import Any

from qiskit_aer import AerSimulator, noise

from sparqsim_cli.bench.adapters import parities, qiskit_circuits
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.bench.noise_cases import NoiseCase
from sparqsim_cli.generators.models import GateError, Model


def _quantum_error(error: GateError) -> Any:
    stages = [noise.depolarizing_error(error.depolarising, error.width)] if error.depolarising else []
    if relaxations := [noise.thermal_relaxation_error(*times) for times in error.relaxations]:
        stages.append(reduce(noise.QuantumError.expand, relaxations))
    return reduce(noise.QuantumError.compose, stages)


def noise_model(model: Model) -> Any:
    built = noise.NoiseModel()
    for error in model.gate_errors:
        if error.qubits:
            built.add_quantum_error(_quantum_error(error), list(error.gates), error.qubits)
        else:
            built.add_all_qubit_quantum_error(_quantum_error(error), list(error.gates))
    for readout in model.readout_errors:
        if readout.qubits:
            built.add_readout_error(readout.rows(), readout.qubits)
        else:
            built.add_all_qubit_readout_error(readout.rows())
    return built


def sample(trial: Trial, case: list[Any], shots: int, options: dict[str, str], **_: object) -> Columns:
    row = NoiseCase(*case)
    text, model = row.circuit()
    circuit = qiskit_circuits.as_written(text)
    simulator = AerSimulator(
        method=row.aer_method,
        noise_model=noise_model(model),
        max_parallel_threads=trial.threads,
        max_memory_mb=trial.memory_limit >> 20,
        shot_branching_enable=options.get("shots") == "branching",
    )
    with trial.timed():
        result = simulator.run(circuit, shots=shots, seed_simulator=trial.number << 32).result()
    if not result.success:
        raise (MemoryError if "memory" in result.status.lower() else RuntimeError)(result.status)
    tally = {int(outcome, 16): count for outcome, count in result.data()["counts"].items()}
    return parities.of_tally(tally, circuit.num_clbits)
