"""A program's text, from which a Program is made for each choice of inputs."""

from collections.abc import Callable, Mapping
from operator import call
from pathlib import Path
from typing import IO, TYPE_CHECKING

from sparqsim_cli.errors import ProgramError
from sparqsim_cli.program import Program
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.qasm.lower.context import Parsed
from sparqsim_cli.qasm.lower.reading import included_source
from sparqsim_cli.qasm.lower.segments import lower
from sparqsim_cli.qasm.parse.statements import Parser
from sparqsim_cli.qasm.source.decoding import decode, load
from sparqsim_cli.qasm.source.sources import Source, Sources
from sparqsim_cli.qasm.source.version import version_of
from sparqsim_cli.qasm.syntax import Declaration, Include

if TYPE_CHECKING:
    from sparqsim_cli.program.noise import Noise

Fetch = Callable[[Callable[[], str]], str]
"""Given a way to read the text, gets it. The ranks of a distributed run read it only once."""


def _read_stream(stream: IO[str] | IO[bytes], name: str) -> str:
    try:
        content = stream.read()
    except (OSError, ValueError) as error:
        raise ProgramError(f"cannot read {name}: {error}") from None
    return content if isinstance(content, str) else decode(content, name)


class Script:
    """The Programs share nothing that changes, so each thread may lower and run its own."""

    def __init__(self, text: str, name: str = "<text>", path: Path | None = None) -> None:
        """Without a path, includes are found from the current folder."""
        self.name = name
        self._parsed: Parsed = {}
        with Sources() as self._sources:
            self._version = version_of(self._sources.add(text, name, path))

    @classmethod
    def of_file(cls, path: Path, fetch: Fetch = call) -> "Script":
        return cls(fetch(lambda: load(path)), str(path), path)

    @classmethod
    def of_stream(cls, stream: IO[str] | IO[bytes], fetch: Fetch = call) -> "Script":
        name = str(getattr(stream, "name", "<stream>"))
        return cls(fetch(lambda: _read_stream(stream, name)), name)

    def prepare(self) -> list[str]:
        """Parses every statement and keeps its tree, so that `lower` parses nothing. Returns the inputs."""
        with self._sources.copy() as sources:
            inputs = self._parse(sources, sources.all[0])
        self._sources = sources
        return inputs

    def _parse(self, sources: Sources, source: Source) -> list[str]:
        parser, at = Parser(source, self._version), source.base
        inputs: list[str] = []
        while True:
            sources.current = at
            statement, at = self._parsed[sources.current] = parser.statement_at(at)
            if statement is None:
                return inputs
            sources.current = statement.at
            if isinstance(statement, Declaration) and statement.role == "input":
                inputs.append(statement.name)
            elif isinstance(statement, Include) and (included := included_source(sources, statement)):
                inputs += self._parse(sources, included)

    def lower(self, inputs: Mapping[str, object], limits: Limits, noise: "Noise" = ()) -> Program:
        """Each input is a number, a sequence, or the text of an expression."""
        with self._sources.copy() as sources:
            program = lower(sources, self._version, self._parsed, inputs, limits, noise)
        self._sources = sources  # with the includes, which are then not read again
        return program
