"""The top level of a source, read one statement at a time so that no tree of the whole is ever held."""

from pathlib import PurePath
from typing import NamedTuple

from sparqsim_cli.program.stream import RECORD
from sparqsim_cli.qasm import syntax
from sparqsim_cli.qasm.lower.cache import Cache
from sparqsim_cli.qasm.lower.checker import check
from sparqsim_cli.qasm.lower.machine import Handlers, Machine
from sparqsim_cli.qasm.source.sources import Source, Sources

_LONGEST_CACHED = 4096  # characters
_QUANTINUUM_LIBRARIES = ("hqslib1.inc", "hqslib1_dev.inc")
_ONLY_WRITE_RECORDS = (syntax.GateCall, syntax.Reset, syntax.Idle)
_CHANGE_MEANINGS = (syntax.Declaration, syntax.Alias, syntax.GateDefinition, syntax.Include)


class Reading(NamedTuple):
    at: int
    source: Source


class Remember(NamedTuple):
    """Follows a statement whose records can be reused, unless it turns out to read a variable."""

    at: int
    text: str
    reads: int
    start: int


def _read(machine: Machine, reading: Reading) -> None:
    state, context, source = machine.state, machine.context, reading.source
    state.scratch = 0
    start, text = _replay_known(machine, reading)
    context.sources.current = start
    statement, end = context.statement_at(source, start)
    if statement is None:
        return
    state.tasks.append(Reading(end, source))
    if not isinstance(statement, _ONLY_WRITE_RECORDS):
        check(machine, statement)
        if isinstance(statement, _CHANGE_MEANINGS):
            state.statements = Cache()
    elif len(text) == end - start:
        state.tasks.append(Remember(start, text, state.reads, len(machine.output.records)))
    state.tasks.append(statement)


def _remember(machine: Machine, task: Remember) -> None:
    if machine.state.reads == task.reads and not machine.surveys:
        machine.state.statements.keep(task.text, machine.output.records, task.start)


def _replay_known(machine: Machine, reading: Reading) -> tuple[int, str]:
    """Large files repeat few statements. Copies their records, up to the first text that is new."""
    output, known = machine.output, machine.state.statements.get
    code, base = reading.source.code, reading.source.base
    records, room = output.records, output.room
    add_start, add_offset = output.starts.append, output.offsets.append
    position = reading.at - base
    while True:
        end = code.find(";", position, position + _LONGEST_CACHED) + 1
        text = code[position:end]
        found = known(text)
        if found is None or len(records) + len(found) > room:
            return base + position, text
        add_start(len(records) // RECORD.size)
        add_offset(base + end - len(text.lstrip()))
        records += found
        position = end


def included_source(sources: Sources, node: syntax.Include) -> Source | None:
    """None for a library that is built in."""
    is_built_in = PurePath(node.file).name.lower() in ("qelib1.inc", "stdgates.inc", *_QUANTINUUM_LIBRARIES)
    return None if is_built_in else sources.include(node.file, node.at)


def _include(machine: Machine, node: syntax.Include) -> None:
    if source := included_source(machine.context.sources, node):
        machine.state.tasks.append(Reading(source.base, source))
    elif PurePath(node.file).name.lower() in _QUANTINUUM_LIBRARIES:
        from sparqsim_cli.qasm.gates.vendors import QUANTINUUM

        machine.state.gates = {**QUANTINUUM, **machine.state.gates}


def _pragma(machine: Machine, node: syntax.Pragma) -> None:
    if node.text.split()[1:2] == ["braket"]:
        from sparqsim_cli.qasm.lower.braket import obey

        obey(machine, node)


HANDLERS: Handlers = {Reading: _read, Remember: _remember, syntax.Include: _include, syntax.Pragma: _pragma}
