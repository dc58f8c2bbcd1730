"""A script written against the flags and JSON keys of version 0.1.0."""

import csv
import importlib.util
import math
import re

import pytest

from support.command import sparqsim, sparqsim_json

FLAGS = {
    "run": "shots seed threads top amplitude marginals expect method precision max-memory distributed input"
    " max-operations max-turns profile plot json help",
    "solve": "rhs steps epsilon no-filter angle-bits threads max-memory json help",
    "info": "input max-operations max-turns json help",
    "bench": "threads trials timeout max-memory simulators only sizes qasmbench grafeyn whole-state out redo"
    " fresh check help",
}
PAIR = "input float theta; qubit[2] q; bit[2] c; ry(theta) q[0]; cx q[0], q[1]; c = measure q;"
READING = ("--input", "theta=pi/3", "--max-operations", 1000, "--max-turns", 1000)
ZERO, ONE = math.sqrt(0.75), 0.5


def close(expected):
    return pytest.approx(expected, abs=1e-6)


def pick(document, keys):
    return [document[key] for key in keys.split()]


@pytest.mark.parametrize("command", FLAGS)
def test_the_help_has_every_flag(command):
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([a-z-]+)", sparqsim(command, "-h").stdout))


@pytest.mark.parametrize(
    ("method", "precision"), [("auto", "double"), ("sparse", "double"), ("dense", "single")]
)
def test_run(method, precision):
    options = (
        "--method",
        method,
        "--precision",
        precision,
        "--threads",
        1,
        "--max-memory",
        "1G",
        "--profile",
    )
    queries = ("--top", 1, "--amplitude", "11", "--marginals", "--expect", "Z0 Z1", "--expect", "Z0")
    found = sparqsim_json(
        "run", "-", "--shots", 4000, "--seed", 7, *READING, *options, *queries, program=PAIR
    )
    assert pick(found, "format qubits clbits gates branches") == [1, 2, 2, 2, 2]
    assert pick(found, "shots seed threads method") == [4000, 7, 1, method]
    assert found["counts"] == pytest.approx({"00": 3000, "11": 1000}, abs=170)
    assert found["marginals"] == close([0.25, 0.25])
    assert found["amplitudes"] == {"11": close([ONE, 0])}
    assert found["expectations"] == close({"Z0 Z1": 1, "Z0": 0.5})
    assert found["top"] == [["00", close(ZERO), close(0)]]
    assert min(pick(found, "peak_branches peak_rss_bytes")) >= 2
    parse, simulate, total = pick(found["seconds"], "parse simulate total")
    assert total == close(parse + simulate)
    assert found["profile"]
    for kind in found["profile"].values():
        assert min(pick(kind, "passes gates branches seconds serial_seconds")) >= 0


def test_outputs_and_a_plot(tmp_path):
    program = "output int n; qubit q; x q; bit b = measure q; n = 2; if (b) n = 5;"
    found = sparqsim_json("run", "-", "--plot", tmp_path / "plot.svg", program=program)
    assert found["outputs"] == {"n": {"5": 1024}}
    assert "<svg" in (tmp_path / "plot.svg").read_text()


@pytest.mark.skipif(not importlib.util.find_spec("mpi4py"), reason="mpi4py is not installed")
def test_a_distributed_run():
    found = sparqsim_json("run", "-", *READING, "--distributed", "--profile", program=PAIR)
    (rank,) = found["rank_profile"]
    assert (found["ranks"], sorted(found["counts"])) == (1, ["00", "11"])
    assert min(pick(rank, "bytes_sent seconds_waiting peak_rss_bytes")) >= 0


def test_info():
    found = sparqsim_json("info", "-", *READING, program=PAIR)
    assert pick(found, "format qubits clbits gates gate_counts") == [1, 2, 2, 2, {"ry": 1, "cx": 1}]
    assert pick(found, "interfering depth measurements resets mid_circuit_measurement") == [1, 3, 2, 0, False]


@pytest.mark.parametrize(("options", "error"), [(("--epsilon", 1e-8), 1e-7), (("--no-filter",), 0.01)])
def test_solve(options, error, tmp_path):
    (tmp_path / "a.csv").write_text("2,1\n1,3\n")
    (tmp_path / "b.csv").write_text("3\n4\n")
    walk = ("--rhs", "b.csv", "--steps", 1000, "--angle-bits", 50, "--threads", 1, "--max-memory", "1G")
    found = sparqsim_json("solve", "a.csv", *walk, *options, cwd=tmp_path)
    assert pick(found, "format form steps") == [1, "definite", 1000]
    assert found["kappa_frobenius"] == close(math.sqrt(15) / ((5 - math.sqrt(5)) / 2))
    assert [complex(*pair) for pair in found["solution"]] == pytest.approx([math.sqrt(0.5)] * 2, abs=error)
    assert found["error"] < error
    assert found["walk_error"] < 0.01
    assert found["success_probability"] > 0.99
    assert (
        min(*pick(found, "qram_queries peak_qubits peak_branches"), *pick(found["seconds"], "simulate total"))
        > 0
    )


def test_bench(tmp_path):
    ours = ("--simulators", "sparqsim,sparqsim-sparse", "--threads", 1, "--trials", 1, "--whole-state")
    limits = ("--timeout", 100, "--max-memory", "1G")
    done = sparqsim("bench", "tables", "--only", "ghz_n40", *ours, *limits, "--out", tmp_path, "--fresh")
    assert done.returncode == 0
    assert {path.suffix for path in tmp_path.glob("tables.*")} == {".csv", ".json", ".md", ".tex", ".png"}
    rows = list(csv.DictReader((tmp_path / "tables.csv").read_text().splitlines()))
    assert sorted(row["simulator"] for row in rows) == ["sparqsim", "sparqsim-sparse"]
    for row in rows:
        assert pick(row, "circuit qubits branches threads trial status") == [
            "ghz_n40",
            "40",
            "2",
            "1",
            "1",
            "ok",
        ]
        assert min(map(float, pick(row, "seconds peak_rss_bytes rss_before_bytes passes part"))) > 0


def test_the_names_of_suites_and_simulators(tmp_path):
    """An unknown name is answered with the known ones."""

    def known(*words):
        return set(re.findall(r"[\w-]+", sparqsim("bench", *words, cwd=tmp_path).stderr))

    ours = ["", "-sparse", "-dense", "-dense-single", "-avx2", "-dense-single-avx2"]
    peers = ["aer", "aer-mps", "qsim", "qblaze", "ddsim", "grafeyn"]
    assert {*(f"sparqsim{variant}" for variant in ours), *peers} <= known("--simulators", "?")
    assert {"tables", "circuits", "gates", "threads", "kernels", "qlss", "walk", "sweep"} <= known("?")


def test_exit_statuses_and_variables():
    invalid = sparqsim("run", "-", program="qubit q;\nhh q;")
    assert (invalid.returncode, invalid.stdout) == (2, "")
    assert ":2:1: " in invalid.stderr
    assert sparqsim("run", "-", "--method", "dense", program="qubit[60] q; h q;").returncode == 3
    assert "baseline" in sparqsim("--version", env={"SPARQSIM_LEVEL": "baseline"}).stdout
    assert sparqsim_json("run", "-", program="qubit q;", env={"OMP_NUM_THREADS": "1"})["threads"] == 1
