"""Runs a path's tasks until they are done or need a measured value.

All that remains to be done is in `State.tasks`, none of it on Python's stack, so a path can be put aside and
taken up any number of times.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm.lower.evaluator import Evaluator, NeedsEffect
from sparqsim_cli.qasm.lower.output import Output
from sparqsim_cli.qasm.lower.state import BIT, Fence, Mark, Meaning, Reference, State, Task
from sparqsim_cli.qasm.syntax import Body, Scope

Handlers = dict[type, Callable[["Machine", Any], None]]

_NO_RESULTS: Mapping[int, Meaning] = {}


class Retry(NamedTuple):
    at: int
    task: Task
    results: Mapping[int, Meaning]


class Leave(NamedTuple):
    at: int
    mark: Mark


class Machine(Evaluator):
    surveys = False

    def __init__(self, handlers: Handlers, state: State, output: Output) -> None:
        super().__init__(output.context, state)
        self.handlers = handlers
        self.output = output
        self.has_ended = False  # by `end`, which leaves the tasks for the survey to check
        self.next_forecast = output.spent

    def run(self, depth: int = 0) -> None:
        """Works until `depth` tasks are left."""
        tasks = self.state.tasks
        while len(tasks) > depth and not self.has_ended:
            task = tasks.pop()
            if isinstance(task, Retry):
                self.perform(task.task, task.results)
            else:
                self.perform(task)

    def perform(self, task: Task, results: Mapping[int, Meaning] = _NO_RESULTS) -> None:
        self.results = results
        self.context.sources.current = task.at
        reads = self.state.reads
        try:
            self.handlers[type(task)](self, task)
        except NeedsEffect as need:
            self.state.tasks += Retry(task.at, task, results), need.effect
        except NeedsBits as need:
            self.on_unknown(Retry(task.at, task, results), need)
        except Fault as fault:
            fault.place_at(task.at)
            self.on_fault(Retry(task.at, task, results), fault, self.state.reads != reads)

    def on_unknown(self, retry: Retry, need: NeedsBits) -> None:
        self.state.tasks.append(retry)
        raise need

    def on_fault(self, retry: Retry, fault: Fault, read_variables: bool) -> None:
        raise fault

    def deliver(self, at: int, result: Meaning) -> None:
        """Hands the result of the effect at offset `at` to the task that waits for it."""
        waiting = self.state.tasks.pop()
        assert isinstance(waiting, Retry)
        self.state.tasks.append(Retry(waiting.at, waiting.task, {**waiting.results, at: result}))

    def scratch_bits(self, size: int, shape: tuple[int, ...] = ()) -> Reference:
        """Bits for the present scope, with whatever values they had before."""
        bits = self.context.layout.scratch(self.state.scratch, size)
        self.state.scratch += size
        return Reference(BIT, bits, shape)

    def enter(
        self, at: int, body: Body, mark: Mark | None = None, names: dict[str, Meaning] | None = None
    ) -> None:
        """Schedules a body in a scope of its own, after which all since `mark` is released."""
        state = self.state
        state.tasks.append(Leave(at, mark or state.mark()))
        state.tasks += reversed(body)
        state.scopes.append(names or {})

    def attempt(self, at: int, body: Body, *, guarded: bool) -> Fence:
        """Writes the records of a body that may not run, then undoes its changes to variables."""
        state = self.state
        mark, outer = state.mark(), state.fence
        fence = state.fence = Fence(len(state.tasks), len(state.memory), guarded, {}, {})
        try:
            self.enter(at, body, mark)
            self.run(fence.tasks)
        finally:
            del state.tasks[fence.tasks :]
            state.release(mark)
            state.fence = outer
            state.bits.update(fence.old_bits)
            for cell, value in fence.old_cells.items():
                state.memory[cell] = value
        return fence

    def forget(self, attempted: Fence) -> None:
        """What an attempted body changed now depends on whether it ran."""
        for bit in attempted.old_bits:
            self.state.set_bit(bit, None)
        for cell in attempted.old_cells:
            self.state.set_cell(cell, None)


HANDLERS: Handlers = {
    Scope: lambda machine, scope: machine.enter(scope.at, scope.body),
    Leave: lambda machine, leave: machine.state.release(leave.mark),
}
