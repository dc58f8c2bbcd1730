"""Under noise, every candidate agrees with a slow density matrix."""

import functools
import random
from collections import Counter

import numpy as np
import pytest

from sparqsim_cli.engine import Meter
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.simulate import METHODS
from sparqsim_cli.simulate.job import Goal
from support import mixed
from support.circuits import (
    Circuit,
    H,
    X,
    add_near_cliffords,
    add_random_gates,
    in_segments,
    on,
    random_dynamic_circuit,
    ry,
)
from support.engine import CANDIDATES, LEVELS, TUNINGS, assert_sampled_from, make_job, run, scattered_places
from support.mixed import damping_operators, depolarising, kraus, with_noise

NOISY_CANDIDATES = [name for name in CANDIDATES if name != "light cones"]


def noisy_circuit(seed, statements=8, channels=6, only_paulis=False):
    draw = random.Random(seed)
    add_gates = add_near_cliffords if only_paulis else add_random_gates
    circuit = random_dynamic_circuit(seed, 3 + seed % 3, statements, 3, add_gates)
    del circuit.entries[: draw.randrange(circuit.qubits + 1)]
    return with_noise(circuit, draw, channels, only_paulis)


@functools.cache
def counts_case(seed, only_paulis):
    program = noisy_circuit(seed, only_paulis=only_paulis).program()
    if seed % 4 == 3:
        parts = [noisy_circuit(seed + 300 * part, 3, 3, only_paulis) for part in range(2)]
        program = in_segments(parts[0].qubits, (parts[0], [seed % 3]), (parts[1], []))
    return program, mixed.distribution(program)


def setup_for(seed):
    return {"seed": seed, "tuning": list(TUNINGS)[seed % 4], "level": LEVELS[seed % len(LEVELS)]}


@pytest.mark.parametrize("name", NOISY_CANDIDATES)
def test_counts(name):
    for seed in range(40):
        program, expected = counts_case(seed, "frame" in name or seed >= 32)
        result = run(program, candidate=name, shots=20_000, threads=1 + seed % 2, **setup_for(seed))
        assert sum(result.counts.values()) == 20_000
        assert_sampled_from(result.counts, expected)


@pytest.mark.parametrize("name", ["factors", "branches", "vector", "chains", "density matrix"])
def test_rare_errors_have_their_exact_weight(name):
    for seed in range(20):
        program = noisy_circuit(seed, statements=4, channels=2).program()
        result = run(program, candidate=name, shots=10**13, **setup_for(seed))
        assert_sampled_from(result.counts, mixed.distribution(program))


@pytest.mark.parametrize("name", ["factors", "vector", "density matrix"])
def test_single_precision(name):
    for seed in range(15):
        program, expected = counts_case(seed, False)
        result = run(program, candidate=name, shots=5000, precision="single", tuning="all_thresholds_passed")
        assert_sampled_from(result.counts, expected)


@pytest.mark.parametrize("method", METHODS)
def test_queries_describe_the_mixed_state(method):
    for seed in range(20):
        draw, circuit = random.Random(seed), noisy_circuit(seed, 4, 4, method == "clifford")
        program = circuit.layer(ry(0.4), range(circuit.qubits)).program()
        matrix, qubits = sum(mixed.final_parts(program).values()), range(circuit.qubits)
        products = {"".join(draw.choices("IXYZ", k=len(qubits))) for _ in range(6)}
        asked = {" ".join(f"{letter}{q}" for q, letter in enumerate(each)): each for each in sorted(products)}
        result = run(
            program, method=method, shots=2000, expectations=list(asked), marginals=True, **setup_for(seed)
        )
        found = [*result.expectations.values(), *result.marginals]
        expected = [mixed.expectation(matrix, letters) for letters in asked.values()]
        expected += [np.diag(matrix).real @ (np.arange(len(matrix)) >> qubit & 1) for qubit in qubits]
        if errors := result.standard_errors:
            assert method in ("sparse", "dense", "chain", "clifford")
            spreads = np.array([*errors["expectations"].values(), *errors["marginals"]])
            assert np.all(np.abs(np.subtract(found, expected)) <= 6 * spreads)
            assert spreads.max() <= 1.01 * 2000**-0.5
            assert "estimates from 2,000 trajectories" in result.notices[0].message
        else:
            assert method in ("auto", "density", "clifford")
            np.testing.assert_allclose(found, expected, rtol=0, atol=3e-9)
            assert not result.notices


