"""One pass over a circuit whose path depends on measurements: for counting, and to meet every instruction."""

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.classical import expr

from sparqsim_cli.qiskit.convert.tasks import Choice, ForTurn, Frame, Jump, Task, WhileTurn
from sparqsim_cli.qiskit.convert.walker import Walker

_NEVER, _NOTHING = expr.lift(False), QuantumCircuit()


class Survey(Walker):
    """Writes each body once, whatever its condition. A loop with no turns left stays, for jumps to find."""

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
            case Frame() | ForTurn():
                super().perform(task)
