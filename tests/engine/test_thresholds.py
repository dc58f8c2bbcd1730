"""Angles on and around every threshold of the engine, for every method and precision."""

import cmath
import math
import random

import pytest

from support.circuits import Circuit, H, X, dagger, on, phase, rx, ry
from support.engine import LEVELS, assert_matches_reference

# Pending Hadamards, a vector's trivial phases, matrix entries, residue of sums, a vector's floor in each
# precision, the rounding of single precision, and the least cosine of a rotation.
THRESHOLDS = [2.0**-power for power in (51, 50, 46, 42, 40, 24, 18, 10)]
QUBITS = 6


def near_threshold(draw):
    scale = draw.choice([0.25, 0.5, 0.999, 1, 1.001, 1.5, 2, 2.002, 3, 4, 4.2, draw.uniform(0.2, 6)])
    return draw.choice([-1, 1]) * scale * draw.choice([*THRESHOLDS, *[2.0**-46] * 4])


def u3(theta, after, before):
    a, b, c, d = ry(theta)
    return (a, b * cmath.exp(1j * before), c * cmath.exp(1j * after), d * cmath.exp(1j * (before + after)))


def add_borderline_gates(circuit, draw):
    target, other, third = draw.sample(range(circuit.qubits), 3)
    controls = draw.choice([(), (), on(other)])
    slip, (theta, first, second, last) = near_threshold(draw), (draw.uniform(-3, 3) for _ in range(4))
    match draw.randrange(7):
        case 0:  # nearly diagonal, or nearly a flip
            circuit.gate(u3(draw.randrange(4) * math.pi + slip, first, second), target, controls)
        case 1:  # nearly an eighth of a turn
            circuit.gate(phase(draw.randrange(8) * math.pi / 4 + slip), target, controls)
        case 2:  # nearly a Hadamard
            circuit.gate(u3(math.pi / 2 + slip, 0, math.pi), target)
        case 3:  # a Toffoli that nearly cancels
            circuit.decomposed_toffoli(other, third, target).gate(rx(slip), target)
        case 4:  # a two-qubit block that nearly cancels
            circuit.givens(theta, target, other).givens(slip - theta, target, other)
        case _:  # a pair that nearly cancels, or nearly makes a flip
            turn = draw.choice([0, 0, math.pi])
            circuit.gate(u3(theta, first, second), target, controls)
            circuit.gate(dagger(u3(theta + turn + slip, first, last)), target, controls)


def borderline_circuit(seed):
    draw = random.Random(seed)
    circuit = Circuit(QUBITS).layer(draw.choice([H, ry(0.8)]), range(draw.randint(3, QUBITS)))
    for _ in range(8):
        # Wide gates keep the borderline ones from being fused with their neighbours.
        target, *controls = draw.sample(range(QUBITS), QUBITS)
        circuit.gate(X, target, on(*controls[: draw.choice([1, 5, 5])]))
        add_borderline_gates(circuit, draw)
    return circuit


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("method", ["sparse", "dense", "auto"])
def test_borderline_angles_match_the_reference(method, precision, level):
    for seed in range(120):
        tuning = "default" if seed % 2 else "all_thresholds_passed"
        circuit = borderline_circuit(f"{method} {precision} {level} {seed}")
        assert_matches_reference(circuit, method=method, precision=precision, level=level, tuning=tuning)


def test_a_nearly_cancelling_pair_keeps_its_phase():
    """Rounding leaves one off-diagonal entry of the product just under the tolerance, and one just over."""
    draw = random.Random(0)
    for _ in range(600):
        theta, slip = draw.uniform(1.2, 2.0), draw.uniform(0.9, 2.2) * 2.0**-46
        first, second, last = (draw.uniform(-3, 3) for _ in range(3))
        circuit = Circuit(4).layer(H, range(4)).gate(X, 0, on(1, 2, 3)).gate(phase(0.3), 0, on(1, 2, 3))
        circuit.gate(u3(theta, first, second), 0).gate(dagger(u3(theta + slip, first, last)), 0)
        assert_matches_reference(circuit, method="dense")
