"""`sparqsim_cli.load`, and what reads each kind of source."""

import os
import sys
from operator import call
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from sparqsim_cli.api.loading import LoadedProgram, Reader, changed_limits
from sparqsim_cli.errors import ProgramError
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.qasm import Limits, Script
from sparqsim_cli.qasm.script import Fetch

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from sparqsim_cli.program.noise import Noise

Source: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | QuantumCircuit"


def reader_for(source: Source, fetch: Fetch = call) -> Reader:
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


def noise_for(model: object, gate_error: object, readout_error: object, fetch: Fetch = call) -> "Noise":
    if model is None and gate_error is None and readout_error is None:
        return ()
    from sparqsim_cli.noise import chosen_noise

    return chosen_noise(model, gate_error, readout_error, fetch)


def load(source: Source, *, max_operations: int | None = None, max_turns: int | None = None) -> LoadedProgram:
    """Reads and parses a program, which `run` can then take many times, with other inputs or options.

    `source` is a path, OpenQASM text, an open file or a Qiskit `QuantumCircuit`.
    """
    with keyword_notes():
        limits = changed_limits(Limits(), max_operations, max_turns)
        loaded = LoadedProgram(reader_for(source), limits)
        loaded._prepare()
    return loaded
