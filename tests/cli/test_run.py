"""`sparqsim run`, as a user meets it."""

import math
import os
import pty
import re
import select
import signal
import subprocess
import sys

import pytest

from sparqsim_cli.engine import supported_levels
from support.command import HEADER, SPARQSIM, entangling_program, ising_ring, ising_z, sparqsim, sparqsim_json
from support.engine import assert_sampled_from
from support.shared import ROOT

BELL = ROOT / "circuits" / "bell.qasm"
HALF = math.sqrt(0.5)


def test_json_has_the_documented_keys():
    result = sparqsim_json("run", BELL, "--seed", 7, "--threads", 2)
    assert result.pop("seconds").keys() == {"parse", "simulate", "total"}
    assert result.pop("peak_rss_bytes") > 1e6
    assert_sampled_from(result.pop("counts"), {"00": 0.5, "11": 0.5})
    sizes = {"qubits": 2, "clbits": 2, "gates": 2, "branches": 2, "peak_branches": 2}
    assert result == {"format": 1, "shots": 1024, "seed": 7, "threads": 2, "method": "auto", **sizes}


def test_queries():
    asked = ["--marginals", "--top", 1, "--amplitude", "11", "--amplitude", "01", "--expect", "Y0 Y1"]
    result = sparqsim_json("run", BELL, *asked)
    assert result["marginals"] == pytest.approx([0.5, 0.5])
    assert result["top"] == [["00", pytest.approx(HALF), 0]]
    assert result["amplitudes"] == {"11": pytest.approx([HALF, 0]), "01": [0, 0]}
    assert result["expectations"] == pytest.approx({"Y0 Y1": -1})


@pytest.mark.parametrize(
    ("text", "shots"), [("1e6", 10**6), ("1_000_000", 10**6), ("2.5E3", 2500), ("1e15", 10**15)]
)
def test_numbers_may_be_written_as_people_write_them(text, shots):
    result = sparqsim_json("run", BELL, "--shots", text, "--max-operations", "1e3", "--seed", 2**64 - 1)
    assert (result["shots"], sum(result["counts"].values()), result["seed"]) == (shots, shots, 2**64 - 1)


def test_no_shots_and_no_queries_give_the_size_of_the_state():
    result = sparqsim_json("run", BELL, "--shots", 0)
    assert (result["shots"], result["counts"], result["branches"]) == (0, {}, 2)
    (line,) = sparqsim("run", BELL, "--shots", 0).stdout.splitlines()
    assert line.startswith("2 qubits, 2 gates, 2 branches: done in ")


def test_no_shots_take_the_queries_on_light_cones_and_explain_says_so():
    asked = ("run", "-", "--shots", 0, "--expect", "Z7", "--marginals", "--explain")
    torus = ising_ring(100, strides=(1, 10))  # which no chain can hold
    result = sparqsim_json(*asked, program=torus)
    assert (result["counts"], result["branches"]) == ({}, None)
    assert result["expectations"] == pytest.approx({"Z7": ising_z(4)}, abs=1e-12)
    assert result["marginals"] == pytest.approx([(1 - ising_z(4)) / 2] * 100, abs=1e-12)
    assert result["explanation"]["chosen"] == "light cones"
    first, second = result["explanation"]["candidates"][:2]
    assert first.keys() == second.keys() == {"candidate", "outcome", "tries", "cost", "forecast"}
    assert (first["candidate"], first["outcome"], second["outcome"]) == ("factors", "beaten", "answered")
    assert min(first["cost"], second["cost"]) > 0

    text = sparqsim(*asked, program=torus).stdout
    assert re.match("100 qubits, .* gates, by light cones: done in ", text)
    assert re.search("^light cones +answered", text, re.MULTILINE)
    assert "share" not in text


def test_the_reported_seed_repeats_the_run():
    first = sparqsim_json("run", BELL, "--shots", 10**9)
    assert sparqsim_json("run", BELL, "--shots", 10**9, "--seed", first["seed"])["counts"] == first["counts"]


def test_the_example_adder_adds():
    counts = sparqsim_json("run", ROOT / "circuits" / "adder.qasm", "--seed", 1)["counts"]
    sums = {int(key[-3:], 2): int(key[:-4].replace(" ", ""), 2) for key in counts}
    assert sums == {added: 2**32 - 3 + added for added in range(8)}


