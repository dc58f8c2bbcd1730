"""Defining and calling subroutines."""

from itertools import takewhile
from typing import NamedTuple

from sparqsim_cli.program.faults import Fault, LimitFault, quoted
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.limits import MAX_CALL_DEPTH
from sparqsim_cli.qasm.lower.assignments import assign, converted
from sparqsim_cli.qasm.lower.declarations import OPEN, allocate, type_and_shape
from sparqsim_cli.qasm.lower.expansion import least_size
from sparqsim_cli.qasm.lower.loops import can_leave
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.state import BIT, Mark, Meaning, Reference, Routine
from sparqsim_cli.qasm.syntax import Call, Declaration, Expression, Subroutine


class Returning(NamedTuple):
    """The end of a call, whose offset `at` is."""

    at: int
    definition: Subroutine
    mark: Mark
    spent: int


def result_of(machine: Machine, call: Returning, value: Expression) -> Meaning:
    returns = call.definition.returns
    assert returns
    if returns.kind != "bit":
        return converted(machine, value, machine.type(returns))
    if isinstance(value, syntax.Name | syntax.Index) and _fits(
        machine, returns, found := machine.meaning(value)
    ):
        return found
    bits = allocate(machine, returns)
    assign(machine, bits, value)
    return bits


def finish(machine: Machine, call: Returning, result: Meaning) -> None:
    state, output = machine.state, machine.output
    keeps_bits = isinstance(result, Reference) and result.type == BIT
    state.release(call.mark._replace(scratch=state.scratch) if keeps_bits else call.mark)
    output.spent_elsewhere += output.spent == call.spent
    machine.deliver(call.at, result)


def _define(machine: Machine, node: Subroutine) -> None:
    routines, gates = machine.state.routines, machine.state.gates
    size = 0
    for statement in takewhile(lambda statement: not can_leave((statement,)), node.body):
        size += least_size(gates, statement)
        if isinstance(statement, syntax.Evaluation | syntax.Assignment | Declaration):
            call = statement.value
            size += routines[call.name].size if isinstance(call, Call) and call.name in routines else 0
    routines[node.name] = Routine(node, max(size, 1))


def _fits(machine: Machine, name: syntax.TypeName, found: Meaning) -> bool:
    element, shape = type_and_shape(machine, name)
    if not isinstance(found, Reference) or found.type != element:
        return False
    have, want = found.shape or (1,), shape or (1,)
    return len(have) == len(want) and all(b in (OPEN, a) for a, b in zip(have, want, strict=True))


def _argument(machine: Machine, parameter: Declaration, node: Expression) -> Meaning:
    """Qubits and arrays are passed by reference, all else by value."""
    wanted = parameter.type
    if wanted.kind != "qubit" and not wanted.dimensions:
        copy = allocate(machine, wanted)
        assign(machine, copy, node)
        return copy
    found = machine.meaning(node)
    if not _fits(machine, wanted, found):
        raise Fault(
            f"this does not have the type and size of the parameter {quoted(parameter.name)}", node.at
        )
    assert isinstance(found, Reference)
    return found if wanted.dimensions else found._replace(shape=(len(found.cells),) if wanted.size else ())


def _call(machine: Machine, call: Call) -> None:
    state = machine.state
    definition, size = state.routines[call.name]
    if call.name in state.calls:
        if state.fence or machine.surveys:
            raise NeedsBits  # the depth depends on the measurements
        machine.output.count_turn()
    if len(state.calls) >= MAX_CALL_DEPTH:
        raise LimitFault(
            f"calls are nested deeper than the limit of {MAX_CALL_DEPTH:,}: does the recursion end?"
        )
    machine.output.reserve(size)
    mark = state.mark()
    pairs = zip(definition.parameters, call.arguments, strict=True)
    names = {parameter.name: _argument(machine, parameter, node) for parameter, node in pairs}
    state.tasks.append(Returning(call.at, definition, mark, machine.output.spent))
    state.tasks += reversed(definition.body)
    state.floor, state.calls = len(state.scopes), (*state.calls, call.name)
    state.scopes.append(names)


def _fall_off_the_end(machine: Machine, call: Returning) -> None:
    if call.definition.returns:
        raise Fault(f"{quoted(call.definition.name)} ended without returning a value")
    finish(machine, call, None)


HANDLERS: Handlers = {Subroutine: _define, Call: _call, Returning: _fall_off_the_end}
