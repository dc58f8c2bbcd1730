"""`circuits`: the simulators side by side on any circuits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from sparqsim_cli import qasm
from sparqsim_cli.bench.adapters.task import Task
from sparqsim_cli.bench.answers import CircuitLine, verified, verified_values
from sparqsim_cli.bench.circuits import Circuit, given_circuits
from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.report.best_peer import best_peer_tables
from sparqsim_cli.bench.report.comparison import comparison_figure, comparison_table, ratio_tables
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import Request, choose
from sparqsim_cli.bench.results.conditions import fingerprint
from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS, GRAFEYNS, OURS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAPER_THREADS = (1, 64)
_PROBES = 4
_LOOK_UP = "sparqsim_cli.bench.adapters.ours:look_up"


def _of_circuits(lines: Sequence[Line]) -> list[CircuitLine]:
    return [line for line in lines if isinstance(line, CircuitLine)]


class CircuitsSuite(Suite):
    line = CircuitLine
    simulators = CIRCUIT_SIMULATORS
    default_simulators: ClassVar[Sequence[str]] = ("sparqsim", "sparqsim-sparse", "aer", "qsim", "grafeyn")
    options = ("sources", "grafeyn", "whole_state")

    def __init__(self, name: str, request: Request, scratch: Path) -> None:
        super().__init__(name, request, scratch)
        if request.grafeyn and not request.simulators:
            self.chosen = list(dict.fromkeys([*self.chosen, *GRAFEYNS]))

    def circuits(self) -> list[Circuit]:
        if not self.request.sources:
            raise OptionError("no circuits are named", remedy="give files, folders or mqt:NAME:QUBITS")
        given = given_circuits(self.request.sources, self.scratch)
        return [given[name] for name in choose("--only", self.request.only, given)]

    def conditions(self) -> dict[str, str]:
        job = "one sample of every qubit" + ", with the whole state formed" * self.request.whole_state
        binary = self.request.grafeyn if GRAFEYNS.keys() & self.chosen else None
        return super().conditions() | {"job": job} | ({"grafeyn": fingerprint([binary])} if binary else {})

    def _cell(self, circuit: Circuit, qubits: int, name: str, threads: int) -> Cell:
        simulator, binary = self.simulators[name], self.request.grafeyn
        arguments = {
            "path": str(circuit.path),
            "qubits": qubits,
            "options": simulator.options,
            "whole_state": self.request.whole_state,
            "grafeyn": binary and str(binary.absolute()),
        }
        unbuilt = name in GRAFEYNS and not binary
        return Cell(
            {"circuit": circuit.name, "qubits": qubits, "simulator": name, "threads": threads},
            Job(simulator.entry, arguments, threads),
            "build it from source, and give --grafeyn BINARY" if unbuilt else simulator.absence(),
        )

    def rows(self) -> list[Row]:
        rows = []
        for circuit in self.circuits():
            if not (qubits := qasm.read_file(circuit.path).qubits):
                raise OptionError(f"`{circuit.path}` has no qubits")
            counts = self.request.threads or _PAPER_THREADS
            cells = [self._cell(circuit, qubits, name, threads) for threads in counts for name in self.chosen]
            rows.append(Row(cells, {f"circuit {circuit.name}": circuit.identity()}))
        return rows

    def job(self, cell: Cell, earlier: Sequence[Line]) -> Job:
        """A peer that must be told beforehand which amplitudes to keep gets those of earlier samples."""
        samples = dict.fromkeys(int(line.sample, 16) for line in _of_circuits(earlier) if line.sample)
        return cell.job._replace(arguments={**cell.job.arguments, "probes": list(samples)[:_PROBES]})

    def job_variants(self, cell: Cell, earlier: Sequence[Line]) -> list[Job]:
        """A cell's first trial tries all of a peer's variants, and later ones repeat the fastest."""
        job, variants = self.job(cell, earlier), self.simulators[cell.columns["simulator"]].variants
        if not variants or not Task(**job.arguments).is_one_sample:
            return [job]
        own = [line for line in _of_circuits(earlier) if line.key == self.key(cell)]
        recorded = [word for line in own[:1] for word in line.settings.split() if word in variants]
        options = job.arguments["options"]
        return [
            job._replace(arguments={**job.arguments, "options": {**options, name: value}})
            for name, value in (variant.split("=") for variant in recorded or variants)
        ]

    def verify(self, row: Row, lines: Sequence[Line], run: Callable[[Job], Columns]) -> Iterable[Line]:
        arguments, threads = row.cells[0].job.arguments, max(cell.job.threads for cell in row.cells)
        task = Task(**arguments)
        if not task.is_one_sample:
            ours = Job(OURS["sparqsim"].entry, {**arguments, "options": {}}, threads)
            return verified_values(_of_circuits(lines), lambda: run(ours), 0 if task.is_query else task.shots)
        return verified(
            _of_circuits(lines), lambda keys: run(Job(_LOOK_UP, {"path": task.path, "keys": keys}, threads))
        )

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        groups = [group for _, group in trials.groupby("threads")]
        headlines = [table for group in groups for table in best_peer_tables(group, conditions)]
        return headlines + [table for group in groups for table in self.details(group, conditions)]

    def details(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        """What follows the headlines, for trials on one number of threads."""
        return [comparison_table(trials, conditions), *ratio_tables(trials, OURS, conditions)]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        return comparison_figure(trials, conditions)
