"""qblaze, through its own `Simulator`."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from qblaze import Simulator
from qiskit import ClassicalRegister, QuantumCircuit

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import answer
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
_PHASES = ("p", "cp", "u1", "cu1")
_AMPLITUDES_SHOWN = 4

Call = Callable[[], object]


class _Machine:
    """A simulator with classical bits. A circuit becomes a list of calls on it before the clock starts."""

    def __init__(self, simulator: Simulator, clbits: int, seed: int) -> None:
        self._simulator = simulator
        self._bits = [False] * clbits
        self._draw = random.Random(seed)

    def measure(self, qubit: int) -> bool:
        return bool(self._simulator.measure(qubit, self._draw.getrandbits(64)))

    def _store(self, qubit: int, clbit: int) -> None:
        self._bits[clbit] = self.measure(qubit)

    def _reset(self, qubit: int) -> None:
        if self.measure(qubit):
            self._simulator.x(qubit)

    def _branch(
        self, clbits: list[int], value: int, then: list[Call], otherwise: Sequence[Call] = ()
    ) -> None:
        holds = sum(self._bits[clbit] << place for place, clbit in enumerate(clbits)) == value
        for call in then if holds else otherwise:
            call()

    def calls(self, circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> Iterator[Call]:
        number = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *clbits], strict=True))
        for step in circuit.data:
            targets, bits = [number[bit] for bit in step.qubits], [number[bit] for bit in step.clbits]
            if step.name in _METHODS:
                yield partial(getattr(self._simulator, step.name), *targets, *map(float, step.params))
            elif step.name in _PHASES:
                yield partial(
                    self._simulator.mcphase, [(qubit, True) for qubit in targets], float(*step.params)
                )
            elif step.name == "measure":
                yield partial(self._store, targets[0], bits[0])
            elif step.name == "reset":
                yield partial(self._reset, targets[0])
            elif step.name == "if_else" and isinstance(step.operation.condition, tuple):
                tested, value = step.operation.condition
                read = [
                    number[bit] for bit in (tested if isinstance(tested, ClassicalRegister) else [tested])
                ]
                bodies = [list(self.calls(body, targets, bits)) for body in step.operation.blocks]
                yield partial(self._branch, read, value, *bodies)
            else:
                raise UnsupportedError(f"the adapter has no `{step.name}` of this kind")


def sample(trial: Trial, path: str, qubits: int, **_: object) -> Columns:
    if qubits > Simulator.max_qubit_count():
        raise UnsupportedError(f"qblaze takes at most {Simulator.max_qubit_count()} qubits")
    circuit = qiskit_circuits.load(path, [*_METHODS, *_PHASES])
    simulator = Simulator(qubit_count=qubits, thread_count=trial.threads)
    machine = _Machine(simulator, circuit.num_clbits, trial.number)
    calls = list(machine.calls(circuit, range(circuit.num_qubits), range(circuit.num_clbits)))
    with trial.timed():
        for call in calls:
            call()
        simulator.flush()
        amplitudes = list(islice(simulator, _AMPLITUDES_SHOWN))
        outcome = sum(machine.measure(qubit) << qubit for qubit in range(qubits))
    return answer(outcome, amplitudes)
