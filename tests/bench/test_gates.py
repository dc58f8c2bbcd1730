import pkgutil

import numpy as np
import pytest

from sparqsim_cli.bench.adapters.ours_gates import gate_block, load_state, state_chunks
from sparqsim_cli.bench.gate_cases import CASES, GATES, QUBITS, TARGET, outcome
from sparqsim_cli.bench.measure.trial import Trial
from sparqsim_cli.bench.simulators import GATE_SIMULATORS
from sparqsim_cli.engine import Settings, Simulation, chosen_level
from support.bench import bench, needs, read_csv


def state(branches, paired):
    keys, amplitudes = map(np.concatenate, zip(*state_chunks(branches, paired), strict=True))
    return keys.astype(np.int64), amplitudes


def test_there_are_fourteen_unitary_gates_and_four_interfere():
    assert (len(GATES), len(CASES)) == (14, 18)
    for case in CASES.values():
        matrix = np.reshape(case.matrix, (2, 2))
        np.testing.assert_allclose(matrix @ matrix.conj().T, np.eye(2), atol=1e-15)


@pytest.mark.parametrize("paired", [True, False])
def test_keys_are_distinct_shuffled_and_paired_as_asked(paired):
    keys, amplitudes = state(50_000, paired)
    assert len(set(keys)) == 50_000
    assert np.isin(keys ^ 1 << TARGET, keys).sum() == 50_000 * paired
    assert np.linalg.norm(amplitudes) == pytest.approx(1)
    assert np.mean(np.diff(keys) > 0) == pytest.approx(0.5, abs=0.02)
    if paired:
        places = np.argsort(keys % (1 << TARGET), kind="stable").reshape(-1, 2)
        assert np.median(np.diff(places)) > 10_000


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_block_applies_the_gate(case):
    expected = {}
    for key, amplitude in zip(*state(100, case.paired), strict=True):
        matrix = case.matrix if all(key >> qubit & 1 for qubit in case.controls) else (1, 0, 0, 1)
        for value in (0, 1):
            if entry := matrix[2 * value + (key >> TARGET)]:
                to = int(key) % (1 << TARGET) | value << TARGET
                expected[to] = expected.get(to, 0) + entry * amplitude
    with Simulation(Settings(1, 1 << 30, chosen_level()), QUBITS, 1, 1) as simulation:
        load_state(simulation, 100, case.paired)
        simulation.enter(gate_block(case))
        simulation.advance()
        assert dict(simulation.top(200)) == pytest.approx(expected)


@pytest.mark.parametrize("simulator", [pytest.param(name, marks=needs(name)) for name in GATE_SIMULATORS])
@pytest.mark.parametrize("branches", [2, 10, 64, 1000])
def test_every_case_gives_the_branches_that_it_should(simulator, branches):
    apply_gate = pkgutil.resolve_name(GATE_SIMULATORS[simulator].entry)
    for name, case in CASES.items():
        found = apply_gate(Trial(1, 1, 1 << 30), name, branches)
        assert (found["branches"], found.get("status")) == (case.branches_after(branches), None), name


def test_another_number_of_branches_is_wrong():
    assert outcome(CASES["H-unpaired"], 10, 10)["status"] == "wrong"


def test_gates_go_as_far_as_memory_allows(folder):
    words = ("--only", "H-unpaired", "--sizes", "10,1e8,1e9", "--max-memory", "300M", "--trials", 2)
    assert bench("gates", *words, "--simulators", "sparqsim", "--out", ".") == 0
    found = [(row["size"], row["branches"], row["status"]) for row in read_csv(folder / "gates.csv")]
    assert found == [*[("1", "1", "ok")] * 2, *[("10", "20", "ok")] * 2, ("100000000", "", "memory")]
    assert (folder / "gates.png").read_bytes().startswith(b"\x89PNG")


def test_speed_up_is_over_one_thread_even_if_that_is_not_asked_for(folder):
    assert (
        bench("threads", "--only", "X", "--sizes", 1000, "--threads", 4096, "--trials", 1, "--out", ".") == 0
    )
    alone, many = (float(row["seconds"]) for row in read_csv(folder / "threads.csv"))
    report = (folder / "threads.md").read_text()
    assert f"| {alone / many:.2f} |" in report
    assert "The machine has only" in report
