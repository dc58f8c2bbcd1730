"""Cutting a program into segments wherever Python needs a measured value."""

from collections.abc import Mapping, Sequence

from sparqsim_cli.program import Program, Segment
from sparqsim_cli.qasm.gates import standard
from sparqsim_cli.qasm.limits import Limits
from sparqsim_cli.qasm.lower import assignments, choices, declarations, machine, quantum, reading
from sparqsim_cli.qasm.lower.context import Context, Parsed
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.natives import BRAKET_FEED_FORWARD
from sparqsim_cli.qasm.lower.output import Output
from sparqsim_cli.qasm.lower.results import counted_registers, variable_values
from sparqsim_cli.qasm.lower.state import Gate, NeedsBits, State
from sparqsim_cli.qasm.source.sources import Sources


def lower(
    sources: Sources, version: int, parsed: Parsed, inputs: Mapping[str, object], limits: Limits
) -> Program:
    main = sources.all[0]
    context = Context(sources, version, parsed, inputs, limits)
    handlers, gates = _language(context.version)
    first = Machine(handlers, State(gates), Output(context))
    first.state.tasks.append(reading.Reading(main.base, main))
    start = _segment(first)
    outline = start.block
    if first.state.tasks:
        from sparqsim_cli.qasm.lower.survey import survey

        context.has_forked = True
        rest = survey(first)
        outline = rest if start.resume else outline
    if inputs:
        from sparqsim_cli.qasm.lower.inputs import refuse_unknown

        refuse_unknown(context)
    layout = context.layout
    registers, shows_bits = counted_registers(context, None if start.resume else first.state)
    qubits = max(layout.used["qubit"], layout.physical_qubits)
    return Program(qubits, registers, start, outline, context.notices, shows_bits)


def _language(version: int) -> tuple[Handlers, dict[str, Gate]]:
    parts = [assignments, choices, declarations, machine, quantum, reading]
    gates: dict[str, Gate] = {**standard.VERSION_2}
    if version == 3:
        from sparqsim_cli.qasm.gates.vendors import BRAKET
        from sparqsim_cli.qasm.lower import jumps, loops, subroutines

        parts += jumps, loops, subroutines
        gates = {**standard.VERSION_3, **BRAKET, **BRAKET_FEED_FORWARD}
    return {kind: handler for part in parts for kind, handler in part.HANDLERS.items()}, gates


def _segment(path: Machine) -> Segment:
    """Runs a path as far as it goes without a measured value."""
    context = path.context
    try:
        path.run()
        return Segment(path.output.block(), outputs=variable_values(path))
    except NeedsBits as need:
        reads = tuple(need.bits)
    handlers, paused, spent = path.handlers, path.state, path.output.spent

    def resume(values: Sequence[int]) -> Segment:
        state = paused.copy()
        state.bits.update(zip(reads, map(int, values), strict=True))
        state.changes += 1
        with context.sources:
            return _segment(Machine(handlers, state, Output(context, spent)))

    return Segment(path.output.block(), reads, resume)
