"""Reads circuits for the peers. Qiskit does it, so that their answers are a check on our own reader too."""

import re
from collections.abc import Iterable
from pathlib import Path

from qiskit import ClassicalRegister, QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler.passes import UnrollForLoops

from sparqsim_cli.bench.measure.trial import UnsupportedError
from sparqsim_cli.qasm.source.decoding import decode

STANDARD_GATES = get_standard_gate_name_mapping()
_VERSION_3 = re.compile(r"^\s*(OPENQASM\s+3|qubit\b|include\s*.stdgates)", re.MULTILINE)
_IDLE = ("barrier", "delay")
_NOT_GATES = ("measure", "reset", "if_else", "while_loop", "for_loop", "switch_case")


def _parse(path: Path) -> QuantumCircuit:
    text = decode(path.read_bytes(), path.name).lstrip("\ufeff")
    if _VERSION_3.search(text):
        return UnrollForLoops()(qasm3.loads(text))
    return qasm2.loads(text, include_path=[path.parent], custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def _up_to_final_measurements(circuit: QuantumCircuit) -> QuantumCircuit:
    """Barriers and delays go too: ours ignores them, and they would keep a peer from fusing gates."""
    kept = []
    used_later: set[object] = set()
    for step in reversed(circuit.data):
        bits = {*step.qubits, *step.clbits}
        if step.name not in _IDLE and (step.name != "measure" or bits & used_later):
            kept.append(step)
            used_later |= bits
    trimmed = circuit.copy_empty_like()
    for step in reversed(kept):
        trimmed.append(step, copy=False)
    return trimmed


def load(path: str, gates: Iterable[str]) -> QuantumCircuit:
    """The circuit without its final measurements, lowered to the gates and not optimised."""
    basis = {*(gate for gate in gates if gate in STANDARD_GATES), *_NOT_GATES, "delay"}
    try:
        circuit = transpile(_parse(Path(path)), basis_gates=sorted(basis), optimization_level=0)
    except Exception as error:  # its parsers raise several unrelated kinds
        raise UnsupportedError(f"Qiskit cannot load it: {error}") from None
    return _up_to_final_measurements(circuit)


def as_written(text: str) -> QuantumCircuit:
    """An OpenQASM 2 program whose gates keep their names, since a noise model goes by those."""
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def unitary_steps(circuit: QuantumCircuit) -> list[tuple[Gate, list[int]]]:
    """Each gate with its qubits' numbers, for a simulator that takes nothing but gates."""
    if other := next((name for name in _NOT_GATES if name in circuit.count_ops()), None):
        raise UnsupportedError(f"the circuit is dynamic: it has `{other}` before its end")
    return [(step.operation, [circuit.find_bit(bit).index for bit in step.qubits]) for step in circuit.data]


def measure_every_qubit(circuit: QuantumCircuit) -> int:
    """Each into the classical bit of its own number. Returns a mask of those bits."""
    qubits = int(circuit.num_qubits)
    if qubits > circuit.num_clbits:
        longest = max((register.name for register in [*circuit.qregs, *circuit.cregs]), key=len, default="")
        unused_name = f"{longest}_sample"
        circuit.add_register(ClassicalRegister(qubits - circuit.num_clbits, unused_name))
    circuit.measure(range(qubits), range(qubits))
    return (1 << qubits) - 1
