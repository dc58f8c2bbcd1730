"""Reads circuits for the peers. Qiskit does it, so that their answers are a check on our own reader too."""

import re
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qiskit import ClassicalRegister, QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import ControlledGate, Gate, get_control_flow_name_mapping
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import Target
from qiskit.transpiler.passes import UnrollForLoops

from sparqsim_cli.bench.adapters.source import read_source
from sparqsim_cli.bench.adapters.task import Task
from sparqsim_cli.bench.measure.trial import UnsupportedError

STANDARD_GATES = get_standard_gate_name_mapping()
_VERSION_3 = re.compile(r"^\s*(OPENQASM\s+3|qubit\b|include\s*.stdgates)", re.MULTILINE)
_IDLE = ("barrier", "delay", "id", "global_phase")
_NOT_GATES = ("measure", "reset", "if_else", "while_loop", "for_loop", "switch_case")

Measurements = list[tuple[int, int]]
"""A qubit and a classical bit for each."""


class Step(NamedTuple):
    """An operation on numbered bits. `mcx` and its like have their controls first."""

    name: str
    qubits: list[int]
    angles: tuple[float, ...] = ()
    clbits: Sequence[int] = ()
    """What a measurement writes, or an `if_else` compares with `value`."""
    value: int = 0
    then: "Sequence[Step]" = ()
    otherwise: "Sequence[Step]" = ()


