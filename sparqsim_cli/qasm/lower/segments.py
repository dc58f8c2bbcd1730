"""From parsed sources to a Program."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from sparqsim_cli.program import Block, Program
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.program.segments import next_segment
from sparqsim_cli.qasm.gates import standard
from sparqsim_cli.qasm.lower import assignments, choices, declarations, machine, quantum, reading
from sparqsim_cli.qasm.lower.context import Context, Parsed
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.lower.natives import BRAKET_FEED_FORWARD
from sparqsim_cli.qasm.lower.output import Output
from sparqsim_cli.qasm.lower.results import counted_registers, variable_values
from sparqsim_cli.qasm.lower.state import Gate, State
from sparqsim_cli.qasm.source.sources import Sources

if TYPE_CHECKING:
    from sparqsim_cli.program.noise import Noise


def lower(
    sources: Sources,
    version: int,
    parsed: Parsed,
    inputs: Mapping[str, object],
    limits: Limits,
    noise: "Noise",
) -> Program:
    main = sources.all[0]
    context = Context(sources, version, parsed, inputs, limits, noise)
    handlers, gates = _language(context.version)
    first = Machine(handlers, State(gates), Output(context))
    first.state.tasks.append(reading.Reading(main.base, main))
    start = next_segment(_Path(first))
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
    if context.noise:
        context.notices += context.noise.notices()
    # The survey may have passed over a body whose arguments it did not know.
    may_add_noise = start.resume is not None and (bool(noise) or _has_noise_pragma(sources))
    noisy = context.tables.has_noise or may_add_noise
    return Program(qubits, registers, start, outline, context.notices, shows_bits, noisy)


def _has_noise_pragma(sources: Sources) -> bool:
    return any(re.search(r"pragma\s+braket\s+noise\b", source.code) for source in sources.all)


def _language(version: int) -> tuple[Handlers, dict[str, Gate]]:
    parts = [assignments, choices, declarations, machine, quantum, reading]
    gates: dict[str, Gate] = {**standard.VERSION_2}
    if version == 3:
        from sparqsim_cli.qasm.gates.vendors import BRAKET
        from sparqsim_cli.qasm.lower import jumps, loops, subroutines

        parts += jumps, loops, subroutines
        gates = {**standard.VERSION_3, **BRAKET, **BRAKET_FEED_FORWARD}
    return {kind: handler for part in parts for kind, handler in part.HANDLERS.items()}, gates


class _Path(NamedTuple):
    machine: Machine

    def finish(self) -> Mapping[str, str]:
        with self.machine.context.sources:
            self.machine.run()
            return variable_values(self.machine)

    def block(self) -> Block:
        return self.machine.output.block()

    def resumed(self, known: Mapping[int, int]) -> "_Path":
        paused, state = self.machine, self.machine.state.copy()
        state.bits.update(known)
        state.changes += 1
        return _Path(Machine(paused.handlers, state, Output(paused.context, after=paused.output)))
