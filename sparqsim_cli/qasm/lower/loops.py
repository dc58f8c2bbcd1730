"""`for` and `while`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sparqsim_cli.program.faults import Fault, LimitFault
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.classical.values import Type, Value, Word, convert, truth
from sparqsim_cli.qasm.lower.assignments import rows, store
from sparqsim_cli.qasm.lower.declarations import allocate
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.output import Output
from sparqsim_cli.qasm.lower.state import QUBIT, Mark, Reference
from sparqsim_cli.qasm.syntax import For, While

_FORECAST_AFTER = 1 << 15  # operations
_MAKE_TURNS_DIFFER = (
    syntax.Assignment,
    syntax.Choice,
    syntax.Measurement,
    syntax.Jump,
    syntax.Declaration,
    While,
)


class Plan(NamedTuple):
    """One run of a `for` loop."""

    loop: For
    type: Type
    values: Sequence[Value]
    length: int
    can_leave: bool
    is_uniform: bool
    """Whether all turns give the same records."""
    spent: int
    """Operations before the first turn."""


class ForTurn(NamedTuple):
    at: int
    plan: Plan
    done: int
    """Turns, once this one has ended."""
    spent: int
    """Operations before this one."""
    output: Output
    start: int
    """Its first record there."""


class WhileTurn(NamedTuple):
    at: int
    loop: While
    mark: Mark
    changes: int | None
    """`State.changes` before the turn that has just ended."""


class Exit(NamedTuple):
    """Stands in for the next turn of a loop that is to have no more."""

    at: int


def turns_in_gate(machine: Machine, loop: For, backwards: bool) -> Iterator[None]:
    """Binds the variable of a loop in a gate's body to each value in turn."""
    output, scopes = machine.output, machine.state.scopes
    to, (values, length) = machine.type(loop.type), _values(machine, loop)
    output.reserve(length)
    start = output.spent
    scopes.append({})
    for done, value in enumerate(reversed(values) if backwards else values, 1):
        scopes[-1][loop.name] = convert(value, to)
        before = output.spent
        yield
        output.spent_elsewhere += output.spent == before
        if output.spent - start > _FORECAST_AFTER:
            output.reserve((output.spent - start) * (length - done) // done)
    scopes.pop()


def _values(machine: Machine, loop: For) -> tuple[Sequence[Value], int]:
    node = loop.values
    if isinstance(node, syntax.Range):
        span = machine.range(node)
        return span, max(0, -((span.start - span.stop) // span.step))  # too many for `len`, perhaps
    if isinstance(node, syntax.Items):
        return [machine.value(item) for item in node.items], len(node.items)
    source = machine.meaning(node)
    if isinstance(source, Word) and source.kind == "bit":
        return [source.value >> place & 1 for place in range(source.width)], source.width
    if not isinstance(source, Reference) or not source.shape or source.type == QUBIT:
        raise Fault("a loop runs over a range, a set, an array or a register of bits", node.at)
    return [machine.load(row, node.at) for row in rows(source)], source.shape[0]


def can_leave(body: syntax.Body, own: bool = True) -> bool:
    """Whether a jump can end the loop early. A `break` in an inner loop cannot."""
    for node in body:
        if isinstance(node, syntax.Jump) and (
            node.word in ("return", "end") or (own and node.word == "break")
        ):
            return True
        if isinstance(node, For | While | syntax.Scope) and can_leave(
            node.body, own and isinstance(node, syntax.Scope)
        ):
            return True
        if isinstance(node, syntax.Choice) and any(
            can_leave(b, own) for b in (node.otherwise, *(arm.body for arm in node.arms))
        ):
            return True
    return False


def _is_uniform(machine: Machine, loop: For) -> bool:
    return not any(
        isinstance(node, _MAKE_TURNS_DIFFER)
        or (isinstance(node, syntax.Name) and node.name == loop.name)
        or (isinstance(node, syntax.Call) and node.name in machine.state.routines)
        for node in syntax.walk(loop.body)
    )


def _start_for(machine: Machine, loop: For) -> None:
    traits, output = machine.context.loop_traits, machine.output
    to, (values, length) = machine.type(loop.type), _values(machine, loop)
    if loop.at not in traits:
        traits[loop.at] = can_leave(loop.body), _is_uniform(machine, loop)
    plan = Plan(loop, to, values, length, *traits[loop.at], output.spent)
    if not plan.can_leave:
        output.reserve(length)
    _begin_turn(machine, plan, 0)


def _begin_turn(machine: Machine, plan: Plan, done: int) -> None:
    state, output, loop = machine.state, machine.output, plan.loop
    if done == plan.length:
        return
    if plan.can_leave and plan.length > machine.context.limits.operations:
        machine.output.count_turn()
    mark = state.mark()
    variable = allocate(machine, loop.type)
    store(machine, variable, convert(plan.values[done], plan.type))
    state.tasks.append(ForTurn(loop.at, plan, done + 1, output.spent, output, len(output)))
    machine.enter(loop.at, loop.body, mark, {loop.name: variable})


def _end_turn(machine: Machine, turn: ForTurn) -> None:
    output, plan = machine.output, turn.plan
    output.spent_elsewhere += output.spent == turn.spent
    if plan.is_uniform and turn.output is output:
        left, cost = plan.length - turn.done, output.spent - turn.spent
        output.reserve(left * cost)
        output.spent_elsewhere += left * (cost - (len(output) - turn.start))
        output.mark(turn.at)
        output.repeat(turn.start, left)
        return
    if output.spent >= machine.next_forecast:
        _forecast(machine, turn)
    _begin_turn(machine, plan, turn.done)


def _forecast(machine: Machine, ended: ForTurn) -> None:
    """Refuses loops that would pass the limit at their rate so far, rather than take minutes to get there."""
    output = machine.output
    machine.next_forecast = output.spent + _FORECAST_AFTER
    output.reserve()
    share = 1.0  # of the present turn that is done, at most
    for task in (ended, *reversed(machine.state.tasks)):
        if isinstance(task, ForTurn) and not task.plan.can_leave:
            share = (task.done - 1 + share) / task.plan.length
            used = output.spent - task.plan.spent
            if used >= _FORECAST_AFTER:
                output.reserve(int(used / share) - used)


def _start_while(machine: Machine, loop: While) -> None:
    if (
        isinstance(loop.condition, syntax.Constant)
        and truth(loop.condition.value)
        and not can_leave(loop.body)
    ):
        called = syntax.walk(tuple(machine.state.routines.values()))
        if not any(isinstance(node, syntax.Jump) and node.word == "end" for node in called):
            raise LimitFault("this loop never ends: its condition always holds, and it has no `break`")
    machine.state.tasks.append(WhileTurn(loop.at, loop, machine.state.mark(), None))


def _turn_while(machine: Machine, turn: WhileTurn) -> None:
    state = machine.state
    if not truth(machine.value(turn.loop.condition)):
        return
    if state.changes == turn.changes:
        raise LimitFault("this loop never ends: nothing that its condition depends on changes")
    machine.output.count_turn()
    state.tasks.append(WhileTurn(turn.at, turn.loop, turn.mark, state.changes))
    machine.enter(turn.at, turn.loop.body, turn.mark)


HANDLERS: Handlers = {
    For: _start_for,
    ForTurn: _end_turn,
    While: _start_while,
    WhileTurn: _turn_while,
    Exit: lambda _machine, _exit: None,
}
