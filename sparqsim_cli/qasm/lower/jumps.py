"""`break`, `continue`, `return` and `end`."""

from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm.lower.loops import Exit, ForTurn, WhileTurn
from sparqsim_cli.qasm.lower.machine import Handlers, Leave, Machine
from sparqsim_cli.qasm.lower.state import Meaning, State
from sparqsim_cli.qasm.lower.subroutines import Returning, finish, result_of
from sparqsim_cli.qasm.syntax import Jump


def target_of(state: State, jump: Jump) -> int:
    """The position among the tasks of the loop or call that a jump leaves, or -1 for the whole program."""
    if jump.word == "end":
        return -1
    kinds = Returning if jump.word == "return" else (ForTurn, WhileTurn, Exit)
    return next(i for i in range(len(state.tasks) - 1, -1, -1) if isinstance(state.tasks[i], kinds))


def crosses_fence(state: State, target: int) -> bool:
    return state.fence is not None and target < state.fence.tasks


def return_to(machine: Machine, target: int, result: Meaning) -> None:
    call = machine.state.tasks[target]
    assert isinstance(call, Returning)
    del machine.state.tasks[target:]
    finish(machine, call, result)


def _jump(machine: Machine, jump: Jump) -> None:
    state = machine.state
    target = target_of(state, jump)
    if crosses_fence(state, target):
        raise NeedsBits
    if jump.word == "end":
        machine.has_ended = not machine.surveys
    elif isinstance(call := state.tasks[target], Returning):
        return_to(machine, target, result_of(machine, call, jump.value) if jump.value else None)
    else:
        turn_scope = state.tasks[target + 1]
        assert isinstance(turn_scope, Leave)
        state.release(turn_scope.mark)
        del state.tasks[target + (jump.word == "continue") :]


HANDLERS: Handlers = {Jump: _jump}
