"""`if` and `switch`: decided here when they can be, else by the stream's tests, else in a later segment."""

from sparqsim_cli.program.conditions import Guard
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm.classical.values import truth
from sparqsim_cli.qasm.lower.evaluator import NeedsEffect
from sparqsim_cli.qasm.lower.guards import conditions_of, guard_of
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.syntax import Choice, Expression


def _choose(machine: Machine, choice: Choice) -> None:
    try:
        chosen = next(
            (body for condition, body in choice.arms if truth(machine.value(condition))), choice.otherwise
        )
    except NeedsBits:
        if choice.at in machine.context.unguardable or not _leave_to_the_stream(machine, choice):
            machine.context.unguardable.add(choice.at)
            raise
    else:
        machine.enter(choice.at, chosen)


def _leave_to_the_stream(machine: Machine, choice: Choice) -> bool:
    """Fails, and writes nothing, if a body jumps out, changes a variable or needs a measured value."""
    output, results = machine.output, machine.results
    start, scratch = len(output), machine.state.scratch

    def guard(condition: Expression) -> Guard:
        machine.results = results
        output.mark(choice.at)
        try:
            return guard_of(machine, condition)
        except Fault:  # perhaps only for values that never occur, or that an earlier operand excludes
            raise NeedsBits from None

    attempts = []
    try:
        for body in conditions_of(machine).choose(choice.arms, guard, choice.otherwise or None):
            attempts.append(machine.attempt(choice.at, body, guarded=True))
    except (NeedsBits, NeedsEffect):
        output.truncate(start)
        return False
    finally:
        machine.state.scratch = scratch
    for attempt in attempts:
        machine.forget(attempt)
    return True


HANDLERS: Handlers = {Choice: _choose}
