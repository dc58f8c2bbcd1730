"""The memory budget, cancelling, and malformed blocks."""

import threading

import pytest

from sparqsim_cli.engine import Settings, Simulation
from sparqsim_cli.errors import LimitError
from sparqsim_cli.program import Block, Kind, Tables
from sparqsim_cli.program.stream import RECORD
from support.circuits import Circuit, H, X, on, random_circuit, random_dynamic_circuit, ry
from support.engine import LEVELS, run

MIB = 1 << 20


def settings(budget=1 << 32):
    return Settings(2, budget, LEVELS[-1])


def spread_circuit(qubits):
    circuit = Circuit(qubits).layer(ry(1.0), range(qubits))
    for qubit in range(qubits):
        circuit.gate(X, qubit, on(qubit - 1 if qubit else qubits - 1))
    return circuit.layer(ry(0.5), range(qubits))


def test_passing_the_budget_names_the_branches_and_the_flag():
    with pytest.raises(LimitError, match=r"(?s)out of memory at [\d,]{7,} branches.*--max-memory"):
        run(spread_circuit(40).program(), budget=20 * MIB, max_memory=20 * MIB)


@pytest.mark.parametrize("tuning", ["default", "all_thresholds_passed"])
@pytest.mark.parametrize("method", ["sparse", "dense", "auto"])
def test_any_budget_gives_the_same_result_or_a_limit_error(method, tuning):
    program = random_dynamic_circuit(5, 9).program()
    setup = {
        "shots": 30,
        "top": 3,
        "marginals": True,
        "expectations": ["X1 Z2"],
        "tuning": tuning,
        "threads": 2,
        "method": method,
    }
    expected, finished = run(program, **setup), []
    for budget in (int(1.04**power) for power in range(120, 390)):
        try:
            result = run(program, budget=budget, **setup)
        except LimitError:
            continue
        assert result.marginals == pytest.approx(expected.marginals)
        assert result.counts == expected.counts
        # Another candidate may be the one that fits, and it rounds differently.
        error = 0 if result.candidate == expected.candidate else 1e-12
        assert dict(result.top) == pytest.approx(dict(expected.top), rel=0, abs=error)
        finished.append(budget)
    assert 20 < len(finished) < 250


def run_all_shots(block, qubits, budget):
    with Simulation(settings(budget), qubits, 200, 1, shown=range(block.clbits)) as simulation:
        simulation.enter(block)
        simulation.advance()
        simulation.sample()
        simulation.finish()
        return simulation.tally(), simulation.report()


def test_waiting_paths_are_replayed_when_they_do_not_fit():
    circuit = spread_circuit(17)
    circuit.clbits = 5
    for turn in range(5):
        circuit.measure(0, turn).gate(H, 0).gate(X, 0, on(turn + 1, 9))
    tally, roomy = run_all_shots(circuit.block(), 17, 1 << 32)
    tight_tally, tight = run_all_shots(circuit.block(), 17, 3 * (24 << 17) + (1 << 20))  # under four states
    assert roomy.replays == 0 < tight.replays
    assert tight_tally == tally


def test_an_exception_while_polling_cancels_the_run():
    def interrupt(_report):
        raise KeyboardInterrupt

    with Simulation(settings(), 40, 1, 1, on_progress=interrupt) as simulation:
        simulation.enter(spread_circuit(40).block())
        with pytest.raises(KeyboardInterrupt):
            simulation.advance()


def test_progress_never_passes_the_end():
    fractions = []
    with Simulation(
        settings(), 20, 3_000_000, 1, on_progress=lambda report: fractions.append(report.fraction)
    ) as simulation:
        simulation.enter(Circuit(20).layer(H, range(20)).block())
        simulation.advance()
        simulation.sample()
        assert simulation.report().fraction == 1
    assert 0 < max(fractions) <= 1


def test_two_simulations_run_at_once():
    programs = [random_circuit(seed, 16, 200).program() for seed in range(2)]
    together = {}

    def simulate(index):
        together[index] = run(programs[index], top=4, threads=2).top

    threads = [threading.Thread(target=simulate, args=[index]) for index in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert together == {index: run(program, top=4).top for index, program in enumerate(programs)}


@pytest.mark.parametrize(
    "record",
    [
        (Kind.GATE, 2, 0, 0),  # no such qubit
        (Kind.GATE, 0, 9, 0),  # no such matrix
        (Kind.GATE, 0, 1, 0),  # not finite
        (Kind.GATE, 0, 0, 1),  # its own control
        (Kind.GATE, 0, 0, 99),  # no such literals
        (Kind.SWAP, 1, 1, 0),
        (Kind.MEASURE, 0, 1, 0),
        (Kind.TEST, 1, 0, 0),  # guards more than there is
        (77, 0, 0, 0),
    ],
)
def test_a_malformed_block_is_refused(record):
    tables = Tables()
    tables.matrix_number((0j, 1 + 0j, 1 + 0j, 0j))
    tables.matrix_number((complex("nan"), 0j, 0j, 1 + 0j))
    tables.literal_offset(on(0))
    with Simulation(settings(), 2, 1, 1) as simulation, pytest.raises(ValueError, match="malformed"):
        simulation.enter(Block(RECORD.pack(*record), tables, 1))


@pytest.mark.parametrize("candidate", ["factors", "chains", "frame"])
def test_outcomes_that_pass_the_budget_are_not_blamed_on_the_state(candidate):
    program = Circuit(100).layer(H, range(100)).program()
    with pytest.raises(LimitError, match=r"(?s)while drawing 10,000,000 shots.*fewer --shots") as caught:
        run(program, candidate=candidate, shots=10**7, budget=4 * MIB)
    assert "--method" not in str(caught.value)


def test_a_tableau_that_passes_the_budget_is_named():
    with pytest.raises(LimitError, match=r"Clifford frame of 8,192 qubits, which takes at least 32 MiB"):
        run(Circuit(8192).gate(H, 0).program(), candidate="frame", shots=10**7, budget=20 * MIB)
