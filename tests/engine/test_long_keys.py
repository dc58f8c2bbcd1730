"""Controlled gates on long keys take only the branches that they can touch."""

import math
import random

import pytest

from support.circuits import Circuit, H, X, on, rx, ry
from support.engine import LEVELS, TUNINGS, assert_matches_reference, run, scattered_places


def w_state(qubits):
    circuit = Circuit(qubits).gate(X, 0)
    for i in range(qubits - 1):
        circuit.gate(ry(2 * math.acos((qubits - i) ** -0.5)), i + 1, on(i)).gate(X, i, on(i + 1))
    return circuit


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("seed", range(4))
def test_gates_with_rare_controls_match_the_reference(seed, tuning, level):
    draw = random.Random(seed)
    circuit = w_state(12).layer(H, range(3))
    for _ in range(6):
        control = draw.randrange(3, 12)
        for _ in range(3):
            target, other = draw.sample([q for q in range(12) if q != control], 2)
            literals = (2 * other + draw.randrange(2), *on(control))[draw.randrange(2) :]
            circuit.gate(draw.choice([H, X, rx(draw.uniform(-3, 3))]), target, literals)
        circuit.gate(X, 0)
    assert_matches_reference(circuit, scattered_places(seed, 12, 700), 700, tuning=tuning, level=level)


@pytest.mark.parametrize("method", ["auto", "sparse"])
def test_a_w_state_joins_few_branches(method):
    qubits = 3000
    result = run(w_state(qubits).program(), method=method, marginals=True)
    assert result.marginals == pytest.approx([1 / qubits] * qubits, abs=1e-12)
    join = result.passes["join"]
    assert join.branches < 0.05 * join.passes * qubits
