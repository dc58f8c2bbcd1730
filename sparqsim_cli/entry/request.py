"""What a call of `run`, or of the command, asks of each program."""

import copy
import hashlib
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from operator import call
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparqsim_cli import simulate as simulation
from sparqsim_cli.api.loading import LoadedProgram, changed_limits
from sparqsim_cli.api.result import Result
from sparqsim_cli.engine import Report
from sparqsim_cli.entry.loading import Source, noise_for, reader_for
from sparqsim_cli.entry.outputs import OutputNames
from sparqsim_cli.errors import Notice, OptionError, Place, SparqSimError
from sparqsim_cli.qasm import Limits, Script
from sparqsim_cli.qasm.script import Fetch
from sparqsim_cli.simulate import Options, simulate

if TYPE_CHECKING:
    from sparqsim_cli.cluster.job import Job


def _own_copy(inputs: Mapping[str, object] | None) -> dict[str, object]:
    if not isinstance(inputs, Mapping | None):
        raise OptionError(f"inputs is of type {type(inputs).__name__}, but must map names to values")
    # A key may be one of Qiskit's parameters, vectors of them, or variables.
    return {str(getattr(key, "name", key)): copy.deepcopy(value) for key, value in (inputs or {}).items()}


def _row_seed(seed: int | None, row: int) -> int | None:
    """Rows have shots of their own. The seed has 48 bits, which JSON's readers hold exactly."""
    if seed is None or row == 1:
        return seed
    return int.from_bytes(hashlib.sha256(f"{seed} {row}".encode()).digest()[:6])


def _in_row(error: SparqSimError, row: Place) -> SparqSimError:
    message = f"{error.message} (in the row at {row.file}:{row.line})"
    return type(error)(message.removeprefix("--input "), error.place, error.remedy)


class Request:
    """It reads the options' files once, for any number of programs. The arguments are those of `run`."""

    def __init__(
        self,
        job: "Job | None",
        *,
        inputs: Mapping[str, object] | None,
        sweep: object,
        observables: object,
        noise: object,
        gate_error: object,
        readout_error: object,
        max_operations: int | None,
        max_turns: int | None,
        on_progress: Callable[[float, int], object] | None,
        on_notice: Callable[[Notice], object],
        **options: Any,
    ) -> None:
        self._simulate = job.simulate if job else simulate
        self._fetch: Fetch = job.read_once if job else call
        self._on_progress, self._on_notice = on_progress, on_notice
        self.options = Options.of(**options)
        self._inputs = _own_copy(inputs)
        self._limits = max_operations, max_turns
        changed_limits(Limits(), *self._limits)
        started = time.perf_counter()
        self._noise = noise_for(noise, gate_error, readout_error, self._fetch)
        self._notices: list[Notice] = []
        if not isinstance(observables, tuple | None) or observables:
            from sparqsim_cli.observables import read_observables

            found, self._notices = read_observables(observables, self._fetch)
            self.options = replace(self.options, observables=found)
        self._sweep = None if sweep is None else self._lines_of(sweep)
        self._reading_seconds = time.perf_counter() - started
        self._warned: set[Notice] = set()
        if self._sweep:
            self.output_names().require_distinct("row", "--sweep")

    def output_names(self) -> OutputNames:
        return OutputNames({"--samples": self.options.samples, "--save-state": self.options.save_state})

    def _lines_of(self, sweep: object) -> list[Place]:
        from sparqsim_cli.tabular.files import lines_of_file

        if not isinstance(sweep, str | os.PathLike):
            raise OptionError(f"--sweep is of type {type(sweep).__name__}, but must be a path")
        return lines_of_file(Path(os.fsdecode(sweep)), "save the sheet as CSV", self._fetch)

    def _warn(self, notices: Iterable[Notice]) -> None:
        """Each only once for a program, however many rows meet it."""
        for notice in notices:
            if notice not in self._warned:
                self._warned.add(notice)
                self._on_notice(notice)

    def _report_progress(self, report: Report) -> None:
        if self._on_progress:
            self._on_progress(report.fraction, report.branches)

    def results(self, program: "Source | LoadedProgram") -> Iterator[Result]:
        """One, or one for each row of the sweep."""
        started = time.perf_counter() - self._reading_seconds
        self._reading_seconds = 0
        self._warned = self._warned.intersection(self._notices)
        loaded = (
            program
            if isinstance(program, LoadedProgram)
            else LoadedProgram(reader_for(program, self._fetch), Limits())
        )
        if self._sweep is None:
            options = self._options_for(loaded.name, None)
            yield self._run(loaded, options, self._inputs, self._inputs, self._notices, started)
            return
        from sparqsim_cli.sweep import read_sweep

        inputs = loaded.inputs if loaded is program else loaded._reader.prepare()
        rows, notices = read_sweep(self._sweep, inputs, self._inputs)
        for number, row in enumerate(rows, 1):
            shown = self._inputs | row.values
            values = shown | row.texts if isinstance(loaded._reader, Script) else shown
            options = self._options_for(loaded.name, number)
            try:
                result = self._run(loaded, options, values, shown, self._notices + notices, started)
            except SparqSimError as error:
                raise _in_row(error, row.place) from None
            yield result
            started = time.perf_counter()

    def _options_for(self, name: str, row: int | None) -> Options:
        samples, save_state = self.output_names().filled(name, row)
        seed = _row_seed(self.options.seed, row or 1)
        return replace(self.options, seed=seed, samples=samples, save_state=save_state)

    def _run(
        self,
        loaded: LoadedProgram,
        options: Options,
        values: dict[str, object],
        shown: dict[str, object],
        earlier: list[Notice],
        started: float,
    ) -> Result:
        limits, noise = changed_limits(loaded._limits, *self._limits), self._noise
        self._warn(earlier)
        lowered = loaded._lower(values, limits, noise)
        parse_seconds = time.perf_counter() - started
        self._warn(lowered.notices)
        found = self._simulate(lowered, options, self._report_progress if self._on_progress else None)
        # Code that follows a measurement is lowered during the run, and may have added notices.
        notices = (*earlier, *lowered.notices, *found.notices)
        self._warn(notices)
        reusable = lowered if lowered.start.resume is None and self._sweep is None else None

        def run_again(keep: str) -> simulation.Result:
            # The shots stay, since they and the seed decide which outcomes the first shot has.
            again = replace(options.without_queries(), seed=found.seed, keep=keep, samples=None)
            return simulate(reusable or loaded._lower(values, limits, noise), again)

        fields = vars(replace(found, notices=notices))
        return Result(
            **fields, name=loaded.name, parse_seconds=parse_seconds, _run_again=run_again, inputs=dict(shown)
        )
