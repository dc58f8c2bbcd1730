"""Several files, and sweeps, in one call."""

import json
import math

import numpy as np
import pytest

from support.command import sparqsim
from support.mpi import ALWAYS_SPREAD, RUN, assert_ended, mpiexec, needs_mpi

FILES = {
    "a.qasm": "input float t; qubit q; ry(t) q;",
    "b.qasm": "input float t; qubit[2] q; ry(2 * t) q[0]; cx q[0], q[1];",
    "bad.qasm": "qubit q; nonsense q;",
    "rows.csv": "t\n0.5\n1\n",
    "h.txt": "1\n2 Z0\n",
}
ENERGIES = [{"h.txt": pytest.approx(1 + 2 * math.cos(angle))} for angle in (0.5, 1, 1, 2)]
BOTH = ("a.qasm", "./b.qasm", "--sweep", "rows.csv", "--observable", "h.txt", "--json")


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def lines_of(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_each_file_runs_on_each_row():
    found = lines_of(sparqsim("run", *BOTH, "--save-state", "{file}-{row}.npy"))
    assert [(line["file"], line["inputs"]) for line in found] == [
        (file, {"t": t}) for file in ("a.qasm", "./b.qasm") for t in (0.5, 1)
    ]
    assert [line["observables"] for line in found] == ENERGIES
    assert found[3]["save_state"] == "b-2.npy"
    assert np.load("b-2.npy") == pytest.approx([math.cos(1), 0, 0, math.sin(1)])


def test_text_has_headings_and_each_run_its_plot(tmp_path):
    words = ["--sweep", "rows.csv", "--shots", 0, "--probabilities", "--observable", "h.txt"]
    done = sparqsim("run", "a.qasm", *words, "--plot", "{row}.svg")
    assert [line for line in done.stdout.splitlines() if "==" in line] == ["==> t=0.5 <==", "==> t=1 <=="]
    assert "h.txt       +2.080604612" in done.stdout
    assert sorted(path.name for path in tmp_path.glob("*.svg")) == ["1.svg", "2.svg"]


def test_a_file_that_fails_does_not_stop_the_others():
    done = sparqsim("run", "bad.qasm", "a.qasm", "b.qasm", "--input", "t=1", "--expect", "Z1", "--json")
    assert (done.returncode, [line["file"] for line in lines_of(done)]) == (2, ["b.qasm"])
    assert done.stderr.startswith("bad.qasm:1:")
    assert "sparqsim: a.qasm: --expect `Z1` names qubit 1" in done.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["a.qasm", "b.qasm", "--samples", "s.txt"], "as in s-{file}.txt"),
        (["a.qasm", "--sweep", "rows.csv", "--plot", "p.png"], "as in p-{row}.png"),
        (["a.qasm", "old/a.qasm", "--save-state", "{file}.npy"], "for both a.qasm and old/a.qasm"),
        (["a.qasm", "b.qasm", "--shots", "-1"], "--shots is -1"),
    ],
)
def test_a_bad_option_is_reported_once_and_nothing_runs(words, message):
    done = sparqsim("run", *words)
    assert (done.returncode, done.stdout, done.stderr.count(message)) == (2, "", 1)


@needs_mpi
@pytest.mark.parametrize("noise", [[], ["--gate-error", "0.1,0.2"]])
def test_ranks_give_the_same_values(noise):
    done = mpiexec("-n", 2, *RUN, *BOTH, *noise, env=ALWAYS_SPREAD)
    wanted = [pytest.approx(line["observables"]) for line in lines_of(sparqsim("run", *BOTH, *noise))]
    assert len(wanted) == 4
    assert [line["observables"] for line in lines_of(done)] == wanted, done.stderr


@needs_mpi
def test_ranks_refuse_to_save_the_state():
    done = mpiexec("-n", 2, *RUN, "a.qasm", "--save-state", "state.npy")
    assert_ended(done, 2, "no rank holds it")
