"""A program's results: the variables that it declares `output`, or else all its global ones."""

from math import prod
from typing import cast

from sparqsim_cli.program import BitRegister
from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.qasm.classical.values import Value, spelled
from sparqsim_cli.qasm.lower.context import Context
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.lower.state import BIT, Reference, State


def counted_registers(context: Context, last: State | None) -> tuple[list[BitRegister], bool | None]:
    """The registers and `Program.shows_bits`. `last` is the state at the end, if all shots share it."""
    registers = {at: register for at, register in context.layout.registers.items() if register.bits}
    if declared := [registers[node.at] for node in context.roles["output"].values() if node.at in registers]:
        return declared, True
    shown = list(registers.values())
    is_written = any(last is None or not last.bits.keys().isdisjoint(bits) for _, bits in shown)
    return shown, None if is_written else False


def variable_values(machine: Machine) -> dict[str, str]:
    """The results that are not in the counts, at the end of a path."""
    context, values = machine.context, {}
    for name, node in (context.roles["output"] or context.roles[""]).items():
        variable = machine.state.scopes[0].get(name)
        is_timing = node.type.kind in ("duration", "stretch") and not node.role  # nothing is scheduled
        if isinstance(variable, Reference) and node.at not in context.layout.registers and not is_timing:
            contents = _contents(machine.state, variable)
            if name not in context.spellings or context.spellings[name][0] != contents:
                context.spellings[name] = contents, _nested(list(map(spelled, contents)), variable.shape)
            values[name] = context.spellings[name][1]
    return values


def _contents(state: State, variable: Reference) -> list[Value]:
    if variable.type != BIT:
        return (
            cast(list[Value], state.memory[variable.cells[0] : variable.cells[-1] + 1])
            if variable.cells
            else []
        )
    if unknown := [bit for bit in variable.cells if state.bits.get(bit, 0) is None]:
        raise NeedsBits(unknown)
    return [state.bits.get(bit) or 0 for bit in variable.cells]


def _nested(words: list[str], shape: tuple[int, ...]) -> str:
    if not shape:
        return words[0]
    if len(shape) > 1:
        each = prod(shape[1:])
        words = [_nested(words[row * each : (row + 1) * each], shape[1:]) for row in range(shape[0])]
    return "{" + ", ".join(words) + "}"
