"""Measurements, resets and conditions against exact distributions."""

import math
import statistics

import pytest

from support import reference
from support.circuits import Circuit, H, X, in_segments, on, random_circuit, random_dynamic_circuit, ry
from support.engine import LEVELS, THREADS, TUNINGS, assert_sampled_from, run, scattered_places


@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("level", LEVELS)
def test_random_dynamic_circuits(level, tuning):
    for seed in range(25):
        circuit = random_dynamic_circuit(f"{level} {tuning} {seed}", 3 + seed % 4)
        program = circuit.program(scattered_places(seed, circuit.qubits, 65), 65)
        counts = run(program, level=level, tuning=tuning, shots=100_000, seed=seed).counts
        assert sum(counts.values()) == 100_000
        assert_sampled_from(counts, reference.distribution(circuit.program()))


@pytest.mark.parametrize("tuning", TUNINGS)
def test_one_seed_gives_the_same_digits_on_any_threads(tuning):
    circuit = random_dynamic_circuit(3, 16, statements=8)
    circuit.entries[:0] = random_circuit(1, 16, 60).entries
    setup = {"shots": 40, "marginals": True, "top": 5, "expectations": ["X0 Y3 Z9"], "tuning": tuning}
    results = [run(circuit.program(), threads=threads, **setup) for threads in THREADS]
    assert results[0].peak_branches > 30_000
    assert len({repr((r.counts, r.marginals, r.top, r.expectations)) for r in results}) == 1


def test_sampling_a_state_of_many_pages():
    circuit = Circuit(13).layer(ry(1.2), range(13)).gate(X, 12, on(0, 5))
    weights = abs(reference.final_state(circuit.program())) ** 2
    counts = run(circuit.program(), shots=10**7, threads=2).counts
    assert_sampled_from(counts, {f"{key:013b}": weight for key, weight in enumerate(weights)})


@pytest.mark.parametrize("shots", [20, 1000, 10**15])
def test_counts_vary_between_seeds_as_a_binomial_does(shots):
    program, p = Circuit(1).gate(ry(1), 0).program(), math.sin(0.5) ** 2
    ones = [run(program, shots=shots, seed=seed).counts.get("1", 0) for seed in range(600)]
    scores = [(count - shots * p) / math.sqrt(shots * p * (1 - p)) for count in ones]
    assert abs(statistics.mean(scores)) < 0.17
    assert statistics.stdev(scores) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("tuning", TUNINGS)
def test_a_reset_that_finds_one_in_a_single_branch_of_a_long_run(tuning):
    circuit = Circuit(13, 1).layer(H, range(12))
    for _ in range(20):
        circuit.gate(X, 12, on(3)).gate(X, 12, on(3)).reset(12)
    circuit.gate(X, 12, on(*range(12))).reset(12).gate(X, 12, on(*range(12))).measure(12, 0)
    counts = run(circuit.program(), shots=10**7, tuning=tuning, threads=2).counts
    assert_sampled_from(counts, {"0": 1 - 2**-12, "1": 2**-12})
    assert run(circuit.program(), tuning=tuning).branches == 4095


def test_all_shots_share_one_simulation():
    circuit = Circuit(10, 10).layer(H, range(10))
    for qubit in range(10):
        circuit.measure(qubit, qubit)
    passes = run(circuit.program(), shots=5000).passes
    assert passes["sample"].passes == 1
    assert "measure" not in passes


@pytest.mark.parametrize("method", ["sparse", "dense", "auto"])
def test_measurements_carry_over_between_blocks(method):
    for seed in range(40):
        parts = [
            (random_dynamic_circuit(f"{seed} {i}", 4, 3), [(seed + i) % 4][: seed % 2]) for i in range(3)
        ]
        for circuit, _ in parts[1:]:
            del circuit.entries[: 1 + seed % 4]
        program = in_segments(4, *parts)
        assert_sampled_from(
            run(program, method=method, shots=50_000, seed=seed).counts, reference.distribution(program)
        )


def test_a_measurement_that_no_later_block_depends_on_is_final():
    first = Circuit(2, 2).gate(H, 0).measure(0, 0).measure(1, 1)
    result = run(in_segments(2, (first, [1]), (Circuit(2, 2).gate(X, 1), [])), marginals=True)
    assert result.marginals == pytest.approx([0.5, 1])
    assert not result.notices
