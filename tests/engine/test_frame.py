"""The Clifford frame agrees with the reference on small circuits of any gates."""

import math
import random

import numpy as np
import pytest

from sparqsim_cli.engine import Products
from sparqsim_cli.errors import LimitError
from sparqsim_cli.program import Kind
from sparqsim_cli.simulate.chooser import force
from sparqsim_cli.simulate.job import Goal
from support import reference
from support.circuits import (
    Circuit,
    H,
    X,
    Y,
    add_near_cliffords,
    add_random_gates,
    add_routed_gates,
    in_segments,
    off,
    on,
    phase,
    rx,
)
from support.engine import CANDIDATES, LEVELS, TUNINGS, assert_sampled_from, make_job, run, scattered_places
from support.goals import assert_average, average_of

T, Z = phase(math.pi / 4), phase(math.pi)
FRAMES = ["frame", "lifted frame"]


def feedback_circuit(seed, qubits, statements=16):
    """Most outcomes stay symbols: they steer Pauli gates, alone or as parities."""
    draw, circuit = random.Random(seed), Circuit(qubits, 5)
    others = draw.choice([0, 0.1, 0.3])
    for _ in range(statements):
        add_near_cliffords(circuit, draw, 3, 0.5, others)
        qubit, bits = draw.randrange(qubits), draw.sample(range(5), 5)
        match draw.randrange(9):
            case 0 | 1 | 2:
                circuit.measure(qubit, bits[0])
            case 3:
                circuit.reset(qubit)
            case 4:
                circuit.store(bits[0], draw.randrange(2), bits[1 : draw.randint(1, 5)])
            case 5 | 6:
                bodies = [Circuit(qubits), Circuit(qubits)]
                for body in draw.choices(bodies, k=draw.randrange(4)):
                    body.gate(draw.choice([X, Y, Z]), draw.randrange(qubits))
                circuit.when(
                    tuple(2 * bit + draw.randrange(2) for bit in bits[: draw.choice([1, 1, 2])]), *bodies
                )
            case 7:
                circuit.when(on(bits[0]), add_near_cliffords(Circuit(qubits), draw, 1, 0.5, others))
    return circuit


def with_final_measurements(circuit):
    for qubit in range(3):
        circuit.measure(qubit, qubit)
    return circuit


def all_products(qubits):
    letters = (np.base_repr(number, 4).zfill(qubits) for number in range(4**qubits))
    return [
        {qubit: " XYZ"[int(digit)] for qubit, digit in enumerate(word) if digit != "0"} for word in letters
    ]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("add_gates", [add_near_cliffords, add_random_gates, add_routed_gates])
