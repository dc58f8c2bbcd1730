"""Variational circuits, at random parameters."""

import itertools

from sparqsim_cli.generators.draws import Draws
from sparqsim_cli.generators.text import on, qasm_program, with_angles


def _ry_layer(qubits: int, draw: Draws) -> list[str]:
    return [on(with_angles("ry", draw.angle()), qubit) for qubit in range(qubits)]


def neural_network(qubits: int, seed: int = 0) -> str:
    """A feature map that encodes one number in each qubit twice, and an ansatz with one ladder of CX."""
    draw, encoding = Draws(seed), []
    for qubit in range(qubits):
        encoding += [on("h", qubit), on(with_angles("u1", draw.angle()), qubit)] * 2
    ladder = [on("cx", qubit, qubit + 1) for qubit in reversed(range(qubits - 1))]
    return qasm_program(
        {"q": qubits}, [*encoding, *_ry_layer(qubits, draw), *ladder, *_ry_layer(qubits, draw)]
    )


def two_local_ansatz(qubits: int, repetitions: int, seed: int = 0) -> str:
    """Layers of RY, with CX on every pair of qubits between them."""
    draw = Draws(seed)
    gates = _ry_layer(qubits, draw)
    for _ in range(repetitions):
        gates += [on("cx", *pair) for pair in itertools.combinations(range(qubits), 2)]
        gates += _ry_layer(qubits, draw)
    return qasm_program({"q": qubits}, gates)