@pytest.mark.parametrize("name", ["factors", "vector", "chains", "frame", "density matrix"])
def test_threads_and_replays_change_nothing(name):
    for seed in range(16):
        program, _ = counts_case(seed, name == "frame")
        setup = {"candidate": name, "shots": 500, "tuning": "all_thresholds_passed"}
        plain = run(program, **setup).counts
        assert run(program, threads=3, **setup).counts == plain
        assert run(program, changes={"waiting_states": 0}, **setup).counts == plain


@pytest.mark.parametrize("name", ["factors", "branches", "chains", "frame", "density matrix"])
def test_tight_budgets(name):
    outcomes = Counter()
    for seed in range(8):
        (program, expected), low, high = counts_case(seed, name == "frame"), 8.0, 22.0
        for _ in range(8):
            power = (low + high) / 2
            try:
                result = run(program, candidate=name, shots=2000, budget=int(2**power), threads=1 + seed % 2)
            except LimitError:
                low = power
                outcomes["refused"] += 1
            else:
                assert sum(result.counts.values()) == 2000
                assert_sampled_from(result.counts, expected)
                high = power
                outcomes["answered"] += 1
    assert outcomes["refused"] >= 8 <= outcomes["answered"]


@pytest.mark.parametrize("method", ["auto", "sparse", "dense", "chain"])
def test_long_damping_does_not_underflow(method):
    """A shot's weight, were it never restored, would fall to about exp(-2000)."""
    circuit, channel = Circuit(2, 2).gate(H, 1), kraus(damping_operators(0.5))
    for _ in range(3000):
        circuit.gate(X, 0).gate(ry(0.3), 0, on(1)).channel(channel, 0)
    program = circuit.gate(X, 0).measure(0, 0).measure(1, 1).program()
    assert_sampled_from(run(program, method=method, shots=40).counts, mixed.distribution(program))


def test_shots_with_the_same_errors_share_a_path():
    circuit, channel = Circuit(12, 12).layer(ry(1), range(12)), depolarising(1e-3)
    for qubit in range(11):
        circuit.gate(X, qubit + 1, on(qubit)).channel(channel, qubit)
    for qubit in range(12):
        circuit.measure(qubit, qubit).misread(qubit, 0.1, 0.2)
    assert 33 <= run(circuit.program(), candidate="factors", shots=100_000).passes["sample"].passes < 60


def test_a_frame_takes_only_pauli_noise():
    program = Circuit(20).layer(H, range(20)).channel(kraus(damping_operators(0.1)), 0).program()
    with pytest.raises(OptionError, match="mixture of Pauli gates"):
        run(program, method="clifford")
    assert run(program, method="auto").candidate == "factors"


@pytest.mark.parametrize("asked", [{"top": 1}, {"amplitudes": ["0"]}, {"keep": "branches"}, {"shots": 0}])
def test_a_mixed_state_has_no_amplitudes(asked):
    with pytest.raises(OptionError, match="under noise the state is mixed"):
        run(Circuit(1).channel(depolarising(0.1), 0).program(), method="auto", **asked)


def test_a_density_matrix_that_cannot_fit_is_refused_with_its_size():
    with pytest.raises(LimitError, match="a density matrix of 20 qubits takes 16 TiB"):
        run(Circuit(30).layer(H, range(20)).program(), method="density")


