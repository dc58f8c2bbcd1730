import subprocess
import sys

import pytest

from support.bench import bench, needs, read_csv
from support.command import sparqsim


@needs("aer")
@needs("qsim")
def test_the_default_simulators_from_an_empty_folder(tmp_path):
    done = sparqsim("bench", "--only", "qram_n20", "--threads", 64, "--trials", 1, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    rows = read_csv(tmp_path / "bench-results/tables.csv")
    assert ",".join(rows[0]).startswith(
        "circuit,qubits,branches,simulator,threads,trial,status,seconds,peak_rss_bytes"
    )
    statuses = dict.fromkeys(["sparqsim", "sparqsim-sparse", "aer", "aer-auto", "aer-mps", "qsim"], "ok") | {
        "grafeyn": "not installed"
    }
    assert {row["simulator"]: row["status"] for row in rows} == statuses
    assert all(row["checked"] for row in rows if row["status"] == "ok")
    for words in (
        "64 threads",
        "circuits are generated",
        "--grafeyn BINARY",
        "Published, from another machine",
    ):
        assert words in " ".join(done.stdout.split())
    endings = {path.suffix for path in (tmp_path / "bench-results").iterdir()}
    assert endings == {".csv", ".json", ".md", ".tex", ".png"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--threads 1,x", "`x` is not a whole number"),
        ("--threads 0", "`0` is not a whole number"),
        ("--timeout nan", "--timeout is nan"),
        ("--simulators aer,pysparq", "--simulators names `pysparq`"),
        ("--only ghz", "it has: ghz_n23"),
        ("--qasmbench .", "there is no ghz_state_n23.qasm"),
        ("--sizes 10", "takes no --sizes"),
        ("--out bad.qasm", "cannot use `bad.qasm` as a folder"),
        ("--check .", "cannot read `tables.json`"),
        ("--check . --out x", "--check writes nothing"),
        ("tables bad.qasm", "takes no files"),
        ("gates --sizes 11", "must be even"),
        ("circuits", "no circuits are named"),
        ("circuits absent.qasm", "is not a file or a folder"),
        ("circuits bad.qasm", "bad.qasm:1:"),
        ("circuits mqt:ghz", "is not mqt:NAME:QUBITS"),
    ],
)
def test_bad_options_are_named_before_anything_is_written(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.qasm").write_text("OPENQASM 2.0; qreg q[1]; nope q;")
    assert bench(*words.split()) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["bad.qasm"]


def test_help_loads_no_heavy_library():
    code = "import sys, sparqsim_cli.cli.bench; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
