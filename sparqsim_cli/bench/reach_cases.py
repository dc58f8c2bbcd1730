"""The circuits of the suite `reach`, by kind. The lists take no account of which simulator wins."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli.bench import mqt
from sparqsim_cli.bench.circuits import given_circuits, written_circuit
from sparqsim_cli.bench.results.conditions import fingerprint
from sparqsim_cli.generators import graphs
from sparqsim_cli.generators.clifford import random_clifford
from sparqsim_cli.generators.graphs import Edge
from sparqsim_cli.generators.random_circuits import layered_circuit
from sparqsim_cli.generators.spins import heisenberg_chain, kicked_ising, maxcut_qaoa
from sparqsim_cli.generators.surface import surface_code_memory

QASMBENCH, CLIFFORD, CONES = "qasmbench", "clifford", "cones"
KINDS = (QASMBENCH, *(f"mqt-{level}" for level in mqt.LEVELS), CLIFFORD, CONES)

MQT_QUBITS = 40  # too many for a vector
# One family for each kind of algorithm.
MQT_FAMILIES = (
    "bmw_quark_copula",
    "cdkm_ripple_carry_adder",
    "ghz_dynamic",
    "graphstate",
    "qaoa",
    "qftentangled",
    "qpeinexact",
    "rg_qft_multiplier",
    "vqe_su2",
    "wstate",
)
_REGISTER_SIZE = re.compile(rb"//[^\n]*|\bqreg\s+\w+\s*\[\s*(\d{1,9})\s*\]")


class Case(NamedTuple):
    kind: str
    name: str
    qubits: int
    """Those of the algorithm, which a mapped circuit has among its device's."""
    identity: str
    file: Callable[[Path], Path]
    """Writes it into a folder, unless it is a file already. Making one can take seconds."""
    expectations: Sequence[str] = ()
    """What is asked in place of shots."""
    absence: str | None = None
    """How to install what makes it, if that is missing."""


def declared_qubits(text: bytes) -> int:
    """Of OpenQASM 2. It is not parsed, since a file that our reader refuses must still go to the peers."""
    return sum(int(size or 0) for size in _REGISTER_SIZE.findall(text))


def _writer(name: str, text: Callable[[], str]) -> Callable[[Path], Path]:
    return lambda folder: written_circuit(name, text(), folder).path


def generated(kind: str, family: str, text: str, expectations: Sequence[str] = ()) -> Case:
    qubits = declared_qubits(text.encode())
    name, identity = f"{family}_n{qubits}", fingerprint([], " ".join([text, *expectations]).encode())
    return Case(kind, name, qubits, identity, _writer(name, lambda: text), expectations)


def qasmbench_cases(checkout: Path, scratch: Path) -> Iterator[Case]:
    """Every file, but for the transpiled copies."""
    for name, circuit in given_circuits([str(checkout)], scratch).items():
        if not name.endswith("_transpiled"):
            qubits = declared_qubits(circuit.path.read_bytes())
            file = partial(lambda path, _folder: path, circuit.path)
            yield Case(QASMBENCH, f"qasmbench_{name}", qubits, circuit.identity(), file)


def mqt_cases() -> Iterator[Case]:
    absence = mqt.absence()
    for level in mqt.LEVELS:
        for family in MQT_FAMILIES:
            circuit = mqt.MqtCircuit(family, MQT_QUBITS, level)
            identity, file = "" if absence else circuit.origin(), _writer(circuit.name, circuit.text)
            yield Case(f"mqt-{level}", circuit.name, MQT_QUBITS, identity, file, absence=absence)


def clifford_cases() -> Iterator[Case]:
    yield generated(CLIFFORD, "clifford", random_clifford(100, layers=100))
    yield generated(CLIFFORD, "clifford", random_clifford(1000, layers=20))
    yield generated(CLIFFORD, "surface", surface_code_memory(distance=11, rounds=11))
    for count in (10, 18, 25, 40):
        yield generated(CLIFFORD, f"clifford_t{count}", random_clifford(100, layers=40, t_gates=count))


def _each_z(qubits: int) -> list[str]:
    return [f"Z{qubit}" for qubit in range(qubits)]


def _each_zz(edges: Iterable[Edge]) -> list[str]:
    return [f"Z{a} Z{b}" for a, b in edges]


def cone_cases() -> Iterator[Case]:
    for vertices, rounds in ((120, 2), (60, 3)):
        edges = graphs.cubic_graph(vertices)
        yield generated(CONES, f"maxcut_p{rounds}", maxcut_qaoa(vertices, edges, rounds), _each_zz(edges))
    yield generated(CONES, "kicked_ising", kicked_ising(127, graphs.heavy_hexagon(7, 15), 5), _each_z(127))
    yield generated(CONES, "heisenberg", heisenberg_chain(100, steps=4), _each_z(100))
    yield generated(CONES, "brickwork", layered_circuit(80, graphs.line_layers(80), 10), _each_z(80))
    yield generated(CONES, "grid", layered_circuit(64, graphs.grid_layers(8, 8), 6), _each_z(64))
