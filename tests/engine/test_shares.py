"""States that are shared among ranks, against the reference and against one process."""

import random

import numpy as np
import pytest

from sparqsim_cli.engine import Simulation
from sparqsim_cli.errors import LimitError
from sparqsim_cli.simulate import Options, simulate
from support import reference
from support.circuits import (
    Circuit,
    H,
    X,
    add_random_gates,
    on,
    random_circuit,
    random_dynamic_circuit,
    ry,
)
from support.engine import LEVELS, assert_sampled_from, run, scattered_places
from support.ranks import on_ranks, run_shared, settings_for

MIB = 1 << 20


def assert_shared_matches_reference(circuit, ranks, places=None, qubits=None, **setup):
    places = places or range(circuit.qubits)
    result = run_shared(circuit.program(places, qubits), ranks, setup, top=1 << circuit.qubits)[0]
    state = np.zeros(1 << circuit.qubits, complex)
    for bits, amplitude in result.top:
        state[int("".join(bits[-1 - place] for place in reversed(places)), 2)] = amplitude
    assert np.count_nonzero(state) == result.branches, "a key is stored twice"
    np.testing.assert_allclose(state, reference.final_state(circuit.program()), rtol=0, atol=1e-11)
    return result


def exchanges(result):
    return result.passes["exchange"].passes if "exchange" in result.passes else 0


def chained(circuit, qubits):
    for qubit in qubits:
        circuit.gate(X, qubit, on(qubits[qubits.index(qubit) - 1]))
    return circuit


def full_circuit(qubits, clbits=0):
    circuit = chained(Circuit(qubits, clbits).layer(ry(1.0), range(qubits)), range(qubits))
    return circuit.layer(ry(0.5), range(qubits))


@pytest.mark.parametrize("share", [0, 3, 40])
@pytest.mark.parametrize("ranks", [2, 3, 5])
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


def test_an_exchange_of_many_rounds_on_several_threads():
    circuit = add_random_gates(full_circuit(15), random.Random(1), 40, mixing=0.5)
    result = assert_shared_matches_reference(circuit, 2, share=500, threads=3, tuning="parallel_direct")
    assert exchanges(result)


@pytest.mark.parametrize("share", [0, 4])
@pytest.mark.parametrize("ranks", [2, 3])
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


@pytest.mark.parametrize("shots", [10**7, 10**15])
def test_sampling_shares_of_many_pages(shots):
    circuit = Circuit(13).layer(ry(1.2), range(13)).gate(X, 12, on(0, 5))
    weights = abs(reference.final_state(circuit.program())) ** 2
    counts = run_shared(circuit.program(), 3, {"share": 100}, shots=shots)[0].counts
    assert sum(counts.values()) == shots
    assert_sampled_from(counts, {f"{key:013b}": weight for key, weight in enumerate(weights)})


def test_a_reset_that_finds_one_on_a_single_rank_stops_them_all():
    circuit = Circuit(13, 1).layer(H, range(12))
    for _ in range(20):
        circuit.gate(X, 12, on(3)).gate(X, 12, on(3)).reset(12)
    circuit.gate(X, 12, on(*range(12))).reset(12).gate(X, 12, on(*range(12))).measure(12, 0)
    counts = run_shared(circuit.program(), 3, {"share": 10}, shots=10**7)[0].counts
    assert_sampled_from(counts, {"0": 1 - 2**-12, "1": 2**-12})


def bytes_sent(circuit, share, **options):
    def work(job, _link):
        simulate(
            circuit.program(), Options(method="sparse", seed=1, **options), None, settings_for(job, share)
        )
        return job.ranks.bytes_sent

    return sum(future.result() for future in on_ranks(2, work))


def test_a_small_state_sends_nothing():
    assert bytes_sent(random_dynamic_circuit(1, 10), None, marginals=True, top=3) == 0


def test_gates_that_do_not_interfere_send_nothing():
    before = bytes_sent(full_circuit(12), 100, shots=1)
    longer = full_circuit(12)
    for qubit in range(300):
        longer.gate(X, qubit % 12, on((qubit + 1) % 12, (qubit + 5) % 12, (qubit + 7) % 12))
    assert bytes_sent(longer, 100, shots=1) == before > 0


