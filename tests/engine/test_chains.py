"""Chains agree with the reference, and drop no more than they say."""

import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from sparqsim_cli.engine.algebra import Algebra
from sparqsim_cli.errors import OptionError
from support import reference
from support.circuits import (
    Circuit,
    H,
    X,
    add_routed_gates,
    brickwork,
    on,
    phase,
    random_circuit,
    random_dynamic_circuit,
    ry,
)
from support.engine import (
    LEVELS,
    THREADS,
    assert_matches_reference,
    assert_sampled_from,
    engine_state,
    run,
    scattered_places,
)

each_candidate = pytest.mark.parametrize("candidate", ["chains", "lifted chains"])
own_kernels_and_lapack = pytest.mark.parametrize("tuning", ["default", "all_thresholds_passed"])


@each_candidate
@own_kernels_and_lapack
@pytest.mark.parametrize("level", LEVELS)
def test_random_circuits(level, tuning, candidate):
    setup = {"level": level, "tuning": tuning, "candidate": candidate}
    for seed in range(12):
        qubits = 3 + seed % 7
        assert_matches_reference(random_circuit(seed, qubits, 80, mixing=0.5), **setup)
        routed = add_routed_gates(Circuit(qubits).layer(ry(0.7), range(qubits)), random.Random(seed), 30, 0.4)
        assert_matches_reference(routed, scattered_places(seed, qubits, 130), 130, **setup)


@each_candidate
@own_kernels_and_lapack
def test_measurements_resets_and_conditions(tuning, candidate):
    for seed in range(8):
        program = random_dynamic_circuit(seed, 6).program()
        counts = run(program, candidate=candidate, tuning=tuning, shots=10**9, threads=1 + seed % 2).counts
        assert_sampled_from(counts, reference.distribution(program))


@each_candidate
@pytest.mark.parametrize("angle", [10.0**-power for power in range(3, 15)])
def test_a_weak_entangler_keeps_queries_right(angle, candidate):
    circuit = Circuit(7).layer(H, range(7))
    for _ in range(20):
        for qubit in range(7):
            circuit.gate(phase(angle), qubit, on((qubit + 3) % 7)).gate(ry(angle), qubit, on((qubit + 1) % 7))
    expected = reference.final_state(circuit.layer(H, range(7)).program())
    np.testing.assert_allclose(engine_state(circuit, candidate=candidate), expected, rtol=0, atol=1e-9)


@own_kernels_and_lapack
@pytest.mark.parametrize("tolerance", [1e-6, 1e-3, 0.1])
def test_the_discarded_weight_tells_the_loss_of_fidelity(tolerance, tuning):
    circuit = Circuit(12).layer(H, range(12))
    for _ in range(12):
        for qubit in range(11):
            circuit.gate(phase(0.5), qubit + 1, on(qubit))
        circuit.layer(ry(0.3), range(12))
    result = run(circuit.program(), method="chain", tolerance=tolerance, tuning=tuning, top=1 << 12)
    exact = reference.final_state(circuit.program())
    overlap = sum(exact[int(bits, 2)].conjugate() * amplitude for bits, amplitude in result.top)
    assert 1e-12 < result.discarded_weight <= tolerance
    assert 0.2 < (1 - abs(overlap) ** 2) / result.discarded_weight < 5
    assert "approximate" in result.notices[0].message


def test_a_chain_is_exact_by_default_and_only_a_chain_reports_a_weight():
    program = brickwork(60, 4).program()
    assert run(program, method="chain", shots=10**3).discarded_weight <= 1e-12
    assert run(program, method="chain", shots=0, marginals=True).discarded_weight <= 1e-20
    assert run(brickwork(6, 4).program(), method="auto", tolerance=0.1).discarded_weight is None


@pytest.mark.parametrize("method", ["sparse", "dense"])
def test_a_method_with_no_chain_refuses_a_tolerance(method):
    with pytest.raises(OptionError, match="--tolerance"):
        run(brickwork(6, 4).program(), method=method, tolerance=0.1)


def test_sites_follow_the_gates_and_not_the_qubits_numbers():
    circuit = brickwork(80, 3)
    shuffled = circuit.program(random.Random(1).sample(range(80), 80))
    in_order, lined_up = (
        run(each, candidate="chains").peak_branches for each in (circuit.program(), shuffled)
    )
    assert lined_up == in_order < 80 * 2 * 8 * 8


