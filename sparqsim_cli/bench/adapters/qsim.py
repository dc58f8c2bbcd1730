"""qsim. Its own circuit is built before the clock starts, which Cirq's interface to it would not allow."""

from qsimcirq import QSimOptions, qsim

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import answer
from sparqsim_cli.bench.measure.trial import Columns, Trial

_FUSED_QUBITS = 4
_GATES = [name for name, gate in qiskit_circuits.STANDARD_GATES.items() if 1 <= gate.num_qubits <= 3]


def _native_circuit(path: str, qubits: int) -> qsim.Circuit:
    """Each gate goes in the earliest moment that it can, as in Cirq."""
    depths, placed = [0] * qubits, []
    for gate, targets in qiskit_circuits.unitary_steps(qiskit_circuits.load(path, _GATES)):
        moment = max(depths[target] for target in targets)
        for target in targets:
            depths[target] = moment + 1
        parts = [part for entry in gate.to_matrix().flat for part in (entry.real, entry.imag)]
        placed.append((moment, targets[::-1], parts))  # qsim lists the most significant qubit first
    circuit = qsim.Circuit()
    circuit.num_qubits = qubits
    for moment, targets, parts in sorted(placed, key=lambda step: step[0]):
        qsim.add_matrix_gate(moment, targets, parts, circuit)
    return circuit


def sample(trial: Trial, path: str, qubits: int, **_: object) -> Columns:
    trial.require_memory(8 << qubits)
    options = QSimOptions(max_fused_gate_size=_FUSED_QUBITS, cpu_threads=trial.threads).as_dict()
    options |= {"c": _native_circuit(path, qubits), "s": trial.number}
    with trial.timed():
        (outcome,) = qsim.qsim_sample_final(options, 1)
    return answer(int(outcome))
