"""`auto` finds a Clifford circuit with a few T gates, however Qiskit has transpiled it."""

import math
import random

import pytest

pytest.importorskip("qiskit")

from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Pauli
from qiskit.transpiler import CouplingMap

from sparqsim_cli import run
from sparqsim_cli.errors import OptionError, SparqSimWarning

QUBITS, T_GATES = 49, 6


def scrambler():
    draw, circuit = random.Random(0), QuantumCircuit(QUBITS)
    for _ in range(12):
        order = draw.sample(range(QUBITS), QUBITS)
        for a, b in zip(order[::2], order[1::2], strict=False):
            draw.choice([circuit.h, circuit.s, circuit.sx])(a)
            circuit.h(b)
            draw.choice([circuit.cx, circuit.cz])(a, b)
    return circuit


def as_text(pauli):
    letters = pauli.to_label().lstrip("-")[::-1]
    return " ".join(f"{letter}{qubit}" for qubit, letter in enumerate(letters))


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("routed", [False, True])
@pytest.mark.parametrize("gates", [["rz", "sx", "x", "ecr"], ["u", "cx"], ["rx", "ry", "rz", "rxx"]])
def test_a_transpiled_circuit_runs_in_a_frame(gates, routed, level):
    circuit, clifford = QuantumCircuit(QUBITS), scrambler()
    circuit.h(range(T_GATES))
    circuit.t(range(T_GATES))
    grid = CouplingMap.from_grid(7, 7) if routed else None
    native = transpile(
        circuit & clifford, basis_gates=gates, coupling_map=grid, optimization_level=level, seed_transpiler=1
    )
    products = [Pauli("X".rjust(QUBITS, "I")), Pauli(("X" * T_GATES).rjust(QUBITS, "Z"))]
    products = [each.evolve(clifford, frame="s").apply_layout(native.layout) for each in products]
    result = run(native, shots=0, expectations=map(as_text, products))
    assert "frame" in result.passes
    expected = [
        (-1) ** (each.phase // 2) * 0.5 ** (count / 2)
        for each, count in zip(products, (1, T_GATES), strict=True)
    ]
    assert list(result.expectations.values()) == pytest.approx(expected, abs=1e-10)


def test_amplitudes_go_to_another_method_with_their_global_phase():
    circuit = QuantumCircuit(2, global_phase=math.pi / 2)
    circuit.h(0)
    circuit.cx(0, 1)
    with pytest.warns(SparqSimWarning, match="--method auto ran in place"):
        result = run(circuit, method="clifford", amplitudes="11")
    assert result.amplitudes["11"] == pytest.approx(0.5**0.5 * 1j)


def test_a_frame_takes_no_tolerance():
    with pytest.raises(OptionError, match="--method clifford uses none"):
        run(QuantumCircuit(1), method="clifford", tolerance=1e-3)
