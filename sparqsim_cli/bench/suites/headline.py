"""`sparse` and `dense`: our own generated circuits, with the whole state formed, against the best peers."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from sparqsim_cli.bench.circuit_cases import DENSE_CIRCUITS, SPARSE_CIRCUITS, Generator
from sparqsim_cli.bench.circuits import Circuit, written_circuit
from sparqsim_cli.bench.request import Request, choose
from sparqsim_cli.bench.suites.comparison import CircuitsSuite
from sparqsim_cli.simulate.machine import usable_cores


class HeadlineSuite(CircuitsSuite):
    generators: ClassVar[Mapping[str, Generator]]
    default_trials = 3
    options = ("grafeyn", "whole_state")  # type: ignore[assignment]

    def __init__(self, name: str, request: Request, scratch: Path) -> None:
        threads = request.threads or sorted({1, usable_cores()})
        super().__init__(name, replace(request, threads=threads, whole_state=True), scratch)

    def circuits(self) -> list[Circuit]:
        names = choose("--only", self.request.only, self.generators)
        return [written_circuit(name, self.generators[name](), self.scratch) for name in names]


class SparseSuite(HeadlineSuite):
    generators = SPARSE_CIRCUITS
    row_order = tuple(SPARSE_CIRCUITS)
    default_simulators = ("sparqsim", "qblaze")


class DenseSuite(HeadlineSuite):
    generators = DENSE_CIRCUITS
    row_order = tuple(DENSE_CIRCUITS)
    default_simulators = ("sparqsim", "sparqsim-single", "prism", "qevedo", "qevedo-single", "qsim")
