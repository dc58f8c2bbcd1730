"""The top level of a source, read one statement at a time so that no tree of the whole is ever held."""

from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

from sparqsim_cli.program.segments import NeedsBits
from sparqsim_cli.program.stream import RECORD
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.lower.cache import Cache
from sparqsim_cli.qasm.lower.checker import check
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.source.sources import Source, Sources

_LONGEST_CACHED = 4096  # characters
_CHECKPOINT_OPERATIONS = 1 << 20
_QUANTINUUM_LIBRARIES = ("hqslib1.inc", "hqslib1_dev.inc")
_ONLY_WRITE_RECORDS = (syntax.GateCall, syntax.Reset, syntax.Idle)
_CHANGE_MEANINGS = (syntax.Declaration, syntax.Alias, syntax.GateDefinition, syntax.Include)


class Reading(NamedTuple):
    at: int
    source: Source
    checkpoint: tuple[int, int] = (0, 0)
    """The operations and the characters of this source so far, when its rate of expansion was last taken."""
    last: tuple[str, int, int] | None = None
    """The text of the statement before, with `State.reads` and the length of the records at its start.
    Its records can be reused, unless it has read a variable."""


def _read(machine: Machine, reading: Reading) -> None:
    state, context, source = machine.state, machine.context, reading.source
    state.scratch = 0
    if reading.last and reading.last[1] == state.reads:
        state.statements.keep(reading.last[0], machine.output.records, reading.last[2])
    start, text, is_new = _replay_known(machine, reading)
    if not is_new:
        state.tasks.append(_at_checkpoint(machine, Reading(start, source, reading.checkpoint)))
        return
    context.sources.current = start
    statement, end = context.statement_at(source, start)
    if statement is None:
        return
    last = None
    if not isinstance(statement, _ONLY_WRITE_RECORDS):
        check(machine, statement)
        if isinstance(statement, _CHANGE_MEANINGS):
            state.statements = Cache()
    elif len(text) == end - start:
        last = text, state.reads, len(machine.output.records)
    state.tasks += Reading(end, source, reading.checkpoint, last), statement


def _at_checkpoint(machine: Machine, reading: Reading) -> Reading:
    """If the source would pass the limit at its present rate, counts the rest without keeping its records.

    So a program that is too long is refused before it has filled the memory.
    """
    output, (spent_before, read_before) = machine.output, reading.checkpoint
    read = reading.at - reading.source.base
    reading = reading._replace(checkpoint=(output.spent, read))
    rate = (output.spent - spent_before) / max(1, read - read_before)
    expected = output.spent + rate * (len(reading.source.code) - read)
    if output.only_counts:
        output.discard()
    elif not output.fits and expected > output.limits.operations:
        counter = type(machine)(machine.handlers, machine.state.copy(), output.counter())
        counter.state.tasks.append(reading)
        with suppress(NeedsBits):  # the survey counts what follows a measured value
            counter.run()
        output.fits = True
    return reading


def _replay_known(machine: Machine, reading: Reading) -> tuple[int, str, bool]:
    """Large files repeat few statements. Copies their records, up to a new text or the next checkpoint."""
    output, known = machine.output, machine.state.statements.get
    code, base = reading.source.code, reading.source.base
    records, room = output.records, output.room
    checkpoint = (reading.checkpoint[0] + _CHECKPOINT_OPERATIONS - output.spent_elsewhere) * RECORD.size
    add_start, add_offset = output.starts.append, output.offsets.append
    position, length = reading.at - base, len(records)
    while length < checkpoint:
        end = code.find(";", position, position + _LONGEST_CACHED) + 1
        text = code[position:end]
        found = known(text)
        if found is None or length + len(found) > room:
            return base + position, text, True
        add_start(length // RECORD.size)
        add_offset(base + end - len(text.lstrip()))
        records += found
        position, length = end, len(records)
    return base + position, "", False


def included_source(sources: Sources, node: syntax.Include) -> Source | None:
    """None for a library that is built in."""
    is_built_in = PurePath(node.file).name.lower() in ("qelib1.inc", "stdgates.inc", *_QUANTINUUM_LIBRARIES)
    return None if is_built_in else sources.include(node.file, node.at)


def _include(machine: Machine, node: syntax.Include) -> None:
    if source := included_source(machine.context.sources, node):
        machine.state.tasks.append(Reading(source.base, source, (machine.output.spent, 0)))
    elif PurePath(node.file).name.lower() in _QUANTINUUM_LIBRARIES:
        from sparqsim_cli.qasm.gates.vendors import QUANTINUUM

        machine.state.gates = {**QUANTINUUM, **machine.state.gates}


def _pragma(machine: Machine, node: syntax.Pragma) -> None:
    if node.text.split()[1:2] == ["braket"]:
        from sparqsim_cli.qasm.lower.braket import obey

        obey(machine, node)


HANDLERS: Handlers = {Reading: _read, syntax.Include: _include, syntax.Pragma: _pragma}
