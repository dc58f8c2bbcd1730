"""Each kind of goal on a seeded random program, with a check of its answers against the reference."""

import random
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sparqsim_cli.engine import Products
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.job import Average, Goal
from support import reference
from support.circuits import (
    Circuit,
    add_random_gates,
    add_routed_gates,
    in_segments,
    random_dynamic_circuit,
    ry,
)
from support.engine import assert_sampled_from

ERROR = 1e-10
AVERAGED_SHOTS = 2**63  # which leaves a standard error of 3.3e-10


class Case(NamedTuple):
    program: Program
    goal: Goal
    check: Callable


def _parts(draw, qubits):
    """The circuits of a program's blocks: gates alone, or measurements, resets and conditions too."""
    add_gates, shape = draw.choice([add_random_gates, add_routed_gates]), draw.randrange(4)
    if shape < 2:
        circuit = Circuit(qubits, 4).reset(0).layer(ry(0.9), draw.sample(range(qubits), qubits - shape))
        return [add_gates(circuit, draw, draw.choice([3, 10, 30, 60]), 0.3)]
    blocks = 1 if shape == 2 else draw.randint(2, 3)
    parts = [random_dynamic_circuit(draw.random(), qubits, 12 // blocks, 4, add_gates) for _ in range(blocks)]
    for part in parts[1:]:
        del part.entries[: draw.randint(1, qubits)]
    return parts


def _join(draw, parts):
    reads = [draw.sample(range(4), draw.randrange(3)) for _ in parts[1:]]
    return in_segments(parts[0].qubits, *zip(parts, [*reads, []], strict=True))


def _measure_some(draw, circuit):
    for _ in range(draw.randrange(5)):
        circuit.measure(draw.randrange(circuit.qubits), draw.randrange(circuit.clbits))


def _program_and_ends(draw, qubits):
    """The ends are the paths' unnormalised states before the final measurements."""
    parts = _parts(draw, qubits)
    parts[-1].layer(ry(0.4), range(qubits))  # so that no earlier measurement is final
    ends = [state for state, _ in reference.path_ends(_join(draw, parts))]
    _measure_some(draw, parts[-1])
    return _join(draw, parts), ends


def random_products(draw, qubits, count):
    supports = (draw.sample(range(qubits), draw.choice([0, 1, 1, 2, 2, 3])) for _ in range(count))
    return [{qubit: draw.choice("XYZZ") for qubit in support} for support in supports]


def _assert_of_one_path(found, ends, read):
    error = min(np.abs(np.subtract(found, read(end / np.linalg.norm(end)))).max() for end in ends)
    assert error < ERROR


def _counts(draw, qubits):
    parts = _parts(draw, qubits)
    _measure_some(draw, parts[-1])
    program, shots, expected = _join(draw, parts), draw.choice([50_000, 10**12]), Counter()
    for state, bits in reference.path_ends(program):
        expected[sum(value << clbit for clbit, value in bits.items())] += np.vdot(state, state).real
    return Case(program, Goal(shots, range(4)), lambda answers: _assert_tally(answers, shots, expected))


def _qubit_counts(draw, qubits):
    parts = _parts(draw, qubits)
    program, shots = _join(draw, parts), draw.choice([50_000, 10**12])
    expected = dict(enumerate(sum(abs(state) ** 2 for state, _ in reference.path_ends(program))))
    return Case(program, Goal(shots), lambda answers: _assert_tally(answers, shots, expected))


def _assert_tally(answers, shots, expected):
    assert sum(answers.tally.values()) == shots
    assert_sampled_from(answers.tally, expected)


def _products(draw, qubits):
    program, ends = _program_and_ends(draw, qubits)
    products, shots = random_products(draw, qubits, 4), draw.choice([0, 0, 1000])

    def read(state):
        marginals = [abs(state) ** 2 @ reference.bit(state, qubit) for qubit in range(qubits)]
        return [reference.expectation(state, product) for product in products] + marginals

    def check(answers):
        _assert_of_one_path([*answers.values, *answers.marginals], ends, read)
        if shots:
            _assert_tally(answers, shots, dict(enumerate(sum(abs(end) ** 2 for end in ends))))

    return Case(program, Goal(shots, products=Products(products), marginals=True), check)


def _amplitudes(draw, qubits):
    program, ends = _program_and_ends(draw, qubits)
    keys = [0, *draw.sample(range(1 << qubits), 5)]
    return Case(
        program,
        Goal(keys=keys),
        lambda answers: _assert_of_one_path(answers.amplitudes, ends, lambda state: state[keys]),
    )


def _state(draw, qubits):
    program, ends = _program_and_ends(draw, qubits)

    def check(answers):
        vector = answers.kept["statevector"]
        _assert_of_one_path(vector, ends, lambda state: state)
        assert all(abs(vector[key] - amplitude) < ERROR for key, amplitude in answers.top)
        assert abs(abs(answers.top[0][1]) - abs(vector).max()) < ERROR

    return Case(program, Goal(top=3, keep="statevector"), check)


def average_of(products):
    def fold(paths):
        return sum(np.multiply(path.values, path.shots / AVERAGED_SHOTS) for path in paths)

    return Goal(products=Products(products), average=Average(AVERAGED_SHOTS, fold))


def assert_average(answers, products, ends):
    expected = [sum(reference.expectation(end, product) for end in ends) for product in products]
    np.testing.assert_allclose(answers.average, expected, rtol=0, atol=2e-9)


def _average(draw, qubits):
    program, ends = _program_and_ends(draw, qubits)
    products = random_products(draw, qubits, 4)
    return Case(program, average_of(products), lambda answers: assert_average(answers, products, ends))


GOALS = {
    "counts": _counts,
    "qubit counts": _qubit_counts,
    "products": _products,
    "amplitudes": _amplitudes,
    "state": _state,
    "average": _average,
}


def random_case(goal, seed, qubits):
    return GOALS[goal](random.Random(f"{goal} {seed}"), qubits)
