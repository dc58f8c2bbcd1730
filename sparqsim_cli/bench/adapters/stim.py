"""Stim, on a circuit whose every gate is a Clifford gate, whatever its name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any

import stim
from qiskit.quantum_info import Pauli, SparsePauliOp

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import values_answer
from sparqsim_cli.bench.adapters.qiskit_circuits import Step
from sparqsim_cli.bench.adapters.task import Task
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_ROUNDING = 1e-12
_NOT_GATES = {"measure": "M", "reset": "R"}
_GATE_NAMES = {
    str(gate.tableau): name
    for name, gate in stim.gate_data().items()
    if gate.is_unitary and (gate.is_single_qubit_gate or gate.is_two_qubit_gate)
}

Program = list[tuple[stim.Circuit, list[int]] | tuple[Step, "Program", "Program"]]
"""Circuits with the classical bit of each measurement, and tests with their two bodies."""


def _tableau(name: str, angles: tuple[float, ...]) -> stim.Tableau:
    """Stim's own reader of matrices would round a small rotation away."""
    matrix = qiskit_circuits.matrix(name, angles)
    width = qiskit_circuits.STANDARD_GATES[name].num_qubits

    def image(letter: str, qubit: int) -> stim.PauliString:
        pauli = Pauli((letter + "I" * qubit).rjust(width, "I")).to_matrix()
        terms = SparsePauliOp.from_operator(matrix @ pauli @ matrix.conj().T, _ROUNDING, 0).to_list()
        if len(terms) > 1:
            raise UnsupportedError(f"`{name}` is not a Clifford gate")
        ((label, sign),) = terms
        return round(sign.real) * stim.PauliString(label[::-1])

    xs, zs = ([image(letter, qubit) for qubit in range(width)] for letter in "XZ")
    return stim.Tableau.from_conjugated_generators(xs=xs, zs=zs)


@cache
def _instructions(name: str, angles: tuple[float, ...]) -> list[tuple[str, Sequence[int]]]:
    """Stim's gates for one of ours, with their places among its qubits."""
    if name in _NOT_GATES:
        return [(_NOT_GATES[name], [0])]
    tableau = _tableau(name, angles)
    if native := _GATE_NAMES.get(str(tableau)):
        return [(native, range(len(tableau)))]
    return [(part.name, [target.value for target in part.targets_copy()]) for part in tableau.to_circuit()]


def _lines(steps: Sequence[Step]) -> Iterator[str]:
    for step in steps:
        for name, places in _instructions(step.name, step.angles):
            yield f"{name} {' '.join(str(step.qubits[place]) for place in places)}"


def _compiled(steps: Sequence[Step]) -> Program:
    program: Program = []
    for are_tests, group in groupby(steps, lambda step: step.name == "if_else"):
        run = list(group)
        if are_tests:
            program += [(test, _compiled(test.then), _compiled(test.otherwise)) for test in run]
        else:
            program.append(
                (stim.Circuit("\n".join(_lines(run))), [bit for step in run for bit in step.clbits])
            )
    return program


def _written(bits: int, clbits: Sequence[int], outcomes: Sequence[bool]) -> int:
    for clbit, outcome in zip(clbits, outcomes, strict=True):
        bits = bits & ~(1 << clbit) | outcome << clbit
    return bits


def _one_shot(program: Program, simulator: stim.TableauSimulator, bits: int = 0) -> int:
    for item in program:
        if len(item) == 3:
            test, then, otherwise = item
            bits = _one_shot(then if qiskit_circuits.holds(test, bits) else otherwise, simulator, bits)
        else:
            circuit, clbits = item
            simulator.do_circuit(circuit)
            if clbits:
                bits = _written(bits, clbits, simulator.current_measurement_record()[-len(clbits) :])
    return bits


def _expectations(trial: Trial, task: Task, program: Program) -> Columns:
    texts = ("*".join(f"{letter}{qubit}" for qubit, letter in product.items()) for product in task.products())
    observables = [stim.PauliString(text) for text in texts]
    simulator = stim.TableauSimulator()
    with trial.timed():
        _one_shot(program, simulator)
        values = [simulator.peek_observable_expectation(observable) for observable in observables]
    return values_answer(values)


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    if task.whole_state:
        raise UnsupportedError("Stim holds a tableau, and no amplitudes")
    program = _compiled(qiskit_circuits.steps(*qiskit_circuits.load(task, qiskit_circuits.STANDARD_GATES)))
    if task.is_query:
        return _expectations(trial, task, program)
    if task.shots > 1 and len(program) == 1 and len(program[0]) == 2:
        circuit, clbits = program[0]
        with trial.timed():
            records = circuit.compile_sampler(seed=trial.number).sample(task.shots)
        return task.sampled(Counter(_written(0, clbits, record) for record in records.tolist()))
    seeds = range(trial.number * task.shots, (trial.number + 1) * task.shots)
    with trial.timed():
        counts = Counter(_one_shot(program, stim.TableauSimulator(seed=seed)) for seed in seeds)
    return task.sampled(counts)
