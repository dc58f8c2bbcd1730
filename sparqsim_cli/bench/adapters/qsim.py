"""qsim. Its own circuit is built before the clock starts, which Cirq's interface to it would not allow."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import values_answer
from sparqsim_cli.bench.adapters.qsim_library import qsim, run_options
from sparqsim_cli.bench.adapters.task import Task, settings
from sparqsim_cli.bench.measure.trial import Columns, Trial

_GATES = [name for name, gate in qiskit_circuits.STANDARD_GATES.items() if 1 <= gate.num_qubits <= 3]
_BASES = ("x", "y", "z", "h", "sx", "p", "u1", "rx", "ry", "rz", "swap")


def _add_gate(moment: int, gate: qiskit_circuits.Step, circuit: Any) -> None:
    name = gate.name.removeprefix("mc")
    width = qiskit_circuits.STANDARD_GATES[name].num_qubits
    controls, targets = gate.qubits[:-width], gate.qubits[-width:]
    parts = [
        part for entry in qiskit_circuits.matrix(name, gate.angles).flat for part in (entry.real, entry.imag)
    ]
    qsim.add_matrix_gate(moment, targets[::-1], parts, circuit)  # qsim lists the most significant qubit first
    if controls:
        qsim.control_last_gate(controls, [1] * len(controls), circuit)


def _native_circuit(gates: Sequence[qiskit_circuits.Step], qubits: int) -> Any:
    """Each gate goes in the earliest moment that it can, as in Cirq."""
    depths, placed = [0] * qubits, []
    for gate in gates:
        moment = max(depths[qubit] for qubit in gate.qubits)
        for qubit in gate.qubits:
            depths[qubit] = moment + 1
        placed.append((moment, gate))
    circuit = qsim.Circuit()
    circuit.num_qubits = qubits
    for moment, gate in sorted(placed, key=lambda pair: pair[0]):
        _add_gate(moment, gate, circuit)
    return circuit


def _observable(product: dict[int, str]) -> tuple[list[Any], int]:
    string = qsim.OpString()
    string.weight = 1
    for qubit, letter in product.items():
        qsim.add_gate_to_opstring(getattr(qsim, f"k{letter}"), [qubit], string)
    return [string], len(product)


def _clbits(sample: int, final: qiskit_circuits.Measurements) -> int:
    last_writes = {clbit: qubit for qubit, clbit in final}
    return sum((sample >> qubit & 1) << clbit for clbit, qubit in last_writes.items())


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    trial.require_memory(8 << task.qubits)
    circuit, final = qiskit_circuits.load(task, _GATES, _BASES)
    qiskit_circuits.require_unitary(circuit)
    fusion = int(task.options.get("fusion", 4))
    options = run_options(trial, fusion) | {"c": _native_circuit(qiskit_circuits.steps(circuit), task.qubits)}
    if task.is_query:
        observables = [_observable(product) for product in task.products()]
        with trial.timed():
            values = qsim.qsim_simulate_expectation_values(options, observables, 0)
        return values_answer([value.real for value in values]) | settings(fusion=fusion)
    with trial.timed():
        samples = qsim.qsim_sample_final(options, task.shots)
    counts = Counter(_clbits(int(sample), final) for sample in samples)
    keys = task.keys_to_look_up(trial, counts)
    amplitudes = qsim.qsim_simulate_fullstate(options, 0).view("complex64")[keys] if keys else ()
    return task.sampled(counts, zip(keys, amplitudes, strict=True)) | settings(fusion=fusion)