def test_a_density_matrix_leaves_idle_qubits_out():
    for seed in range(10):
        circuit = noisy_circuit(seed).measure(0, 2)
        places = scattered_places(seed, circuit.qubits + 1, 130)
        idle = places.pop()
        asked = {"method": "density", "shots": 20_000, "marginals": True}
        narrow = run(circuit.program(), expectations=["Y0"], **asked)
        products = [f"Y{places[0]} Z{idle}", f"Y{places[0]} X{idle}"]
        wide = run(circuit.program(places, 130), expectations=products, **asked)
        assert_sampled_from(wide.counts, mixed.distribution(circuit.program()))
        assert [wide.marginals[place] for place in (*places, idle)] == pytest.approx(
            [*narrow.marginals, 0], abs=1e-8
        )
        assert list(wide.expectations.values()) == pytest.approx([narrow.expectations["Y0"], 0], abs=1e-8)

        run(Circuit(20).gate(H, 0).program(), method="density")


DEPHASING = [np.diag([1, 0]), np.diag([0, 1])]


def with_chance(chance):
    return ry(2 * np.arcsin(np.sqrt(chance)))


@pytest.mark.parametrize("method", ["auto", "chain"])
@pytest.mark.parametrize(("chance", "tolerance"), [(0.03, 0.01), (0.5, 0.2), (0.5, 0.5)])
def test_a_tolerance_drops_no_operator(method, chance, tolerance):
    circuit = Circuit(12, 1).gate(with_chance(chance), 0).channel(kraus(DEPHASING), 0).measure(0, 0)
    result = run(circuit.program(), method=method, shots=10_000, tolerance=tolerance)
    assert_sampled_from(result.counts, {"0": 1 - chance, "1": chance})


@pytest.mark.parametrize("name", ["factors", "branches", "vector"])
@pytest.mark.parametrize(
    ("chance", "precision", "shots"), [(3e-13, "double", 10**15), (2e-6, "single", 10**9)]
)
@pytest.mark.parametrize("qubits", [1, 2])
def test_an_operator_that_the_state_makes_rare_has_its_weight(name, chance, precision, shots, qubits):
    ground = np.diag([1] + [0] * (2**qubits - 1))
    circuit = Circuit(2, 1).gate(with_chance(chance), 0).gate(X, 1, on(0))
    circuit.channel(kraus([ground, np.eye(2**qubits) - ground]), *range(qubits)).measure(0, 0)
    result = run(circuit.program(), candidate=name, shots=shots, precision=precision)
    assert_sampled_from(result.counts, {"0": 1 - chance, "1": chance})


@pytest.mark.parametrize(("chance", "precision"), [(3e-15, "double"), (3e-13, "double"), (3e-7, "single")])
def test_a_density_matrix_survives_an_outcome_as_rare_as_its_rounding(chance, precision):
    for seed in range(6):
        circuit = add_random_gates(Circuit(3, 1), random.Random(seed), 60, 0.6).undo()
        circuit.gate(with_chance(chance), 0).measure(0, 0).gate(H, 0).channel(depolarising(0.1), 0).gate(H, 0)
        result = run(circuit.program(), method="density", precision=precision, shots=0, expectations=["Z0"])
        assert result.expectations["Z0"] == pytest.approx(0.9, abs=1e-9 if precision == "double" else 1e-4)


def test_readout_errors_cost_by_the_outcomes_and_not_by_their_pairs():
    circuit = Circuit(10, 10).layer(ry(1.3), range(10))
    for qubit in range(10):
        circuit.measure(qubit, qubit).misread(qubit, 0.1, 0.2)
    result = run(circuit.program(), method="dense", shots=10**12, explain=True)
    one = 0.1 + 0.7 * np.sin(0.65) ** 2
    chances = {
        f"{key:010b}": one ** key.bit_count() * (1 - one) ** (10 - key.bit_count()) for key in range(1024)
    }
    assert_sampled_from(result.counts, chances)
    assert result.explanation[0].cost < 0.01


def test_a_pause_on_threads_counts_no_shot_twice():
    """The chooser stops the threads at its checkpoints, while some are sampling their paths."""
    program = noisy_circuit(2, 25, 25, only_paulis=True).program()

    class Frequent(Meter):
        limit = 0

        def review(self, usage):
            self.limit = usage.projected + 100_000

    for seed in range(10):
        job = make_job(program, Goal(2000, range(3)), threads=3, seed=seed)
        assert sum(CANDIDATES["frame"].run(job, Frequent()).tally.values()) == 2000
