"""A program that has been read once, to be run many times."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

from sparqsim_cli.errors import UnboundInputError
from sparqsim_cli.program import Program
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.simulate.options import whole_number

if TYPE_CHECKING:
    from sparqsim_cli.program.noise import Noise

_HIGHEST_LIMIT = 10**30


class Reader(Protocol):
    name: str

    def prepare(self) -> Sequence[str]:
        """Does the work that no input can change, and returns the inputs' names."""

    def lower(self, inputs: Mapping[str, object], limits: Limits, noise: "Noise" = ()) -> Program: ...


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

    def __init__(self, reader: Reader, limits: Limits) -> None:
        self._reader = reader
        self._limits = limits
        self._fixed: Program | None = None
        self.name = reader.name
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

    def _lower(self, inputs: Mapping[str, object], limits: Limits, noise: "Noise") -> Program:
        if self._fixed and not inputs and not noise and limits == self._limits:
            return self._fixed
        return self._reader.lower(inputs, limits, noise)