def _parse(path: Path) -> QuantumCircuit:
    text = read_source(path)
    if _VERSION_3.search(text):
        return UnrollForLoops()(qasm3.loads(text))
    return qasm2.loads(text, include_path=[path.parent], custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def _only_adds_controls(gate: Any, bases: Collection[str]) -> bool:
    """`cu` also adds a phase, and some gates add ancillas."""
    return (
        isinstance(gate, ControlledGate)
        and gate.base_gate.name in bases
        and gate.base_gate.base_class is STANDARD_GATES[gate.base_gate.name].base_class
        and len(gate.params) == len(gate.base_gate.params)
        and gate.num_qubits == gate.num_ctrl_qubits + gate.base_gate.num_qubits
    )


def _append_inlined(
    flat: QuantumCircuit, operation: Any, qubits: Sequence[Any], clbits: Sequence[Any], bases: Collection[str]
) -> None:
    if operation.name in _IDLE:  # ours ignores them, and they would keep a peer from fusing gates
        return
    if blocks := getattr(operation, "blocks", ()):
        flat.append(operation.replace_blocks([_inlined(block, bases) for block in blocks]), qubits, clbits)
    elif operation.name in STANDARD_GATES:
        flat.append(operation, qubits, clbits, copy=False)
    elif _only_adds_controls(operation, bases):
        negated = [
            qubits[at] for at in range(operation.num_ctrl_qubits) if not operation.ctrl_state >> at & 1
        ]
        gate = Gate(f"mc{operation.base_gate.name}", len(qubits), operation.params)
        flips = [(STANDARD_GATES["x"], [qubit]) for qubit in negated]
        for part in [*flips, (gate, qubits), *flips]:
            flat.append(*part, copy=False)
    elif (body := getattr(operation, "definition", None)) is not None:
        outer = dict(zip(body.qubits, qubits, strict=True))
        for step in body.data:
            _append_inlined(flat, step.operation, [outer[qubit] for qubit in step.qubits], (), bases)
    else:
        flat.append(operation, qubits, clbits, copy=False)


def _inlined(circuit: QuantumCircuit, bases: Collection[str]) -> QuantumCircuit:
    flat = circuit.copy_empty_like()
    for step in circuit.data:
        _append_inlined(flat, step.operation, step.qubits, step.clbits, bases)
    return flat


def _names(circuit: QuantumCircuit) -> set[str]:
    bodies = (body for step in circuit.data if step.is_control_flow() for body in step.operation.blocks)
    return set(circuit.count_ops()).union(*map(_names, bodies))


def _lowered(circuit: QuantumCircuit, gates: Iterable[str], bases: Collection[str]) -> QuantumCircuit:
    basis = {*(gate for gate in gates if gate in STANDARD_GATES), "measure", "reset"}
    any_width = get_control_flow_name_mapping() | {f"mc{base}": Gate for base in bases}
    if _names(circuit) <= {*basis, *any_width}:
        return circuit
    target = Target.from_configuration(sorted(basis), num_qubits=None)
    for name, kind in any_width.items():
        target.add_instruction(kind, name=name)
    return transpile(circuit, target=target, optimization_level=0)


def _without_final_measurements(circuit: QuantumCircuit) -> tuple[QuantumCircuit, Measurements]:
    kept, final = [], []
    used_later: set[object] = set()
    for step in reversed(circuit.data):
        bits = {*step.qubits, *step.clbits}
        if step.name == "measure" and not bits & used_later:
            final.append((circuit.find_bit(*step.qubits).index, circuit.find_bit(*step.clbits).index))
        else:
            kept.append(step)
            used_later |= bits
    trimmed = circuit.copy_empty_like()
    for step in reversed(kept):
        trimmed.append(step, copy=False)
    return trimmed, final[::-1]


def load(
    task: Task, gates: Iterable[str], bases: Collection[str] = ()
) -> tuple[QuantumCircuit, Measurements]:
    """The circuit up to its final measurements, and those that the task puts there. It is lowered to `gates`,
    and not optimised. A gate of `bases` keeps any number of controls, under a name such as `mcx`."""
    try:
        whole = _lowered(_inlined(_parse(Path(task.path)), bases), gates, bases)
    except Exception as error:  # its parsers raise several unrelated kinds
        raise UnsupportedError(f"Qiskit cannot load it: {error}") from None
    circuit, final = _without_final_measurements(whole)
    if task.is_query:
        require_unitary(circuit)
        return circuit, []
    if not task.is_one_sample and "measure" in _names(whole):
        return circuit, final
    if task.qubits > circuit.num_clbits:
        longest = max((register.name for register in [*circuit.qregs, *circuit.cregs]), key=len, default="")
        circuit.add_register(ClassicalRegister(task.qubits - circuit.num_clbits, f"{longest}_sample"))
    return circuit, [(qubit, qubit) for qubit in range(task.qubits)]


def as_written(text: str) -> QuantumCircuit:
    """An OpenQASM 2 program whose gates keep their names, since a noise model goes by those."""
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def is_unitary(circuit: QuantumCircuit) -> bool:
    return set(circuit.count_ops()).isdisjoint(_NOT_GATES)


def require_unitary(circuit: QuantumCircuit) -> None:
    if other := next((name for name in _NOT_GATES if name in circuit.count_ops()), None):
        raise UnsupportedError(f"the circuit is dynamic: it has `{other}` before its end")


def _steps(circuit: QuantumCircuit, outer_qubits: Iterable[int], outer_clbits: Iterable[int]) -> list[Step]:
    number = dict(zip([*circuit.qubits, *circuit.clbits], [*outer_qubits, *outer_clbits], strict=True))
    found = []
    for step in circuit.data:
        qubits, clbits = [number[bit] for bit in step.qubits], [number[bit] for bit in step.clbits]
        if not step.is_control_flow():
            found.append(Step(step.name, qubits, tuple(map(float, step.params)), clbits))
        elif step.name == "if_else" and isinstance(step.operation.condition, tuple):
            tested, value = step.operation.condition
            read = [number[bit] for bit in (tested if isinstance(tested, ClassicalRegister) else [tested])]
            bodies = [_steps(body, qubits, clbits) for body in step.operation.blocks]
            found.append(Step(step.name, qubits, (), read, int(value), *bodies))
        else:
            raise UnsupportedError(f"the adapter has no `{step.name}` of this kind")
    return found


def steps(circuit: QuantumCircuit, final: Iterable[tuple[int, int]] = ()) -> list[Step]:
    body = _steps(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
    return body + [Step("measure", [qubit], clbits=[clbit]) for qubit, clbit in final]


def holds(test: Step, bits: int) -> bool:
    """Whether an `if_else` takes its first branch, given all the classical bits."""
    return sum((bits >> clbit & 1) << place for place, clbit in enumerate(test.clbits)) == test.value


def matrix(name: str, angles: Sequence[float]) -> Any:
    """Of a standard gate. Its first qubit is the least significant."""
    return STANDARD_GATES[name].base_class(*angles).to_matrix()
