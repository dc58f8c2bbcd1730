"""States that are shared among ranks, against the reference and against one process."""

import numpy as np
import pytest

from sparqsim_cli.errors import LimitError
from sparqsim_cli.simulate import Options, simulate
from support import reference
from support.circuits import (
    Circuit,
    H,
    X,
    on,
    random_circuit,
    random_dynamic_circuit,
    ry,
)
from support.engine import LEVELS, assert_sampled_from, run, scattered_places
from support.ranks import assert_shared_matches_reference, exchanges, on_ranks, run_shared, settings_for


@pytest.mark.parametrize(("ranks", "share"), [(2, 0), (2, 40), (3, 3), (5, 0)])
def test_random_circuits(ranks, share):
    """The lowest threshold leaves many shares empty."""
    exchanged = 0
    for seed in range(6):
        circuit = random_circuit(f"{ranks} {share} {seed}", 5 + seed, 90, mixing=(0.1, 0.5)[seed % 2])
        qubits = (circuit.qubits, 65, 130)[seed % 3]
        tuning = ("default", "all_thresholds_passed")[seed // 3]
        places = scattered_places(seed, circuit.qubits, qubits)
        setup = {"share": share, "tuning": tuning, "level": LEVELS[seed % len(LEVELS)]}
        exchanged += exchanges(assert_shared_matches_reference(circuit, ranks, places, qubits, **setup))
    assert exchanged


@pytest.mark.parametrize(("ranks", "share"), [(2, 0), (3, 4)])
def test_random_dynamic_circuits(ranks, share):
    """With the higher threshold, states become whole again as they are measured."""
    for seed in range(5):
        circuit = random_dynamic_circuit(f"{ranks} {share} {seed}", 4 + seed % 3, statements=12)
        program = circuit.program(scattered_places(seed, circuit.qubits, 65), 65)
        counts = run_shared(program, ranks, {"share": share}, shots=100_000, seed=seed)[0].counts
        assert sum(counts.values()) == 100_000
        assert_sampled_from(counts, reference.distribution(circuit.program()))


@pytest.mark.parametrize("ranks", [2, 3])
def test_queries_equal_those_of_one_process(ranks):
    program = random_circuit(4, 11, 150).program()
    asked = {
        "top": 7,
        "marginals": True,
        "amplitudes": [f"{key:011b}" for key in range(0, 2048, 97)],
        "expectations": ["Z0", "Z1 Z7", "X3", "X0 Y5 Z9", " ".join(f"Y{qubit}" for qubit in range(11))],
    }
    alone, shared = run(program, **asked), run_shared(program, ranks, {"share": 10}, **asked)[0]
    assert shared.branches == alone.branches > 1000
    assert shared.marginals == pytest.approx(alone.marginals, abs=1e-13)
    assert shared.amplitudes == pytest.approx(alone.amplitudes, abs=1e-13)
    assert shared.expectations == pytest.approx(alone.expectations, abs=1e-13)
    assert [abs(value) for _, value in shared.top] == pytest.approx([abs(value) for _, value in alone.top])


@pytest.mark.parametrize("ranks", [2, 5])
def test_expectations_when_some_shares_are_empty(ranks):
    program = Circuit(70).gate(ry(1.0), 0).gate(X, 69, on(0)).gate(X, 3, on(0)).program()
    asked = ["X0 X3 X69", "Y0 X3 Y69", "Z3", "X0", "X5", "Z0 Z69"]
    shared = run_shared(program, ranks, {"share": 0}, expectations=asked)[0]
    sine, cosine = np.sin(1.0), np.cos(1.0)
    assert list(shared.expectations.values()) == pytest.approx([sine, -sine, cosine, 0, 0, 1])


def test_ties_among_the_heaviest_branches_go_to_the_same_keys():
    program = Circuit(10).layer(H, range(10)).program()
    assert run_shared(program, 3, {"share": 1}, top=5)[0].top == run(program, top=5).top


def test_a_reset_that_finds_one_on_a_single_rank_stops_them_all():
    circuit = Circuit(13, 1).layer(H, range(12))
    for _ in range(20):
        circuit.gate(X, 12, on(3)).gate(X, 12, on(3)).reset(12)
    circuit.gate(X, 12, on(*range(12))).reset(12).gate(X, 12, on(*range(12))).measure(12, 0)
    counts = run_shared(circuit.program(), 3, {"share": 10}, shots=10**7)[0].counts
    assert_sampled_from(counts, {"0": 1 - 2**-12, "1": 2**-12})


@pytest.mark.parametrize("share", [0, 20])
def test_any_budget_on_one_rank_gives_the_same_result_or_one_limit_error(share):
    program = random_dynamic_circuit(5, 7, statements=8).program()
    asked = {
        "shots": 4,
        "seed": 1,
        "top": 3,
        "marginals": True,
        "expectations": ["X1 Z2"],
        "method": "sparse",
    }
    expected, finished = run_shared(program, 2, {"share": share}, **asked)[0], []
    budgets = [int(1.15**power) for power in range(55, 100)]
    for budget in budgets:

        def work(job, _link, budget=budget):
            settings = settings_for(job, share, budget=budget if job.ranks.own else 1 << 32)
            result = simulate(program, Options(**asked), None, settings)
            job.ranks.pool(None)
            return result

        first, second = on_ranks(2, work)
        if first.exception():
            assert isinstance(first.exception(), LimitError)
            assert str(first.exception()) == str(second.exception())
            continue
        for result in (first.result(), second.result()):
            assert (result.counts, result.top) == (expected.counts, expected.top)
        finished.append(budget)
    assert 5 < len(finished) < len(budgets) - 5
