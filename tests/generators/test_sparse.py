import math
import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from sparqsim_cli import qasm
from sparqsim_cli.generators import modular, sparse
from sparqsim_cli.generators.text import qasm_program
from sparqsim_cli.simulate import Options, simulate
from tests.support.reference import unitary


def run(text, **options):
    return simulate(qasm.read_text(text), Options(seed=1, **options))


def state(text):
    return {int(bits, 2): value for bits, value in run(text, top=10_000).top if abs(value) > 1e-9}


def test_a_givens_rotation_turns_one_particle_between_two_modes():
    cos, sin = math.cos(0.7), math.sin(0.7)
    found = unitary(qasm.read_text(qasm_program({"q": 2}, sparse.givens_rotation(0.7, 0, 1))))
    assert found == pytest.approx(np.array([[1, 0, 0, 0], [0, cos, sin, 0], [0, -sin, cos, 0], [0, 0, 0, 1]]))


def test_a_givens_network_fills_the_states_of_its_particle_number():
    assert state(sparse.givens_network(10, 3, 8)).keys() == {k for k in range(1024) if k.bit_count() == 3}


def test_the_scrambler_restores_its_workspace_and_its_phases_interfere():
    before, after = (state(sparse.toffoli_scrambler(30, 6, rounds, 80)) for rounds in (0, 3))
    assert before.keys() == after.keys()
    assert len(after) == 64
    weights = np.abs([after[key] for key in sorted(after)]).reshape(8, 8)
    assert np.linalg.svd(weights, compute_uv=False)[1] > 0.05  # no longer a product


@pytest.mark.parametrize(("qubits", "branches"), [(7, range(2, 129)), (70, [256])])
def test_the_walk_tosses_its_coin_and_follows_an_edge(qubits, branches):
    def gates(steps):
        lines = sparse.coined_walk(qubits, steps, 3 * qubits).splitlines()[3:]
        return [[int(qubit) for qubit in re.findall(r"\d+", line)] for line in lines]

    def moved(key, flips):
        for *controls, target in flips:
            key ^= all(key >> control & 1 for control in controls) << target
        return key

    coin, start = 1 << qubits - 1, gates(0)
    shift, walker = gates(1)[len(start) + 1 :], {moved(0, start): 1}
    for _ in range(8):
        earlier, walker = walker, Counter()
        for key, value in earlier.items():
            walker[moved(key & ~coin, shift)] += value / math.sqrt(2)
            walker[moved(key | coin, shift)] += value / math.sqrt(2) * (-1 if key & coin else 1)
    found = state(sparse.coined_walk(qubits, 8, 3 * qubits))
    assert found == pytest.approx({key: value for key, value in walker.items() if abs(value) > 1e-9})
    assert len(found) in branches


@pytest.mark.parametrize(("base", "modulus"), [(7, 15), (2, 21), (5, 33), (3, 127)])
def test_modular_exponentiation_gives_every_power_and_cleans_up(base, modulus):
    expected = {pow(base, exponent, modulus) << 6 | exponent: 1 / 8 for exponent in range(64)}
    assert state(modular.modular_exponentiation(base, modulus, 6)) == pytest.approx(expected)


def test_order_finding_gives_fractions_of_the_order():
    counts, found = run(modular.order_finding(2, 21), shots=300).counts, Counter()
    for key, shots in counts.items():
        fraction = Fraction(int(key.replace(" ", ""), 2), 1024)
        if abs(fraction - Fraction(sixths := round(6 * fraction), 6)) < Fraction(1, 1024):
            found[sixths] += shots
    assert found.keys() == set(range(6))
    assert found.total() > 0.85 * 300
