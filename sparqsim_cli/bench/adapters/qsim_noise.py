"""qsim's trajectories, called as its Cirq interface calls them, on a circuit that is built beforehand."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from qiskit.quantum_info import Pauli

from sparqsim_cli.bench.adapters import parities, qiskit_circuits
from sparqsim_cli.bench.adapters.qsim_library import qsim, run_options
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.bench.noise_cases import NoiseCase
from sparqsim_cli.generators.models import GateError, Model

_FUSED_QUBITS = 4

Operator = tuple[float, Any, bool]
"""The least chance that it is drawn, its matrix, and whether that is unitary."""


def _operator(chance: float, matrix: Any, unitary: bool) -> Operator:
    return chance, np.array(matrix, np.complex64).ravel().view(np.float32), unitary


def _channels(error: GateError, qubits: Sequence[int]) -> Iterator[tuple[Sequence[int], list[Operator]]]:
    if error.depolarising:
        chances = error.pauli_chances().items()
        yield qubits, [_operator(chance, Pauli(word[::-1]).to_matrix(), True) for word, chance in chances]
    for qubit, relaxation in zip(qubits, error.relaxations, strict=False):
        yield (
            [qubit],
            [_operator(np.linalg.norm(kraus, -2) ** 2, kraus, False) for kraus in relaxation.kraus()],
        )


def _native_circuit(circuit: Any, model: Model) -> Any:
    """Each channel goes in the earliest moment that it can, as in Cirq. A gate is a channel too."""
    depths, placed = [0] * circuit.num_qubits, []
    for name, qubits, angles, *_ in qiskit_circuits.steps(circuit.remove_final_measurements(inplace=False)):
        error = model.error_after(name, qubits)
        noise = _channels(error, qubits) if error else ()
        for targets, operators in [
            (qubits, [_operator(1, qiskit_circuits.matrix(name, angles), True)]),
            *noise,
        ]:
            moment = max(depths[target] for target in targets)
            for target in targets:
                depths[target] = moment + 1
            placed.append((moment, targets[::-1], operators))  # qsim lists the most significant qubit first
    native = qsim.NoisyCircuit()
    native.num_qubits = circuit.num_qubits
    for moment, targets, operators in sorted(placed, key=lambda step: step[0]):
        qsim.add_channel(moment, targets, operators, native)
    qsim.add_gate_channel(qsim.kMeasurement, max(depths), list(range(circuit.num_qubits)), {}, native)
    return native


def sample(trial: Trial, case: list[Any], shots: int, **_: object) -> Columns:
    text, model = NoiseCase(*case).circuit()
    circuit = qiskit_circuits.as_written(text)
    trial.require_memory(8 << circuit.num_qubits)
    options = run_options(trial, _FUSED_QUBITS) | {"c": _native_circuit(circuit, model)}
    draw = np.random.default_rng(trial.number)
    seeds = draw.integers(2**31, size=shots).tolist()
    with trial.timed():
        outcomes = [qsim.qtrajectory_sample(options | {"s": seed}) for seed in seeds]
    # qsim has no readout errors, so they cost it nothing.
    bits = np.array(outcomes, bool)
    zero, one = np.transpose([model.readout_of(qubit)[:2] for qubit in range(circuit.num_qubits)])
    bits ^= draw.random(bits.shape) < np.where(bits, one, zero)
    return parities.of_packed(np.packbits(bits, axis=1, bitorder="little"), circuit.num_qubits)
