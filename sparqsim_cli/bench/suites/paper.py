"""`tables`: the paper's six circuits, and its own figures apart from ours."""

import tomllib
from collections.abc import Mapping
from importlib import resources

import pandas as pd

from sparqsim_cli.bench.circuits import GENERATED, PAPER_CIRCUITS, QASMBENCH, Circuit, paper_circuit
from sparqsim_cli.bench.report.comparison import comparison_table
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.suites.comparison import CircuitsSuite
from sparqsim_cli.units import counted

_SOURCE = "circuit source"
_SOURCE_NOTES = {
    QASMBENCH: "The circuits are QASMBench's files.",
    GENERATED: "The circuits are generated: the paper's families and sizes, but not its files.",
}


def published_tables(thread_counts: set[int]) -> list[Table]:
    """For those of the thread counts that the paper has."""
    paper = tomllib.loads(resources.files(__package__).joinpath("published.toml").read_text())
    columns = [("", "Circuit"), ("", "Qubits"), ("", "Branches")]
    columns += [(name, unit) for name in paper["simulators"] for unit in ("time (s)", "memory (MB)")]
    notes = [
        f"Not measured here. From {paper['credit']}, on {paper['machine']}.",
        "A dash is a time-out or too little memory.",
    ]
    by_threads: dict[int, list[list[str]]] = {}
    for name, circuit in paper["circuits"].items():
        for threads, cells in circuit["threads"].items():
            figures = [figure for simulator in paper["simulators"] for figure in cells.get(simulator, "--")]
            row = [name, str(circuit["qubits"]), f"{circuit['branches']:,}", *figures]
            by_threads.setdefault(int(threads), []).append(row)
    return [
        Table(
            f"Published, from another machine: {counted(threads, 'thread')}",
            columns,
            rows,
            notes,
            published=True,
        )
        for threads, rows in by_threads.items()
        if threads in thread_counts
    ]


class PaperSuite(CircuitsSuite):
    default_simulators = (*CircuitsSuite.default_simulators, "aer-auto", "aer-mps")
    options = ("qasmbench", "grafeyn", "whole_state")
    row_order = tuple(PAPER_CIRCUITS)

    def circuits(self) -> list[Circuit]:
        names = choose("--only", self.request.only, PAPER_CIRCUITS)
        return [paper_circuit(name, self.request.qasmbench, self.scratch) for name in names]

    def conditions(self) -> dict[str, str]:
        return super().conditions() | {_SOURCE: QASMBENCH if self.request.qasmbench else GENERATED}

    def details(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        return [comparison_table(trials, conditions, _SOURCE_NOTES.get(conditions.get(_SOURCE, ""), ""))]

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        counts = set(trials["threads"])
        return super().tables(trials, conditions) + published_tables(
            counts | ({64} if counts - {1} else set())
        )
