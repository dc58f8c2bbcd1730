"""Lifting keeps the unitary of what Qiskit's transpiler writes, and finds its structure again."""

import numpy as np
import pytest

pytest.importorskip("qiskit")

from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector
from qiskit.synthesis import adder_ripple_c04, synth_qft_full
from qiskit.transpiler import CouplingMap

from sparqsim_cli import run
from sparqsim_cli.engine import Rewrites
from sparqsim_cli.errors import SparqSimWarning
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.qiskit import Estimator, Sampler, SparqSimBackend
from sparqsim_cli.qiskit.convert.sweeps import programs
from sparqsim_cli.simulate.direct import Direct
from support import engine

GATE_SETS = {
    "heron": ["rz", "sx", "x", "cz"],
    "eagle": ["rz", "sx", "x", "ecr"],
    "falcon": ["rz", "sx", "x", "cx"],
    "ions": ["rx", "ry", "rz", "rxx"],
    "iswap": ["u", "iswap"],
}
MAPS = {
    "all": CouplingMap.from_full,
    "line": CouplingMap.from_line,
    "ring": CouplingMap.from_ring,
}
LIFTED = [Direct("lift alone", "factors", Rewrites.LIFT), "lifted factors", "lifted chains"]


def for_device(circuit, gates="heron", layout="line", level=2, seed=1):
    return transpile(
        circuit,
        basis_gates=GATE_SETS[gates],
        coupling_map=MAPS[layout](circuit.num_qubits),
        optimization_level=level,
        seed_transpiler=seed,
    )


@pytest.mark.parametrize("layout", MAPS)
@pytest.mark.parametrize("gates", GATE_SETS)
def test_the_unitary_is_kept_with_its_phase(gates, layout):
    """Each qubit starts in a Bell pair with an idle one, so the state is the whole unitary."""
    for level in range(4):
        seed, qubits = sum(f"{gates}{layout}".encode()) + level, 4 + level % 2
        routed = for_device(random_circuit(qubits, 5, 3, seed=seed), gates, layout, level, seed)
        circuit = QuantumCircuit(2 * qubits)
        circuit.h(range(qubits))
        circuit.cx(range(qubits), range(qubits, 2 * qubits))
        circuit.compose(routed, range(qubits), inplace=True)
        expected, program = (
            Statevector(circuit).data,
            next(iter(programs(circuit, np.empty((1, 0)), Limits()))),
        )
        for candidate in LIFTED:
            found = np.zeros_like(expected)
            for bits, amplitude in engine.run(program, candidate=candidate, top=len(expected)).top:
                found[int(bits, 2)] = amplitude
            np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("gates", ["heron", "eagle"])
def test_a_wide_routed_fourier_transform_reads_its_phase(gates):
    qubits, number = 36, 0xB5A3C97E1
    circuit = QuantumCircuit(qubits)
    for qubit in range(qubits):
        circuit.h(qubit)
        circuit.p(2 * np.pi * (number * 2**qubit % 2**qubits) / 2**qubits, qubit)
    circuit.compose(synth_qft_full(qubits, inverse=True), inplace=True)
    circuit.measure_all()
    result = run(qasm3.dumps(for_device(circuit, gates)), shots=100, seed=1, max_memory="50M")
    assert result.counts == {f"{number:036b}": 100}


def test_a_wide_routed_adder_adds_a_superposition():
    circuit = QuantumCircuit(41)
    circuit.h(range(1, 21))
    circuit.x([21, 23])
    circuit.compose(adder_ripple_c04(20, kind="fixed"), [*range(1, 41), 0], inplace=True)
    circuit.measure_all()
    counts = run(for_device(circuit), shots=100, seed=1, max_memory="50M").counts
    assert {(int(bits[:20], 2) - int(bits[20:40], 2)) % 2**20 for bits in counts} == {5}


def test_the_backend_and_primitives_say_when_they_approximate():
    circuit = QuantumCircuit(12)
    for _ in range(8):
        circuit.ry(0.4, range(12))
        for qubit in range(11):
            circuit.rzz(0.4, qubit, qubit + 1)
    measured, asked = circuit.measure_all(inplace=False), {"method": "chain", "tolerance": 1e-3}
    for metadata in (
        lambda: SparqSimBackend(**asked).run(measured).result().results[0].metadata,
        lambda: Sampler(**asked).run([measured]).result()[0].metadata,
        lambda: Estimator(**asked).run([(circuit, "Z" * 12)]).result()[0].metadata,
    ):
        with pytest.warns(SparqSimWarning, match="approximate"):
            assert 1e-9 < metadata()["discarded_weight"] <= 1e-3
