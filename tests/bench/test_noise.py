"""The suite `noise`, on tiny circuits with strong noise, so that the check of answers has teeth."""

import pkgutil

import pytest

from sparqsim_cli.bench import noise_cases
from sparqsim_cli.bench.measure.trial import Trial
from sparqsim_cli.bench.noise_answers import NoiseLine, disagreement, verified
from sparqsim_cli.bench.simulators import NOISE_SIMULATORS
from support.bench import bench, read_csv

TINY = {
    "depolarising": {"qubits": 4, "layers": 2, "error": 0.3},
    "relaxation": {"qubits": 4, "layers": 2, "duration": 1.2},
    "adder": {"width": 2, "superposed": 2, "error": 0.1},
    "clifford": {"qubits": 9, "layers": 2, "error": 0.1},
    "device": {"qubits": 3, "layers": 2, "error": 0.07},
    "surface": {"distance": 3, "rounds": 2, "error": 0.02},
}
SHOTS = 1500


def tiny(circuit, **changes):
    return noise_cases.NOISE_CASES[circuit]._replace(arguments=TINY[circuit] | changes)


def odd_shots(name, case, shots):
    simulator = NOISE_SIMULATORS[name]
    if absence := simulator.absence():
        pytest.skip(absence)
    sample = pkgutil.resolve_name(simulator.entry)
    job = {"case": case, "shots": shots, "options": simulator.options, "packed": "stim" in case.rivals}
    return sample(Trial(1, 1, 1 << 30), **job)["odd_shots"]


def line(odd, shots=SHOTS):
    cell = {"circuit": "row", "simulator": "aer", "threads": 1, "trial": 1, "part": 1}
    return NoiseLine(**cell, shots=shots, status="ok", odd_shots=odd)


@pytest.mark.parametrize(
    ("circuit", "name"),
    [(circuit, name) for circuit, case in noise_cases.NOISE_CASES.items() for name in case.rivals],
)
def test_each_simulator_agrees_with_ours_but_not_at_a_third_of_the_noise(circuit, name):
    theirs = line(odd_shots(name, tiny(circuit), SHOTS))
    assert disagreement(theirs, odd_shots("sparqsim", tiny(circuit), 20_000), 20_000) is None
    weaker = {key: value / 3 for key, value in TINY[circuit].items() if key in ("error", "duration")}
    assert disagreement(theirs, odd_shots("sparqsim", tiny(circuit, **weaker), 20_000), 20_000)


def test_verdicts():
    lines = [line("1 750"), line("40 750"), line("0 500"), line("0")]
    ours = {"status": "ok", "odd_shots": "0 5000"}
    assert [each.status for each in verified(lines, 10_000, lambda: ours)] == ["ok", *["wrong"] * 3]
    (unchecked,) = verified(lines[1:2], 10_000, lambda: {"status": "timeout"})
    assert (unchecked.status, unchecked.checked, unchecked.detail) == ("ok", "no", "not checked: timeout")


@pytest.mark.skipif(bool(NOISE_SIMULATORS["stim"].absence()), reason="Stim is not installed")
def test_ours_is_measured_at_a_peers_shots_too(folder, monkeypatch):
    case = tiny("surface")._replace(shots=3000, rivals={"stim": 500})
    monkeypatch.setitem(noise_cases.NOISE_CASES, "surface", case)
    assert bench("noise", "--only", "surface", "--trials", 1, "--out", ".") == 0
    lines = read_csv(folder / "noise.csv")
    assert [(each["simulator"], each["shots"], each["status"], each["checked"]) for each in lines] == [
        ("sparqsim", "3000", "ok", "parities"),
        ("sparqsim", "500", "ok", "parities"),
        ("stim", "500", "ok", "parities"),
    ]
    shown = next(row for row in (folder / "noise.md").read_text().splitlines() if "surface, 500 |" in row)
    ours, theirs = (500 / float(each["seconds"]) for each in lines[1:])
    figures = [float(text.replace(",", "")) for text in shown.split("|")[2:-1]]
    assert figures == pytest.approx([ours, theirs, ours / theirs], rel=0.01)


def test_a_row_that_no_chosen_simulator_can_run_is_refused(folder, capsys):
    assert bench("noise", "--only", "adder,surface", "--simulators", "stim") == 2
    assert "none that can run `adder`" in capsys.readouterr().err