def test_mixes_on_fresh_qubits_need_no_exchange():
    circuit = Circuit(14)
    for qubit in range(14):
        circuit.gate(ry(1.0), qubit)
        for other in range(qubit - 2):
            circuit.gate(X, other, on(qubit, other + 1, other + 2))
    assert exchanges(assert_shared_matches_reference(circuit, 2, share=200)) == 0


def test_one_exchange_serves_many_passes():
    circuit = full_circuit(13)
    for _ in range(100):
        chained(circuit.layer(ry(0.3), range(5)), range(5))
    result = assert_shared_matches_reference(circuit, 2, share=500)
    assert result.passes["join"].passes > 10
    assert exchanges(result) <= 3


def lopsided_circuit():
    """Once it is spread, a single one of its branches grows, on qubits that need no exchange."""
    circuit = Circuit(27).layer(H, range(11))
    for qubit in range(11, 27):
        circuit.gate(ry(1.0), qubit, on(*range(11)))
    return circuit


def copies_circuit():
    """The keys differ only in high bits, and each bit has two copies."""
    circuit = Circuit(128).layer(H, range(112, 128))
    for qubit in range(112, 128):
        circuit.gate(X, qubit - 64, on(qubit)).gate(X, qubit - 16, on(qubit))
    return circuit.gate(ry(1.0), 0, on(48, 49, 96))


def share_sizes(circuit, ranks):
    """As the branches that one more gate passes over."""

    def work(job, _link):
        with Simulation(settings_for(job, 300), circuit.qubits, 1, 1) as simulation:
            passed = []
            for block in (circuit.block(), Circuit(1).gate(X, 0).block()):
                simulation.enter(block)
                simulation.advance()
                direct = simulation.report().passes.get("direct")
                passed.append(direct.branches if direct else 0)
            return passed[1] - passed[0]

    return [future.result() for future in on_ranks(ranks, work)]


@pytest.mark.parametrize("circuit", [full_circuit(16), lopsided_circuit(), copies_circuit()])
@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_shares_of_structured_states_are_even(circuit, ranks):
    sizes = share_sizes(circuit, ranks)
    assert sum(sizes) == run(circuit.program()).branches
    assert max(sizes) <= 1.25 * sum(sizes) / ranks


def test_ranks_hold_what_one_process_cannot_and_keep_their_rounds_small():
    program, budget = full_circuit(19).program(), 8 * MIB
    with pytest.raises(LimitError):
        run(program, budget=budget)

    def work(job, link):
        settings = settings_for(job, tuning="parallel_direct", budget=budget)
        return simulate(
            program, Options(method="sparse", seed=1), None, settings
        ).branches, link.largest_round

    for future in on_ranks(4, work):
        branches, largest_round = future.result()
        assert branches == 1 << 19
        assert 0 < largest_round <= budget / 16


def run_all_shots(circuit, budgets):
    def work(job, _link):
        settings = settings_for(job, 100, budget=budgets[job.ranks.own])
        with Simulation(settings, circuit.qubits, 200, 1, shown=range(circuit.clbits)) as simulation:
            simulation.enter(circuit.block())
            simulation.advance()
            simulation.sample()
            simulation.finish()
            return simulation.tally(), simulation.report()

    return [future.result() for future in on_ranks(len(budgets), work)]


def test_all_ranks_replay_when_the_waiting_paths_do_not_fit_on_one():
    circuit = full_circuit(17, 4)
    for turn in range(4):
        circuit.measure(0, turn).gate(H, 0).gate(X, 0, on(turn + 1, 9))
    tally, roomy = run_all_shots(circuit, [1 << 32] * 2)[1]
    for tight_tally, tight in run_all_shots(circuit, [1 << 32, roomy.peak_bytes * 6 // 10]):
        assert roomy.replays == 0 < tight.replays
        assert tight_tally == tally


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
    budgets = [int(1.1**power) for power in range(70, 150)]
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
