"""`reach`: how many circuits of each kind each simulator finishes exactly within the limits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from sparqsim_cli import qasm
from sparqsim_cli.bench import reach_cases
from sparqsim_cli.bench.answers import CircuitLine, verified_values
from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.reach_cases import KINDS, QASMBENCH, Case
from sparqsim_cli.bench.report.reach import reach_figure, reach_tables
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import Request, choose
from sparqsim_cli.bench.results.line import Line, Name
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS, GRAFEYNS, OURS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOTS = 1024


class ReachLine(CircuitLine):
    LEADING = ("kind", *CircuitLine.LEADING)  # type: ignore[assignment]

    kind: Name


class ReachSuite(Suite):
    line = ReachLine
    # GraFeyn gives neither many shots nor expectations.
    simulators: ClassVar = {name: found for name, found in CIRCUIT_SIMULATORS.items() if name not in GRAFEYNS}
    default_simulators = ("sparqsim", "aer-auto", "aer-mps", "prism", "qevedo", "stim")
    default_trials = 1
    options = ("qasmbench",)

    def __init__(self, name: str, request: Request, scratch: Path) -> None:
        super().__init__(name, request, scratch)
        self._tasks: dict[str, Columns] = {}

    @cached_property
    def _cases(self) -> dict[str, Case]:
        checkout, only = self.request.qasmbench, self.request.only
        if QASMBENCH in only and not checkout:
            raise OptionError(
                f"--only names `{QASMBENCH}`, which is outside data", remedy="give --qasmbench DIR"
            )
        cases = [*reach_cases.qasmbench_cases(checkout, self.scratch)] if checkout else []
        cases += [*reach_cases.mqt_cases(), *reach_cases.clifford_cases(), *reach_cases.cone_cases()]
        chosen = choose("--only", only, [*KINDS, *(case.name for case in cases)])
        return {case.name: case for case in cases if case.kind in chosen or case.name in chosen}

    def conditions(self) -> dict[str, str]:
        return super().conditions() | {"job": f"{_SHOTS:,} shots, or local expectations for the light cones"}

    def _row(self, case: Case) -> Row:
        cells = []
        for threads in self.request.threads or [1]:
            for name in self.chosen:
                simulator = self.simulators[name]
                columns = {"kind": case.kind, "circuit": case.name, "qubits": case.qubits}
                job = Job(simulator.entry, {"options": simulator.options}, threads)
                absence = case.absence or simulator.absence()
                cells.append(Cell(columns | {"simulator": name, "threads": threads}, job, absence))
        return Row(cells, {} if case.absence else {f"circuit {case.name}": case.identity})

    def rows(self) -> list[Row]:
        return [self._row(case) for case in self._cases.values()]

    def _task(self, case: Case) -> Columns:
        """A circuit is made when a trial first needs it, so that resuming and checking start at once."""
        if case.name not in self._tasks:
            path = case.file(self.scratch)
            qubits = qasm.read_file(path).qubits if case.kind == "mqt-mapped" else case.qubits
            asked = {"expectations": case.expectations} if case.expectations else {"shots": _SHOTS}
            self._tasks[case.name] = {"path": str(path), "qubits": qubits, **asked}
        return self._tasks[case.name]

    def job(self, cell: Cell, earlier: Sequence[Line]) -> Job:
        task = self._task(self._cases[cell.columns["circuit"]])
        return cell.job._replace(arguments={**cell.job.arguments, **task})

    def verify(self, row: Row, lines: Sequence[Line], run: Callable[[Job], Columns]) -> Iterable[Line]:
        case = self._cases[row.cells[0].columns["circuit"]]
        threads = max(cell.job.threads for cell in row.cells)
        return verified_values(
            [line for line in lines if isinstance(line, CircuitLine)],
            lambda: run(Job(OURS["sparqsim"].entry, self._task(case), threads)),
            0 if case.expectations else _SHOTS,
        )

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        return [table for _, group in trials.groupby("threads") for table in reach_tables(group, conditions)]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        return reach_figure(trials)
