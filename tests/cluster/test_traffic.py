"""Shares of many pages: what is sent, how even they stay, and the memory that they take."""

import random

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
    random_dynamic_circuit,
    ry,
)
from support.engine import assert_sampled_from, run
from support.ranks import assert_shared_matches_reference, exchanges, on_ranks, run_shared, settings_for

MIB = 1 << 20


def chained(circuit, qubits):
    for qubit in qubits:
        circuit.gate(X, qubit, on(qubits[qubits.index(qubit) - 1]))
    return circuit


def full_circuit(qubits, clbits=0):
    circuit = chained(Circuit(qubits, clbits).layer(ry(1.0), range(qubits)), range(qubits))
    return circuit.layer(ry(0.5), range(qubits))


def test_an_exchange_of_many_rounds_on_several_threads():
    circuit = add_random_gates(full_circuit(15), random.Random(1), 40, mixing=0.5)
    result = assert_shared_matches_reference(circuit, 2, share=500, threads=3, tuning="parallel_direct")
    assert exchanges(result)


@pytest.mark.parametrize("shots", [10**7, 10**15])
def test_sampling_shares_of_many_pages(shots):
    circuit = Circuit(13).layer(ry(1.2), range(13)).gate(X, 12, on(0, 5))
    weights = abs(reference.final_state(circuit.program())) ** 2
    counts = run_shared(circuit.program(), 3, {"share": 100}, shots=shots)[0].counts
    assert sum(counts.values()) == shots
    assert_sampled_from(counts, {f"{key:013b}": weight for key, weight in enumerate(weights)})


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
