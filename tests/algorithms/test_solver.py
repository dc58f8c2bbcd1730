import json
import math
import os

import numpy as np
import pytest
from numpy.polynomial.chebyshev import Chebyshev

from sparqsim_cli.algorithms import Walk, solve
from sparqsim_cli.algorithms.filter import filter_order, filter_weights
from support.registers import TunedState, assert_close, every_setup
from support.shared import SHARED, needs_shared
from support.walk import walk_error

LENGTHS = [10, 100, 1000] + [10000] * bool(os.environ.get("SPARQSIM_LONG_TESTS"))
KNOWN = pytest.mark.parametrize(
    "name", [f"{form}_n{size}" for form in ("definite", "general") for size in (4, 8, 16)]
)


def known_case(name):
    folder = SHARED / "qlss"
    rhs = np.loadtxt(path) if (path := folder / f"{name}.rhs.csv").exists() else None
    return (
        np.loadtxt(folder / f"{name}.csv", delimiter=","),
        rhs,
        json.loads((folder / f"{name}.json").read_text()),
    )


def random_system(size, form, is_complex):
    real, imaginary = np.random.default_rng(size).normal(size=(2, size + 1, size))
    *rows, rhs = real + 1j * imaginary * is_complex
    matrix = np.array(rows)
    return (matrix @ matrix.conj().T + np.eye(size) if form == "definite" else matrix - 3 * np.eye(size)), rhs


@needs_shared
@KNOWN
def test_known_walk_errors(name):
    matrix, rhs, answer = known_case(name)
    for steps in LENGTHS:
        walk = Walk(matrix, rhs)
        walk.run(steps)
        assert walk.error() == pytest.approx(answer["walk_error"][str(steps)], abs=1e-9)
    assert (walk.form, walk.kappa) == (answer["form"], pytest.approx(answer["kappa_frobenius"]))


@needs_shared
@KNOWN
def test_known_solutions(name):
    matrix, rhs, answer = known_case(name)
    found = solve(matrix, rhs)
    assert found.error < 1e-6
    assert_close(found.solution, answer["solution"], 1e-6)


@every_setup
@pytest.mark.parametrize("form", ["definite", "general"])
def test_complex_walk_matches_dense_matrices(setup, form):
    matrix, rhs = random_system(4, form, True)
    walk = Walk(matrix, rhs, state=TunedState(**setup))
    walk.run(30)
    assert walk.form == form
    assert walk.error() == pytest.approx(walk_error(matrix, rhs, 30, form == "general"), abs=1e-10)


@pytest.mark.parametrize("size", [1, 2, 3, 5])
@pytest.mark.parametrize("form", ["definite", "general"])
@pytest.mark.parametrize("is_complex", [False, True])
def test_any_size_is_solved(size, form, is_complex):
    matrix, rhs = random_system(size, form, is_complex)
    found, exact = solve(matrix, rhs, epsilon=1e-9), np.linalg.solve(matrix, rhs)
    assert_close(found.solution, exact / np.linalg.norm(exact), 1e-9)
    assert found.error < 1e-9
    assert 1 - found.walk_error**2 <= found.success_probability + 1e-9 <= 1 + 2e-9


def test_the_filter_is_what_makes_a_rough_walk_precise():
    matrix, rhs = random_system(4, "general", False)
    assert solve(matrix, rhs, steps=100, filter=False).error > 1e-4
    assert solve(matrix, rhs, steps=100, epsilon=1e-9).error < 1e-9
    assert solve(matrix, rhs, steps=100, epsilon=1e-9, angle_bits=10).error > 1e-4


def test_a_hermitian_matrix_with_a_negative_eigenvalue_is_general():
    assert Walk([[1, 2], [2, 1]]).form == "general"


def test_filter_weights_are_those_of_the_polynomial():
    kappa, epsilon, phi = 3, 1e-4, np.linspace(0, np.pi, 50)
    order, gap = filter_order(kappa, epsilon), math.asin(1 / (math.sqrt(2) * kappa))
    assert order - 2 < math.acosh(1 / epsilon) / math.acosh(1 / math.cos(gap)) <= order
    series = np.exp(2j * np.outer(phi, np.arange(order + 1) - order // 2)) @ filter_weights(order, epsilon)
    beta = math.cosh(math.acosh(1 / epsilon) / order)
    assert_close(series, epsilon * Chebyshev.basis(order)(beta * np.cos(phi)))


def test_a_long_filter_keeps_its_accuracy():
    kappa, epsilon = 1e4, 1e-12
    weights = filter_weights(filter_order(kappa, epsilon), epsilon)
    response = abs(np.fft.rfft(weights, 1 << 20))
    assert response[0] == pytest.approx(1)
    assert response[math.ceil(2**20 / (math.sqrt(2) * kappa * math.pi)) :].max() < 1.1 * epsilon
