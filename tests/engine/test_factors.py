"""`--method auto`: factors that join, fill, thin out and are measured."""

import itertools
import math
import random
from collections import Counter

import pytest

from sparqsim_cli.errors import LimitError
from support import reference
from support.circuits import (
    Circuit,
    H,
    X,
    add_random_gates,
    on,
    phase,
    random_circuit,
    random_dynamic_circuit,
    ry,
)
from support.engine import (
    LEVELS,
    THREADS,
    TUNINGS,
    assert_matches_reference,
    assert_sampled_from,
    run,
    scattered_places,
)


def add_marking_run(circuit, draw, data, spares):
    """Computes into spare qubits, marks a phase or flips a qubit, and uncomputes."""
    marked, *data = draw.sample(data, len(data))
    start = len(circuit.entries)
    for i, spare in enumerate(spares):
        circuit.gate(X, draw.choice(data)).gate(X, spare, on(*draw.sample(data, 2), *spares[:i][-1:]))
    target, matrix = draw.choice([(marked, X), (marked, phase(draw.uniform(-3, 3)))])
    circuit.gate(matrix, target, on(spares[-1])).undo(start, -1)


def changing_circuit(seed, qubits):
    """Two halves that fill apart and then join, a stretch that is undone, and runs that borrow qubits."""
    draw, data = random.Random(seed), list(range(qubits - 3))
    circuit = Circuit(qubits)
    for half in (data[::2], data[1::2]):
        circuit.layer(draw.choice([H, ry(1.0)]), half)
        for a, b in itertools.pairwise(half):
            circuit.gate(draw.choice([X, phase(0.8), ry(0.5)]), b, on(a))
    circuit.gate(phase(1.0), data[0], on(*data[1:]))
    for _ in range(2):
        add_marking_run(circuit, draw, data, list(range(qubits - 3, qubits)))
        circuit.layer(H, data)
    if draw.random() < 0.5:
        circuit.undo()
    return add_random_gates(circuit, draw, draw.choice([0, 10, 40]), draw.choice([0.05, 0.4]))


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("level", LEVELS)
def test_random_circuits(level, tuning, precision):
    for number in range(10):
        seed, active = f"{level} {tuning} {precision} {number}", 8 + number % 6
        circuit = (
            changing_circuit(seed, active) if number % 2 else random_circuit(seed, active, 10 + 8 * number)
        )
        setup = {"level": level, "tuning": tuning, "precision": precision, "threads": THREADS[number % 3]}
        assert_matches_reference(circuit, scattered_places(seed, active, 129), 129, method="auto", **setup)


def test_the_random_circuits_reach_every_kind_of_pass():
    passes = Counter()
    for seed in range(10):
        result = run(
            changing_circuit(seed, 12).program(), method="auto", tuning="all_thresholds_passed", top=1
        )
        passes.update({name: total.gates or total.branches for name, total in result.passes.items()})
    assert all(passes[name] for name in ("small", "dense", "borrow", "merge", "reform", "sliced", "join"))


def test_grover_rounds_do_not_widen_the_vector_by_their_spare_qubits():
    data, spares = list(range(10)), list(range(10, 14))
    circuit = Circuit(15).layer(ry(1.0), [*data, 14]).gate(phase(1.0), 14, on(*data))
    for _ in range(6):
        start = len(circuit.entries)
        circuit.gate(X, spares[0], on(14))  # free to overtake the Hadamards before it
        for i in range(1, 4):
            circuit.gate(X, spares[i], on(spares[i - 1], data[i]))
        circuit.gate(X, 9, on(spares[-1], 0)).undo(start, -1).layer(H, data)
    assert run(circuit.program(), method="auto", top=1).peak_branches == 1 << 11
    assert_matches_reference(circuit, method="auto")


def test_a_full_state_between_long_runs_stays_branches():
    draw, circuit = random.Random(1), Circuit(11).layer(H, range(10))
    circuit.gate(phase(1.0), 0, on(*range(1, 10)))
    for _ in range(8):
        for _ in range(1500):
            target, *controls = draw.sample(range(10), 3)
            circuit.gate(X, 10, on(*controls)).gate(X, target, on(10)).gate(X, 10, on(target))
        circuit.gate(H, 0)
    passes = run(circuit.program(), method="auto", top=1).passes
    assert passes["join"].gates >= 7


@pytest.mark.parametrize("candidate", [None, "factors", "early measurement"])
@pytest.mark.parametrize("tuning", TUNINGS)
def test_random_dynamic_circuits(tuning, candidate):
    for seed in range(30):
        program = random_dynamic_circuit(f"{tuning} {candidate} {seed}", 3 + seed % 6, 14).program()
        setup = {
            "tuning": tuning,
            "candidate": candidate,
            "threads": THREADS[seed % 3],
            "level": LEVELS[seed % len(LEVELS)],
        }
        counts = run(program, method="auto", shots=100_000, seed=seed, **setup).counts
        assert sum(counts.values()) == 100_000
        assert_sampled_from(counts, reference.distribution(program))


