"""Wide circuits whose states have few non-zero amplitudes."""

from collections.abc import Sequence

from sparqsim_cli.generators.draws import Draws
from sparqsim_cli.generators.text import on, qasm_program, with_angles


def givens_rotation(angle: float, a: int, b: int) -> list[str]:
    """Moves a particle between two modes with the amplitude sin(angle), and leaves 00 and 11 alone."""
    controlled_ry = [on(with_angles("ry", angle), a), on("cx", b, a)]
    controlled_ry += [on(with_angles("ry", -angle), a), on("cx", b, a)]
    return [on("cx", a, b), *controlled_ry, on("cx", a, b)]


def givens_network(modes: int, particles: int, layers: int, seed: int = 0) -> str:
    """Each layer pairs the modes at random, and gives each pair a Givens rotation and an interaction."""
    draw = Draws(seed)
    gates = [on("x", mode) for mode in draw.sample(range(modes), particles)]
    for _ in range(layers):
        for pair in draw.pairs(modes):
            gates += givens_rotation(draw.uniform(0.3, 1.2), *pair)
            gates.append(on(with_angles("cp", draw.angle()), *pair))
    return qasm_program({"q": modes}, gates)


def _random_bits(qubits: Sequence[int], draw: Draws) -> list[str]:
    return [on("x", qubit) for qubit in qubits if draw.below(2)]


def toffoli_scrambler(qubits: int, inputs: int, rounds: int, depth: int, seed: int = 0) -> str:
    """The first `inputs` qubits are in superposition. A round hashes them by `depth` random gates, nearly all
    Toffoli, takes a phase from the hash, undoes the hash, and rotates a third of the inputs."""
    draw, everything = Draws(seed), range(qubits)
    gates = [on(with_angles("ry", draw.uniform(1.2, 1.9)), qubit) for qubit in range(inputs)]
    gates += _random_bits(range(inputs, qubits), draw)
    for _ in range(rounds):
        kinds = [("ccx", 3) if draw.below(10) else ("cx", 2) for _ in range(depth)]
        network = [on(gate, *draw.sample(everything, width)) for gate, width in kinds]
        phases = [on(draw.choice(("s", "t", "tdg")), qubit) for qubit in draw.sample(everything, qubits // 3)]
        mixed = draw.sample(range(inputs), inputs // 3)
        gates += [*network, *phases, *reversed(network)]
        gates += [on(with_angles("rx", draw.uniform(0.4, 1.4)), qubit) for qubit in mixed]
    return qasm_program({"q": qubits}, gates)


def coined_walk(qubits: int, steps: int, depth: int, seed: int = 0) -> str:
    """A Hadamard walk on a random directed graph with two edges out of each vertex. The last qubit is the
    coin, and the others name the vertex. The shift is `depth` random gates, of which the coin controls a
    quarter."""
    draw, coin, vertex = Draws(seed), qubits - 1, range(qubits - 1)
    shift = []
    for _ in range(depth // 4):
        shift += [on("ccx", coin, *draw.sample(vertex, 2)), on("ccx", *draw.sample(vertex, 3))]
        shift += [on("cx", *draw.sample(vertex, 2)) for _ in range(2)]
    return qasm_program({"q": qubits}, _random_bits(vertex, draw) + [on("h", coin), *shift] * steps)
