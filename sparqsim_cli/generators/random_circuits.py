"""Random circuits, which have no structure for a simulator to use but their layout."""

import itertools
import math
from collections.abc import Sequence

from sparqsim_cli.generators.draws import Draws
from sparqsim_cli.generators.graphs import Edge
from sparqsim_cli.generators.spins import exchange
from sparqsim_cli.generators.text import on, qasm_program, with_angles

# By their number of qubits, each with its number of angles.
_GATES = {
    1: (("h", 0), ("t", 0), ("rx", 1), ("ry", 1), ("rz", 1), ("u3", 3)),
    2: (("cx", 0), ("cz", 0), ("ch", 0), ("swap", 0), ("crz", 1), ("cp", 1), ("rzz", 1), ("cu", 4)),
    3: (("ccx", 0), ("cswap", 0)),
}


def _haar_rotation(qubit: int, draw: Draws) -> str:
    return on(with_angles("u3", math.acos(draw.uniform(-1, 1)), draw.angle(), draw.angle()), qubit)


def _haar_exchange(draw: Draws) -> list[float]:
    """The three angles of a Haar-random gate's Cartan decomposition, drawn by rejection."""
    while True:
        angles = [draw.angle() / 2 for _ in range(3)]
        pairs = itertools.combinations(angles, 2)
        if draw.uniform() < math.prod(abs(math.sin(2 * (a + b)) * math.sin(2 * (a - b))) for a, b in pairs):
            return angles


def layered_circuit(qubits: int, layers: Sequence[Sequence[Edge]], cycles: int, seed: int = 0) -> str:
    """Haar-random gates on every qubit, between layers of CZ that take turns. Brickwork, if on a line."""
    draw = Draws(seed)
    gates = [_haar_rotation(qubit, draw) for qubit in range(qubits)]
    for edges in itertools.islice(itertools.cycle(layers), cycles):
        gates += [on("cz", *edge) for edge in edges]
        gates += [_haar_rotation(qubit, draw) for qubit in range(qubits)]
    return qasm_program({"q": qubits}, gates)


def quantum_volume(qubits: int, layers: int, seed: int = 0) -> str:
    """Each layer pairs the qubits at random, and gives each pair a Haar-random gate."""
    draw, gates = Draws(seed), []
    for _ in range(layers):
        for a, b in draw.pairs(qubits):
            xx, yy, zz = _haar_exchange(draw)
            gates += [_haar_rotation(a, draw), _haar_rotation(b, draw), *exchange(xx, yy, zz, a, b)]
            gates += [_haar_rotation(a, draw), _haar_rotation(b, draw)]
    return qasm_program({"q": qubits}, gates)


def mixed_gates(qubits: int, layers: int, seed: int = 0) -> str:
    """Each layer covers the qubits with random gates on one, two or three of them."""
    draw, gates = Draws(seed), []
    for _ in range(layers):
        left = draw.sample(range(qubits), qubits)
        while left:
            width = 1 + draw.below(min(3, len(left)))
            gate, angles = draw.choice(_GATES[width])
            gates.append(on(with_angles(gate, *(draw.angle() for _ in range(angles))), *left[:width]))
            del left[:width]
    return qasm_program({"q": qubits}, gates)
