"""Random Clifford circuits, with a few T gates or none."""

from collections import Counter

from sparqsim_cli.generators.draws import Draws
from sparqsim_cli.generators.text import measured_program, on

# One for each way to permute the axes X, Y and Z.
_ONE_QUBIT = ((), ("h",), ("s",), ("h", "s"), ("s", "h"), ("h", "s", "h"))


def random_clifford(qubits: int, layers: int, t_gates: int = 0, seed: int = 0) -> str:
    """Each layer has a random gate on every qubit and CX on random pairs. The T gates are spread evenly
    over the layers, on random qubits."""
    draw, gates = Draws(seed), []
    doping = Counter((2 * number + 1) * layers // (2 * t_gates) for number in range(t_gates))
    for layer in range(layers):
        gates += [on("t", qubit) for qubit in draw.sample(range(qubits), doping[layer])]
        gates += [on(gate, qubit) for qubit in range(qubits) for gate in draw.choice(_ONE_QUBIT)]
        gates += [on("cx", *pair) for pair in draw.pairs(qubits)]
    return measured_program(qubits, gates)