def test_a_wide_fourier_transform_of_an_entangled_state():
    qubits, circuit = 70, Circuit(70).gate(H, 0).gate(X, 1, on(0))
    for target in reversed(range(qubits)):
        circuit.gate(H, target)
        for control in range(target):
            circuit.gate(phase(math.pi / 2 ** (target - control)), target, on(control))
    result = run(circuit.program(), method="chain", shots=0, expectations=[f"X{q}" for q in range(qubits)])
    # The input is 0 or 3, and turns each qubit by that many of its own steps.
    expected = [(1 + math.cos(3 * math.pi / 2**qubit)) / 2 for qubit in range(qubits)]
    np.testing.assert_allclose(list(result.expectations.values())[1:], expected[1:], rtol=0, atol=1e-9)


@own_kernels_and_lapack
def test_one_seed_gives_one_output_on_any_threads(tuning):
    program = brickwork(30, 8).program()
    setup = {"method": "chain", "shots": 200, "marginals": True, "tuning": tuning}
    results = [run(program, threads=threads, **setup) for threads in THREADS]
    assert len({repr((each.counts, each.marginals, each.discarded_weight)) for each in results}) == 1


@own_kernels_and_lapack
def test_an_outcome_that_a_cut_has_dropped_is_not_drawn(tuning):
    """At some angles a cut takes every branch in which qubit 4 is 1, and its site does not learn of it."""
    for angle in np.linspace(0.015, 0.03, 16):
        circuit = Circuit(5, 1).gate(ry(angle), 4).gate(H, 0).gate(X, 0, on(4)).gate(X, 1, on(2, 3))
        circuit.gate(X, 1, on(0)).gate(X, 2, on(4)).measure(4, 0).gate(X, 4)
        setup = {"method": "chain", "candidate": "chains", "tolerance": 0.1, "tuning": tuning}
        result = run(circuit.program(), shots=10**9, **setup)
        missing = abs(result.counts.get("1", 0) / 10**9 - math.sin(angle / 2) ** 2)
        assert missing < 2 * result.discarded_weight + 3e-6


@own_kernels_and_lapack
def test_a_prefix_whose_branches_a_cut_has_dropped_spoils_no_listing(tuning):
    for angle in np.linspace(6e-5, 1e-4, 21):
        circuit = Circuit(7).gate(ry(angle), 1).gate(X, 2, on(1)).gate(X, 5, on(1)).gate(X, 0, on(5))
        circuit.gate(X, 3, on(0)).gate(H, 6, on(2)).gate(X, 0, on(4)).gate(X, 2, on(5))
        setup = {"method": "chain", "candidate": "chains", "tolerance": 1e-6, "tuning": tuning}
        state = engine_state(circuit, **setup)
        assert abs(np.vdot(state, state) - 1) < 1e-12
        np.testing.assert_allclose(state, reference.final_state(circuit.program()), rtol=0, atol=1e-4)


def test_blas_is_held_to_one_thread_whichever_thread_loads_it():
    def blas_threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    algebra = Algebra()
    algebra.borrow()
    algebra.give_back()
    usual = blas_threads()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(algebra.borrow).result()
        held = blas_threads()
        algebra.give_back()
    assert (held, blas_threads()) == ({1}, usual)


def test_a_phase_on_known_bits_while_a_reset_is_being_guessed():
    circuit = Circuit(4).gate(ry(1), 0).gate(X, 1, on(0)).gate(X, 2, on(1)).gate(X, 2, on(0)).gate(X, 3)
    result = run(circuit.reset(2).gate(phase(math.pi), 3).program(), candidate="chains", amplitudes=["1011"])
    assert result.amplitudes["1011"] == pytest.approx(-math.sin(0.5))


def test_a_chain_with_too_many_branches_to_list_is_stopped_before_it_lists_them():
    circuit = Circuit(30).layer(ry(1.2), range(21))
    for qubit in range(1, 21):
        circuit.gate(ry(0.5), qubit, on(qubit - 1))
    result = run(circuit.program(), method="auto", top=1, explain=True)
    chains = [trial for trial in result.explanation if "chains" in trial.candidate and trial.tries]
    assert (result.candidate, bool(chains)) == ("factors", True)
    assert sum(trial.cost for trial in chains) < 0.005