def test_the_example_teleports_and_queries_warn():
    done = sparqsim("run", ROOT / "circuits" / "teleport.qasm", "--marginals", "--seed", 1)
    assert "first shot" in done.stderr
    assert "2: 0.25\n" in done.stdout


def test_a_program_that_measures_nothing_is_sampled_on_its_qubits():
    program = HEADER + "qreg a[1]; qreg b[2]; creg c[5]; x b[1];"
    assert sparqsim_json("run", "-", "--shots", 3, program=program)["counts"] == {"100": 3}


def test_a_program_with_no_qubits():
    assert sparqsim_json("run", "-", "--top", 2, "--marginals", program=HEADER)["counts"] == {"": 1024}


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_the_summary_fits_one_screen(encoding):
    program = HEADER + "qreg q[300];" + "".join(f"h q[{i}];" for i in range(8))
    lines = sparqsim("run", "-", program=program, env={"PYTHONIOENCODING": encoding}).stdout.splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80
    assert lines[0].startswith("300 qubits, 8 gates, 256 branches: 1,024 shots in")
    assert "more, with" in lines[-1]


def test_profile_and_plot(tmp_path):
    picture = tmp_path / "run.svg"
    done = sparqsim("run", BELL, "--profile", "--plot", picture, "--method", "sparse")
    assert "\njoin " in done.stdout
    assert "Size of the state" in picture.read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--shots", -1], "--shots is -1"),
        (["--shots", "1e16"], "must be from 0 to 1,000,000,000,000,000"),
        (["--shots", "1.5"], "`1.5` cannot be read as a count"),
        (["--shots", "nan"], "`nan` cannot be read as a count"),
        (["--shots", "1e999999999"], "cannot be read as a count"),
        (["--max-turns", 0], "must be at least 1"),
        (["--seed", -1], "--seed is -1"),
        (["--threads", 0], "--threads is 0"),
        (["--top", 0], "--top is 0"),
        (["--amplitude", "101"], "3 bits, but the program has 2 qubits"),
        (["--amplitude", "1\x1b"], r"`1\x1b` is not a string of 0 and 1"),
        (["--expect", "ZZ"], "not a Pauli product"),
        (["--expect", "Z2"], "names qubit 2"),
        (["--expect", "Z0 X0"], "twice"),
        (["--max-memory", "lots"], "not a size"),
        (["--plot", "picture.doc"], "picture format"),
        (["--plot", "no/such/folder.png"], "no folder"),
        (["--input", "theta"], "NAME=VALUE"),
    ],
)
def test_a_bad_option_is_named(words, cause):
    done = sparqsim("run", BELL, *words)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_an_invalid_program_shows_the_place_and_the_remedy():
    done = sparqsim("run", "-", program=HEADER + "qreg q[2];\ncxx q[0], q[1];")
    assert done.returncode == 2
    place, line, caret, remedy = done.stderr.splitlines()
    assert place.startswith("<stdin>:4:1: ")
    assert line.index("cxx") == caret.index("^")
    assert "did you mean" in remedy


def test_passing_the_memory_budget_ends_with_status_3():
    done = sparqsim(
        "run", "-", "--max-memory", "30M", "--method", "sparse", program=entangling_program(40, 3)
    )
    assert (done.returncode, done.stdout) == (3, "")
    assert done.stderr.startswith("<stdin>:")
    assert " branches" in done.stderr
    assert "--max-memory" in done.stderr


def test_a_long_run_shows_progress_on_a_terminal_and_stops_at_ctrl_c(tmp_path):
    circuit = tmp_path / "long.qasm"
    circuit.write_text(entangling_program(22, 2000))
    screen, terminal = pty.openpty()
    with subprocess.Popen([SPARQSIM, "run", circuit], stderr=terminal) as process:
        try:
            assert select.select([screen], [], [], 60)[0]
            assert b"%" in os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 130
        finally:
            process.kill()


def test_a_plain_run_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", SPARQSIM, "run", BELL], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "pandas", "qiskit", "openqasm3", "matplotlib"}


@pytest.mark.parametrize("level", supported_levels())
def test_the_version_names_the_instruction_level(level):
    assert f"({level}, " in sparqsim("--version", env={"SPARQSIM_LEVEL": level}).stdout


def test_an_unknown_instruction_level_is_refused():
    done = sparqsim("run", BELL, env={"SPARQSIM_LEVEL": "mmx"})
    assert done.returncode == 2
    assert "SPARQSIM_LEVEL" in done.stderr
