"""A program that has been read once, to be run many times."""

import os
import sys
from collections.abc import Mapping, Sequence
from operator import call
from pathlib import Path
from typing import IO, TYPE_CHECKING, Protocol, TypeAlias

from sparqsim_cli.errors import ProgramError, UnboundInputError
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.program import Program
from sparqsim_cli.qasm import Limits, Script
from sparqsim_cli.qasm.script import Fetch
from sparqsim_cli.simulate.options import whole_number

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

Source: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | QuantumCircuit"

_HIGHEST_LIMIT = 10**30


class _Reader(Protocol):
    name: str

    def prepare(self) -> Sequence[str]:
        """Does the work that no input can change, and returns the inputs' names."""

    def lower(self, inputs: Mapping[str, object], limits: Limits) -> Program: ...


def _reader_for(source: Source, fetch: Fetch) -> _Reader:
    if isinstance(source, str) and (not source.strip() or any(mark in source for mark in ";{\n")):
        return Script(source)
    if isinstance(source, str | os.PathLike):
        return Script.of_file(Path(source), fetch)
    if "qiskit" in sys.modules and isinstance(source, sys.modules["qiskit"].QuantumCircuit):
        from sparqsim_cli.qiskit.reader import CircuitReader

        return CircuitReader(source)
    if hasattr(source, "read"):
        return Script.of_stream(source, fetch)
    raise ProgramError(
        f"a program cannot be of type {type(source).__name__}",
        remedy="give a path, OpenQASM text, an open file, a QuantumCircuit or what `load` returned",
    )


def changed_limits(limits: Limits, max_operations: int | None, max_turns: int | None) -> Limits:
    if max_operations is not None:
        limits = limits._replace(
            operations=whole_number("--max-operations", max_operations, 1, _HIGHEST_LIMIT)
        )
    if max_turns is not None:
        limits = limits._replace(turns=whole_number("--max-turns", max_turns, 1, _HIGHEST_LIMIT))
    return limits


class LoadedProgram:
    """What `load` returns. Any number of threads may run it at once."""

    name: str
    inputs: tuple[str, ...]
    """The names that `run` needs values for."""

    def __init__(self, source: Source, limits: Limits, fetch: Fetch = call) -> None:
        self._reader = _reader_for(source, fetch)
        self._limits = limits
        self._fixed: Program | None = None
        self.name = self._reader.name
        self.inputs = ()

    def __repr__(self) -> str:
        return f"<LoadedProgram {self.name!r}" + (f" with inputs {self.inputs}>" if self.inputs else ">")

    def _prepare(self) -> None:
        try:
            program = self._reader.lower({}, self._limits)
        except UnboundInputError:
            program = None
        # A program that pauses for measured values learns as it runs, so each run needs its own.
        if program and program.start.resume is None:
            self._fixed = program
        else:
            self.inputs = tuple(self._reader.prepare())

    def _lower(self, inputs: Mapping[str, object], limits: Limits) -> Program:
        if self._fixed and not inputs and limits == self._limits:
            return self._fixed
        return self._reader.lower(inputs, limits)


def load(source: Source, *, max_operations: int | None = None, max_turns: int | None = None) -> LoadedProgram:
    """Reads and parses a program, which `run` can then take many times, with other inputs or options.

    `source` is a path, OpenQASM text, an open file or a Qiskit `QuantumCircuit`.
    """
    with keyword_notes():
        loaded = LoadedProgram(source, changed_limits(Limits(), max_operations, max_turns))
        loaded._prepare()
    return loaded
