"""One pass over a circuit whose path depends on measurements: for counting, and to meet every instruction."""

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import Operation, QuantumCircuit
from qiskit.circuit.classical import expr

from sparqsim_cli.engine import count_records
from sparqsim_cli.program import Block
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.saves import Save, Subject
from sparqsim_cli.qiskit.convert.saves import read_save
from sparqsim_cli.qiskit.convert.tasks import (
    Choice,
    ForTurn,
    Frame,
    Jump,
    Pause,
    Preparation,
    Task,
    WhileTurn,
)
from sparqsim_cli.qiskit.convert.walker import Walker

_NEVER, _NOTHING = expr.lift(False), QuantumCircuit()


class Survey(Walker):
    """Writes each body once, whatever its condition. A loop with no turns left stays, for jumps to find."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.saves: dict[str, Save] = {}
        self.forgets = self._sets_state = False

    def save(self, operation: Operation, qubits: Sequence[int], is_last: bool) -> None:
        save, builder = read_save(operation, qubits, self.qubits), self.builder
        if save.label in self.saves:
            raise Fault(f"two saves have the label `{save.label}`", remedy="give each its own `label`")
        so_far = count_records(Block(builder.records, builder.tables, self.clbits))
        # What comes later in a loop's body comes before the next turn.
        measured = bool(so_far.measurements) or any(isinstance(task, WhileTurn) for task in self.tasks)
        by_chance = measured or bool(so_far.resets) or builder.tables.has_noise
        if save.subject == Subject.UNITARY and (by_chance or self._sets_state):
            raise Fault(
                "a circuit has no unitary after a measurement, a reset, noise or setting its state,"
                " or in a `while_loop`"
            )
        self.saves[save.label] = save._replace(follows_measurement=measured, follows_chance=by_chance)

    def set_state(self, operation: Operation) -> None:
        self._sets_state |= operation.name != "set_unitary"
        super().set_state(operation)

    def clear_qubits(self) -> None:
        """These resets have no outcome that matters, so they are not counted."""

    def perform(self, task: Task) -> None:
        match task:
            case Choice():
                for _, body in reversed(task.arms):
                    self.enter(body, task.wires)
            case WhileTurn() if task.body is not _NOTHING:
                self.tasks.append(WhileTurn(_NEVER, _NOTHING, task.wires))
                self.enter(task.body, task.wires)
            case Jump():
                depth = self.innermost_loop()
                if isinstance(loop := self.tasks[depth], ForTurn) and task.leaves_loop:
                    self.tasks[depth] = WhileTurn(_NEVER, _NOTHING, loop.wires)
            case Pause():
                self.forgets = True
            case Frame() | ForTurn() | Preparation():
                super().perform(task)