def test_every_pauli_product_of_a_state(add_gates, level):
    """The qubits lie at the ends of words, and past the first cache line of a row."""
    products = all_products(4)
    for seed in range(40):
        draw, width = random.Random(seed), [4, 130, 600][seed % 3]
        circuit, places = (
            add_gates(Circuit(4), draw, draw.choice([5, 20, 60]), 0.5),
            scattered_places(seed, 4, width),
        )
        state = reference.final_state(circuit.program())
        asked = Products([{places[qubit]: letter for qubit, letter in each.items()} for each in products])
        job = make_job(
            circuit.program(places, width), Goal(products=asked), tuning=draw.choice(list(TUNINGS))
        )
        job = job._replace(settings=job.settings._replace(level=level))
        found = force(job, CANDIDATES[FRAMES[seed % 4 // 3]]).answers.values
        expected = [reference.expectation(state, product) for product in products]
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("shots", [900, 10**12])
def test_counts_with_feedback(shots, level):
    for seed in range(60):
        program = with_final_measurements(feedback_circuit(seed, 3 + seed % 4)).program()
        setup = {"threads": 1 + seed % 2, "tuning": list(TUNINGS)[seed % 4], "level": level}
        result = run(program, candidate=FRAMES[seed % 5 // 4], shots=shots, seed=seed, **setup)
        assert sum(result.counts.values()) == shots
        assert_sampled_from(result.counts, reference.distribution(program))


def test_single_shots_have_the_right_distribution():
    for seed in range(6):
        program = with_final_measurements(feedback_circuit(seed, 3, 8)).program()
        counts = dict.fromkeys(expected := reference.distribution(program), 0)
        for shot in range(300):
            counts[next(iter(run(program, candidate="frame", seed=shot).counts))] += 1
        assert_sampled_from(counts, expected)


def test_averages_over_outcomes_that_stay_symbols():
    products = all_products(3)
    for seed in range(30):
        program = feedback_circuit(seed, 3).layer(H, range(3)).program()
        answers = force(make_job(program, average_of(products), seed=seed), CANDIDATES["frame"]).answers
        assert_average(answers, products, [state for state, _ in reference.path_ends(program)])


def test_continuations_get_values():
    for seed in range(30):
        first, second, third = (feedback_circuit(f"{seed} {part}", 4, 5) for part in range(3))
        program = in_segments(4, (with_final_measurements(first), [0, 3]), (second, [1]), (third, []))
        result = run(program, candidate=FRAMES[seed % 2], shots=10**9, seed=seed)
        assert_sampled_from(result.counts, reference.distribution(program))


@pytest.mark.parametrize("asked", [{}, {"marginals": True}])
def test_threads_and_replays_change_nothing(asked):
    for seed in range(30):
        program = with_final_measurements(feedback_circuit(seed, 4 + seed % 3)).program()
        setup = {"candidate": "frame", "shots": 3000, "tuning": "all_thresholds_passed", **asked}
        plain, shared = run(program, **setup), run(program, threads=5, **setup)
        replayed = run(program, changes={"waiting_states": 0}, **setup)
        assert plain.counts == shared.counts == replayed.counts
        assert plain.marginals == shared.marginals == replayed.marginals


@pytest.mark.parametrize("shots", [1, 2, 50])
def test_queries_describe_one_of_the_shots(shots):
    circuit = Circuit(41, 40).layer(H, range(40))
    for qubit in range(40):
        circuit.measure(qubit, qubit).gate(X, 40, on(qubit))
    result = run(circuit.program(), candidate="frame", shots=shots, marginals=True)
    assert "".join(f"{chance:g}" for chance in result.marginals[39::-1]) in result.counts
    assert len(result.counts) == shots
    assert "first shot only" in result.notices[0].message


def test_parity_corrections_split_no_path():
    """Teleports a state with a T gate in it along 601 qubits, and corrects it once at the end."""
    circuit = Circuit(601, 603).gate(H, 0).gate(T, 0)
    for start in range(0, 600, 2):
        circuit.gate(H, start + 1).gate(X, start + 2, on(start + 1)).gate(X, start + 1, on(start))
        circuit.gate(H, start).measure(start, start).measure(start + 1, start + 1)
    circuit.store(601, 0, range(1, 600, 2)).when(on(601), Circuit(601).gate(X, 600))
    circuit.store(602, 1, range(0, 600, 2)).when(off(602), Circuit(601).gate(Z, 600))
    circuit.gate(H, 600).measure(600, 600)
    result = run(circuit.program(), candidate="frame", shots=5000)
    assert result.passes["frame"].passes == 1
    ones = sum(shots for key, shots in result.counts.items() if key[2] == "1")
    assert_sampled_from(
        {1: ones, 0: 5000 - ones}, {1: math.sin(math.pi / 8) ** 2, 0: math.cos(math.pi / 8) ** 2}
    )


def test_many_coins_with_few_outcomes_take_any_number_of_shots():
    circuit = Circuit(2, 3)
    for _ in range(2500):
        circuit.gate(H, 0).measure(0, 0).gate(X, 1, on(0))
    result = run(circuit.measure(1, 1).store(2, 0, [0, 1]).program(), candidate="frame", shots=10**15)
    assert_sampled_from(result.counts, dict.fromkeys(["000", "011", "101", "110"], 0.25))


def test_toffoli_gates_on_known_bits_leave_the_core_asleep():
    draw, circuit, bits = random.Random(0), Circuit(50).layer(X, range(25)), [1] * 25 + [0] * 25
    for turn in range(400):
        a, b, target = draw.sample(range(50), 3)
        bits[target] ^= bits[a] & bits[b]
        circuit.decomposed_toffoli(a, b, target) if turn % 2 else circuit.gate(X, target, on(a, b))
    result = run(circuit.program(), candidate="frame", marginals=True)
    assert (result.marginals, result.peak_branches) == (bits, 1)


def test_clifford_gates_in_pieces_leave_the_core_asleep():
    draw, circuit = random.Random(0), Circuit(30).layer(H, range(30))
    for _ in range(300):
        a, b = draw.sample(range(30), 2)
        circuit.gate(rx(math.pi / 2), a, off(b)).gate(rx(-math.pi / 2), a, on(b)).add(Kind.SWAP, a, b)
        circuit.matrix(np.diag([1, 1j, 1j, 1])[[0, 2, 1, 3]], draw.sample(range(30), 2))
        circuit.matrix((np.eye(4) - 1j * np.eye(4)[::-1]) / math.sqrt(2), draw.sample(range(30), 2))
    assert run(circuit.program(), candidate="frame", shots=10).peak_branches == 1


def test_a_run_of_dear_gates_can_be_cancelled_between_two_of_them():
    """Each T gate rewrites half of a large tableau, and a path moves on only after thousands of gates."""
    draw, qubits, fractions = random.Random(0), 6000, set()
    circuit = Circuit(qubits)
    for _ in range(25):
        order = draw.sample(range(qubits), qubits)
        for a, b in zip(order[::2], order[1::2], strict=True):
            circuit.gate(H, a).gate(X, b, on(a))

    def interrupt_where_it_stands_still(report):
        if 0 < report.fraction < 1 and report.fraction in fractions:
            raise KeyboardInterrupt
        fractions.add(report.fraction)

    job = make_job(circuit.layer(T, range(3000)).program(), Goal(marginals=True))
    with pytest.raises(KeyboardInterrupt):
        force(job._replace(on_progress=interrupt_where_it_stands_still), CANDIDATES["frame"])


@pytest.mark.parametrize("changes", [{}, {"waiting_states": 0}])
def test_a_running_parity_takes_room_for_its_latest_value_alone(changes):
    """Qubit 1 and bit 1 add up the same 30,000 coins. Halfway, a test of the sum binds one of them."""
    circuit = Circuit(3, 5)
    for turn in range(30_000):
        circuit.gate(H, 0).measure(0, 0).gate(X, 1, on(0)).store(2, 0, [0, 1]).store(1, 0, [2])
        if turn == 15_000:
            circuit.store(4, 0, [1]).when(on(4), Circuit(3).gate(H, 2))
    program = circuit.measure(1, 0).measure(2, 3).program()
    result = run(program, candidate="frame", shots=4000, budget=32 << 20, changes=changes)
    shares = {"00": 1 / 4, "10": 1 / 8, "11": 1 / 8}
    assert_sampled_from(result.counts, {key + 3 * bit: shares[key] for key in shares for bit in "01"})


def test_auto_does_not_suggest_itself_when_the_frame_has_led():
    draw, circuit = random.Random(0), Circuit(28).layer(H, range(28)).layer(T, range(28))
    program = add_near_cliffords(circuit, draw, 3000, 0.5, others=0).program()
    with pytest.raises(LimitError, match="Tried: frame") as refusal:
        run(program, method="auto", shots=10, budget=1 << 20)
    assert "--method auto" not in refusal.value.remedy
