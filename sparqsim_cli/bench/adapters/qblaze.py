"""qblaze, through its own `Simulator`."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, islice
from operator import methodcaller
from typing import Any

from qblaze import Simulator

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import values_answer
from sparqsim_cli.bench.adapters.qiskit_circuits import Step
from sparqsim_cli.bench.adapters.task import Task
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_METHODS = (
    "x",
    "y",
    "z",
    "h",
    "s",
    "sdg",
    "t",
    "tdg",
    "rx",
    "ry",
    "rz",
    "u3",
    "cx",
    "ccx",
    "cz",
    "swap",
    "cswap",
)
_PHASES = ("p", "cp", "u1", "cu1", "ccz")
_BASES = ("x", "z", "p", "u1", "swap")
_NOT_GATES = ("measure", "reset", "if_else")
_AMPLITUDES_SHOWN = 4
_DRAW_GIVING = (0, 2**64 - 1)  # the random numbers that make a measurement give 0 and 1

Call = Callable[[Simulator], object]
Program = list[list[Call] | Step | tuple[Step, "Program", "Program"]]
"""Runs of gates, measurements and resets, and tests with their two bodies."""


def _call(gate: Step) -> Call:
    if gate.name in _METHODS:
        return methodcaller(gate.name, *gate.qubits, *gate.angles)
    controls = [(qubit, True) for qubit in gate.qubits]
    if gate.name == "mcx":
        return methodcaller("mcx", controls[:-1], gate.qubits[-1])
    if gate.name == "mcswap":
        return methodcaller("mcswap", controls[:-2], *gate.qubits[-2:])
    return methodcaller("mcphase", controls, *gate.angles or [math.pi])


def _compiled(steps: Sequence[Step]) -> Program:
    program: Program = []
    for are_gates, run in groupby(steps, lambda step: step.name not in _NOT_GATES):
        if are_gates:
            program.append([_call(gate) for gate in run])
        else:
            program += [
                (step, _compiled(step.then), _compiled(step.otherwise)) if step.name == "if_else" else step
                for step in run
            ]
    return program


class _Sampler:
    """qblaze measures one qubit at a time. Shots share a state until a measurement parts them."""

    def __init__(self, seed: int) -> None:
        self._draw = random.Random(seed)

    def _outcomes(self, state: Simulator, qubit: int, shots: int) -> list[tuple[Simulator, int, int]]:
        """Each with its state and its shots."""
        if shots == 1:
            return [(state, state.measure(qubit, self._draw.getrandbits(64)), 1)]
        zero, one = state.qubit_probs(qubit)
        drawn = (
            Counter(self._draw.choices((0, 1), (zero, one), k=shots)) if zero and one else {one > 0: shots}
        )
        copies = [state, state.clone()] if len(drawn) > 1 else [state]
        return [
            (copy, copy.measure(qubit, _DRAW_GIVING[bit]), count)
            for copy, (bit, count) in zip(copies, drawn.items(), strict=True)
        ]

    def run(self, program: Program, state: Simulator, bits: int, shots: int) -> Iterator[tuple[int, int]]:
        """The classical bits at the end of each path, and its shots."""
        paths = [(program, 0, state, bits, shots)]
        while paths:
            program, place, state, bits, shots = paths.pop()
            if place == len(program):
                yield bits, shots
            elif isinstance(item := program[place], list):
                for call in item:
                    call(state)
                paths.append((program, place + 1, state, bits, shots))
            elif isinstance(item, Step):
                for copy, bit, count in self._outcomes(state, item.qubits[0], shots):
                    if item.name == "reset" and bit:
                        copy.x(item.qubits[0])
                    written = sum(1 << clbit for clbit in item.clbits)
                    paths.append((program, place + 1, copy, bits & ~written | written * bit, count))
            else:
                test, then, otherwise = item
                body = then if qiskit_circuits.holds(test, bits) else otherwise
                rest = (body + program[place + 1 :], 0) if body else (program, place + 1)
                paths.append((*rest, state, bits, shots))


def _expectation(state: Simulator, product: dict[int, str]) -> float:
    """The product's parity is gathered on one of its qubits, in a copy of the state."""
    if not product:
        return 1
    first, *others = product
    if list(product.values()) != ["Z"]:
        state = state.clone()
    for qubit, letter in product.items():
        for gate in {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}[letter]:
            getattr(state, gate)(qubit)
    for qubit in others:
        state.cx(qubit, first)
    zero, one = state.qubit_probs(first)
    return float(zero - one)


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    if task.qubits > Simulator.max_qubit_count():
        raise UnsupportedError(f"qblaze takes at most {Simulator.max_qubit_count()} qubits")
    circuit, final = qiskit_circuits.load(task, [*_METHODS, *_PHASES], _BASES)
    body = _compiled(qiskit_circuits.steps(circuit))
    ending = _compiled(qiskit_circuits.steps(circuit.copy_empty_like(), final))
    state = Simulator(qubit_count=task.qubits, thread_count=trial.threads)
    sampler, products = _Sampler(trial.number), task.products()
    counts: Counter[int] = Counter()
    shots, bits, amplitudes = 1 if task.is_query else task.shots, 0, []
    with trial.timed():
        if task.whole_state and shots == 1:  # otherwise a measurement applies only the gates that it needs
            ((bits, _),) = sampler.run(body, state, bits, shots)
            state.flush()
            body, amplitudes = [], list(islice(state, _AMPLITUDES_SHOWN))
        for outcome, count in sampler.run(body + ending, state, bits, shots):
            counts[outcome] += count
        values = [_expectation(state, product) for product in products]
    return values_answer(values) if task.is_query else task.sampled(counts, amplitudes)
