"""Which candidate answers, what that costs, and what it takes for none to."""

import re

import pytest

from sparqsim_cli.engine import Meter
from sparqsim_cli.errors import LimitError
from sparqsim_cli.simulate.candidates import AUTOMATIC
from sparqsim_cli.simulate.chooser import choose
from sparqsim_cli.simulate.job import Goal
from support.circuits import Circuit, H, brickwork, in_segments, on, phase, random_dynamic_circuit, ry
from support.engine import CANDIDATES, THREADS, make_job, run

MIB = 1 << 20


def chosen(program, **setup):
    return run(program, method="auto", explain=True, **setup)


def cost(result):
    return sum(trial.cost for trial in result.explanation)


def outcomes(result):
    return {trial.candidate: trial.outcome for trial in result.explanation}


def test_a_cheap_run_tries_no_rival():
    result = chosen(brickwork(8, 3).program(), shots=100)
    assert [trial.candidate for trial in result.explanation if trial.tries] == ["factors"]


@pytest.mark.parametrize("qubits", [26, 40, 200])
def test_a_rival_wins_at_a_small_multiple_of_its_own_cost(qubits):
    """Besides what the leader may spend before a rival is worth setting up."""
    program = brickwork(qubits, 3).program()
    result = chosen(program, shots=100)
    assert outcomes(result)["factors"] == "beaten"
    assert cost(result) < 0.015 + 4 * cost(chosen(program, shots=100, candidate=result.candidate))


def test_rivals_that_lose_add_little():
    program = brickwork(18, 30).program()
    result = chosen(program, shots=10**5)
    assert result.candidate == "factors"
    assert cost(result) < 1.2 * cost(chosen(program, shots=10**5, candidate="factors"))


def entangled_on_a_later_path(qubits):
    """The first path is the one with the fewest shots, and on it the phases find their qubits at 0."""
    circuit = Circuit(qubits + 1, qubits + 1).gate(ry(2.2), qubits).measure(qubits, qubits)
    for qubit in range(qubits):
        circuit.when(on(qubits), Circuit(qubits).gate(ry(1.0), qubit))
    for qubit in range(1, qubits):
        circuit.gate(phase(1.0), qubit, on(qubit - 1))
    circuit.layer(ry(0.5), range(qubits))
    for qubit in range(qubits):
        circuit.measure(qubit, qubit)
    return circuit


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("budget", [MIB // 2, 1 << 32])
def test_later_paths_are_metered_and_have_a_fallback(budget, threads):
    result = chosen(entangled_on_a_later_path(40).program(), shots=100, budget=budget, threads=threads)
    assert outcomes(result)["factors"] in ("beaten", "out of memory")
    assert sum(result.counts.values()) == 100
    assert cost(result) < 0.1


@pytest.mark.parametrize("budget", [MIB // 2, 1 << 32])
@pytest.mark.parametrize("wide_block", [0, 1, 2])
def test_continuations_are_metered_and_have_a_fallback(wide_block, budget):
    coin = Circuit(41, 41).gate(H, 40).measure(40, 40)
    parts = [(coin, [40]), (coin, [40])]
    parts.insert(wide_block, (Circuit(41, 41), []))
    parts[wide_block][0].entries = brickwork(40, 3).entries
    result = chosen(in_segments(41, *parts), shots=100, budget=budget)
    assert outcomes(result)["factors"] in ("beaten", "out of memory")
    assert sum(result.counts.values()) == 100
    assert cost(result) < 0.1


def many_paths(qubits=9):
    return random_dynamic_circuit(3, qubits, statements=60, clbits=8).program()


CONTESTS = {
    "first path": (lambda: brickwork(30, 4).program(), {"shots": 300}),
    "later path": (lambda: entangled_on_a_later_path(18).program(), {"shots": 200}),
    "many paths": (lambda: many_paths(12), {"shots": 200}),
    "cones": (lambda: brickwork(30, 3).program(), {"shots": 0, "marginals": True}),
}


@pytest.mark.parametrize("name", CONTESTS)
def test_one_seed_gives_one_output_and_one_explanation_on_any_threads(name):
    build, asked = CONTESTS[name]
    results = [chosen(build(), threads=threads, **asked) for threads in THREADS]
    assert sum(trial.tries for trial in results[0].explanation) > 1
    assert len({repr((result.counts, result.marginals, result.explanation)) for result in results}) == 1


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", CONTESTS)
def test_a_larger_budget_never_fails_where_a_smaller_one_works(name, threads):
    build, asked = CONTESTS[name]
    program, worked = build(), []
    for power in range(22, 46):
        try:
            chosen(program, threads=threads, budget=int(2 ** (power / 2)), **asked)
        except LimitError:
            worked.append(False)
        else:
            worked.append(True)
    assert worked == sorted(worked)
    assert worked[0] < worked[-1]


class Recorder(Meter):
    limit = 0

    def __init__(self):
        self.seen = []

    def review(self, usage):
        self.seen.append(usage[:3])
        self.limit = 1.05 * usage.projected + 1


def test_threads_that_take_paths_pause_for_every_checkpoint():
    def metered(threads):
        meter, job = Recorder(), make_job(many_paths(), Goal(3000, range(8)), threads)
        answers = CANDIDATES["factors"].run(job, meter)
        return answers.tally, answers.cost, meter.seen

    alone, *shared = map(metered, THREADS)
    assert sum(fraction == 1 for _, _, fraction in alone[2]) > 10
    assert shared == [alone, alone]


def test_threads_that_take_paths_recover_from_a_shortage():
    """The first path is small, so threads take the others. The budget holds one of those at a time."""
    circuit = Circuit(21, 5).gate(ry(2.6), 20).measure(20, 4)
    for coin in range(3):
        circuit.gate(H, 19).measure(19, coin).reset(19)
    body = Circuit(21).layer(ry(1.0), range(19)).gate(phase(1.0), 0, on(*range(1, 19)))
    program = circuit.when(on(4), body.layer(ry(0.5), range(19))).measure(0, 3).program()
    setup = {"candidate": "factors", "shots": 400, "budget": 14 * MIB}
    alone = run(program, **setup).counts
    assert len(alone) > 20
    assert run(program, threads=2, **setup).counts == run(program, threads=5, **setup).counts == alone


def test_a_refusal_names_what_was_tried():
    job = make_job(brickwork(40, 60).program(), Goal(10, range(40)), budget=MIB)
    with pytest.raises(LimitError, match="Tried: ") as refusal:
        choose(job, AUTOMATIC)
    tried = re.findall(r"([\w ]+) \((?:out of memory|too slow)\)", refusal.value.message)
    assert [name.strip() for name in tried] == [each.name for each in AUTOMATIC if each.suits(job)]
