"""`gates`: one gate's time and memory against the number of branches."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from sparqsim_cli.bench.gate_cases import CASES, MOST_BRANCHES
from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.report.gates import gates_figure, gates_table
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.results.line import Line, Name, Positive
from sparqsim_cli.bench.simulators import GATE_SIMULATORS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAPER_SIZES = tuple(10**power for power in range(1, 9))
_MOST_SHARED = 10**6  # up to this size, starting a process takes longer than a trial


class GateLine(Line):
    """`size` counts the branches before the gate, and `branches` those after it."""

    LEADING = ("gate", "size")
    KEY = ("gate", "size", *Line.KEY)

    gate: Name
    size: Positive


class GatesSuite(Suite):
    line = GateLine
    simulators = GATE_SIMULATORS
    options = ("sizes",)
    row_order = tuple(CASES)

    def case_names(self, default: tuple[str, ...] = ()) -> list[str]:
        """`--only Rot` picks both of its cases."""
        known = dict.fromkeys([*(case.gate for case in CASES.values()), *CASES])
        wanted = choose("--only", self.request.only or default, known)
        return [name for name, case in CASES.items() if name in wanted or case.gate in wanted]

    def sizes(self, default: tuple[int, ...]) -> list[int]:
        for size in self.request.sizes:
            if size % 2 or size > MOST_BRANCHES:
                raise OptionError(
                    f"--sizes has {size:,}, but each must be even and at most {MOST_BRANCHES:,}"
                )
        return sorted(self.request.sizes or default)

    def cell(self, gate: str, size: int, name: str, threads: int, smaller: int | None = None) -> Cell:
        simulator = self.simulators[name]
        return Cell(
            {"gate": gate, "size": size, "simulator": name, "threads": threads},
            Job(simulator.entry, {"name": gate, "branches": size}, threads),
            simulator.absence(),
            shares_process=size <= _MOST_SHARED,
            harder_than=(gate, smaller, name, threads),
        )

    def rows(self) -> list[Row]:
        sizes = self.sizes(_PAPER_SIZES)
        jobs: list[tuple[str, int, int | None]] = [("X", 1, None)]  # the reference line
        jobs += [
            (gate, size, smaller)
            for smaller, size in zip([None, *sizes], sizes, strict=False)
            for gate in self.case_names()
        ]
        columns = [(name, threads) for threads in self.request.threads or [1] for name in self.chosen]
        return [
            Row([self.cell(gate, size, *column, smaller) for column in columns])
            for gate, size, smaller in jobs
        ]

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        return [gates_table(group, conditions) for _, group in trials.groupby(["threads", "size"])]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        return gates_figure(trials, conditions)
