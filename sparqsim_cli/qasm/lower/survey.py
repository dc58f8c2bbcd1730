"""One pass over the rest of a program whose path depends on measurements.

It meets every declaration, finds the errors that any path would, and writes the outline. Where a path would
wait for a measured value, the survey writes each possible body once and goes on without the value.
"""

from sparqsim_cli.program import Block
from sparqsim_cli.program.faults import Fault, LimitFault
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.lower.cache import Cache
from sparqsim_cli.qasm.lower.jumps import crosses_fence, return_to, target_of
from sparqsim_cli.qasm.lower.loops import Exit, ForTurn, WhileTurn
from sparqsim_cli.qasm.lower.machine import Machine, Retry
from sparqsim_cli.qasm.lower.state import BIT, QUBIT, Reference, Task
from sparqsim_cli.qasm.lower.subroutines import Returning
from sparqsim_cli.qasm.syntax import Body

_SOME_ANGLE = 1.0


def survey(paused: Machine) -> Block:
    machine = _Survey(paused.handlers, paused.state.copy(), paused.output.copy())
    machine.state.statements = Cache()  # it makes up angles, so no real path may reuse its records
    machine.run()
    return machine.output.block()


class _Survey(Machine):
    surveys = True

    def on_unknown(self, retry: Retry, need: NeedsBits) -> None:
        if self._is_guarded():
            raise need
        self._go_on_without(retry.task)

    def on_fault(self, retry: Retry, fault: Fault, read_variables: bool) -> None:
        # On a real path the variables may hold other values. If not, that path reports the fault.
        if not read_variables or isinstance(fault, LimitFault) or self._is_guarded():
            raise fault
        self._go_on_without(retry.task)

    def _is_guarded(self) -> bool:
        return self.state.fence is not None and self.state.fence.guarded

    def _go_on_without(self, task: Task) -> None:
        self._finish_open_ended_loops()
        if isinstance(task, syntax.Choice):
            self._write_once(task.at, *(arm.body for arm in task.arms), task.otherwise)
        elif isinstance(task, WhileTurn):
            self._write_once(
                task.at, (syntax.For(task.at, "", syntax.TypeName("int"), _ONCE, task.loop.body),)
            )
        elif isinstance(task, syntax.For):
            self._write_once(task.at, (task._replace(values=_ONCE),))
        elif isinstance(task, syntax.Jump):
            self._jump(task)
        elif isinstance(task, syntax.Call | syntax.Measurement):
            self.deliver(task.at, None)
        elif isinstance(task, Returning):
            self.state.tasks.append(task)
            return_to(self, len(self.state.tasks) - 1, None)
        else:
            self._skip(task)

    def _finish_open_ended_loops(self) -> None:
        tasks = self.state.tasks
        for place, task in enumerate(tasks):
            if isinstance(task, WhileTurn) or (isinstance(task, ForTurn) and task.plan.can_leave):
                tasks[place] = Exit(task.at)

    def _write_once(self, at: int, *bodies: Body) -> None:
        for attempt in [self.attempt(at, body, guarded=False) for body in bodies]:
            self.forget(attempt)

    def _jump(self, jump: syntax.Jump) -> None:
        target = target_of(self.state, jump)
        if not crosses_fence(self.state, target):
            return_to(self, target, None)

    def _skip(self, task: Task) -> None:
        state = self.state
        if isinstance(task, syntax.GateCall):
            stand_in = task._replace(arguments=(syntax.Constant(task.at, _SOME_ANGLE),) * len(task.arguments))
            if stand_in != task:
                state.tasks.append(stand_in)
        elif isinstance(task, syntax.Assignment):
            self._lose(state.look_up(syntax.Name(task.at, syntax.root_name(task.target))))
        elif isinstance(task, syntax.Declaration) and task.value and not task.role:
            self.perform(task._replace(value=None))
            self._lose(state.scopes[-1][task.name])
        elif isinstance(task, syntax.Declaration | syntax.Alias):
            if isinstance(task, syntax.Declaration) and task.role != "const" and len(state.scopes) == 1:
                raise Fault(f"the size of `{task.name}` must be a constant", task.at)
            state.scopes[-1][task.name] = None

    def _lose(self, variable: object) -> None:
        if isinstance(variable, Reference) and variable.type != QUBIT:
            for cell in variable.cells:
                (self.state.set_bit if variable.type == BIT else self.state.set_cell)(cell, None)


_ONCE = syntax.Items(0, (syntax.Constant(0, 0),))