@pytest.mark.parametrize("tuning", TUNINGS)
def test_resets_of_borrowed_qubits_that_are_not_always_clean(tuning):
    for seed in range(12):
        draw = random.Random(seed)
        circuit = Circuit(11, 11).layer(ry(1.0), range(7)).gate(phase(1.0), 0, on(*range(1, 7)))
        for _ in range(3):
            add_marking_run(circuit, draw, list(range(7)), [7, 8])
            if draw.random() < 0.5:
                circuit.gate(X, 8, on(*draw.sample(range(7), 3)))
            circuit.reset(7).gate(X, 9).reset(8).gate(X, 10, on(9)).layer(H, draw.sample(range(7), 5))
        for qubit in range(11):
            circuit.measure(qubit, qubit)
        counts = run(circuit.program(), candidate="factors", tuning=tuning, shots=10**6, seed=seed).counts
        assert_sampled_from(counts, reference.distribution(circuit.program()))


@pytest.mark.parametrize("candidate", [None, "factors", "early measurement"])
def test_one_seed_gives_the_same_counts_on_any_threads(candidate):
    circuit = random_dynamic_circuit(3, 11, statements=30, clbits=8)
    setup = {"method": "auto", "shots": 3000, "tuning": "parallel_direct", "candidate": candidate}
    first, *others = (run(circuit.program(), threads=threads, **setup).counts for threads in THREADS)
    assert len(first) > 8
    assert others == [first, first]


def test_a_product_state_is_never_expanded():
    circuit = Circuit(300).layer(ry(0.2), range(0, 300, 2))
    for qubit in range(0, 300, 2):
        circuit.gate(X, qubit + 1, on(qubit))
    asked = {"top": 3, "marginals": True, "amplitudes": ["0" * 298 + "11"], "expectations": ["Z0 X298 X299"]}
    result = run(circuit.program(), method="auto", shots=2000, **asked)
    cosine, sine = math.cos(0.1), math.sin(0.1)
    assert (result.branches, result.peak_branches) == (2**150, 300)
    assert result.marginals == pytest.approx([sine**2] * 300)
    assert [value for _, value in result.top] == pytest.approx([cosine**150] + [cosine**149 * sine] * 2)
    assert list(result.amplitudes.values()) == pytest.approx([cosine**149 * sine])
    assert list(result.expectations.values()) == pytest.approx([math.cos(0.2) * math.sin(0.2)])
    pairs = Counter()
    for key, shots in result.counts.items():
        pairs[key.count("11") if key[::2] == key[1::2] else None] += shots
    binomial = {n: math.comb(150, n) * sine ** (2 * n) * cosine ** (300 - 2 * n) for n in range(151)}
    assert_sampled_from(pairs, binomial)


@pytest.mark.parametrize(("full", "megabytes"), [(0, 1024), (10, 1024), (10, 8)])
def test_a_vector_that_takes_in_qubits_without_filling_turns_back_into_branches(full, megabytes):
    circuit = Circuit(60).layer(ry(1.0), range(full + 1)).gate(phase(1.0), full, on(*range(full)))
    for qubit in range(full + 1, 60):
        circuit.gate(ry(2.5), qubit, on(qubit - 1))
    result = run(circuit.program(), method="auto", top=1, budget=megabytes << 20)
    assert result.branches == (61 - full) << full
    assert result.peak_branches < 2 * max(512, result.branches)


def test_a_control_in_a_basis_state_joins_nothing():
    circuit = Circuit(100).layer(X, range(0, 100, 3))
    for qubit in range(100):
        circuit.gate(H, qubit)
        for later in range(qubit + 1, min(100, qubit + 20)):
            circuit.gate(phase(math.pi / 2 ** (later - qubit)), qubit, on(later))
    result = run(circuit.program(), method="auto", top=1)
    assert (result.branches, result.peak_branches) == (2**100, 200)


def fan_in_circuit(controls):
    """The parity of many qubits in |+> is measured, and decides whether they are turned back."""
    circuit = Circuit(controls + 1, controls + 1).layer(H, range(controls))
    for qubit in range(controls):
        circuit.gate(X, controls, on(qubit))
    circuit.measure(controls, controls).when(on(controls), Circuit(controls).layer(H, range(controls)))
    circuit.when((2 * controls,), Circuit(controls).gate(phase(math.pi), 2).layer(H, range(controls)))
    for qubit in range(controls):
        circuit.measure(qubit, qubit)
    return circuit


def test_pending_hadamards_keep_a_wide_parity_small():
    program = fan_in_circuit(7).program()
    assert_sampled_from(run(program, method="auto", shots=10**5).counts, reference.distribution(program))
    result = run(fan_in_circuit(300).program(), method="auto", shots=1000)
    assert len(result.counts) == 4
    assert result.peak_branches <= 64


@pytest.mark.parametrize("tuning", TUNINGS)
def test_circuits_of_hadamards_and_fans_of_flips(tuning):
    for seed in range(40):
        draw, circuit = random.Random(seed), Circuit(9).layer(X, [1, 4]).layer(H, range(8))
        for _ in range(3):
            target, *controls = draw.sample(range(9), draw.randint(5, 9))
            for control in controls:
                circuit.gate(X, target, on(control))
            add_random_gates(circuit.layer(H, draw.sample(range(9), 4)), draw, 2, 0.3)
        assert_matches_reference(circuit, method="auto", tuning=tuning)


def test_a_factor_that_cannot_fit_says_what_it_needs():
    circuit = Circuit(30).layer(ry(1.0), range(30)).gate(phase(1.0), 0, on(*range(1, 30))).layer(H, range(30))
    with pytest.raises(LimitError, match=r"entangled qubits need .*all 30 qubits takes 16 GiB"):
        run(circuit.program(), method="auto", budget=10 << 20, top=1)
