import json
import signal
import subprocess
import time

import pytest

from sparqsim_cli.bench.results.store import claimed
from support.bench import BELL, OURS_ONCE, bench, edit_json, read_csv
from support.command import SPARQSIM, entangling_program

BELL_ONCE = ("circuits", "bell.qasm", "--out", "out", *OURS_ONCE)


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / "out").iterdir()}


def test_an_interrupted_run_goes_on_where_it_stopped(folder):
    words = (*BELL_ONCE[:4], "--simulators", "sparqsim,sparqsim-sparse", "--threads", 1, "--trials", 3)
    file = folder / "out/circuits.csv"
    with subprocess.Popen([SPARQSIM, "bench", *map(str, words)], stderr=subprocess.DEVNULL) as run:
        while run.poll() is None and not (file.exists() and len(read_csv(file)) >= 2):
            time.sleep(0.005)
        run.send_signal(signal.SIGINT)
    assert run.returncode == 130
    early = read_csv(file)
    assert [(row["simulator"], row["trial"]) for row in early[:2]] == [
        ("sparqsim", "1"),
        ("sparqsim-sparse", "1"),
    ]
    assert bench(*words) == 0
    rows = read_csv(file)
    assert [row["checked"] for row in rows] == ["sample"] * 6
    assert {row["seconds"] for row in early} < {row["seconds"] for row in rows}


def test_parts_with_their_own_limits_make_one_table(folder, capsys):
    assert bench("--only", "qram_n20", *OURS_ONCE, "--timeout", 1500, "--out", folder / "out") == 0
    assert bench("--only", "ghz_n40", *OURS_ONCE, "--trials", 2, "--out", "out") == 0
    report = (folder / "out/tables.md").read_text()
    assert (
        report.index("| ghz_n40 | 40 | 2 |")
        < report.index("| qram_n20 | 20 | 1 |")
        < report.index("Published")
    )
    assert "--timeout 1500 --out out`" in report
    assert "--trials 2 --out out`" in report
    before = contents(folder)
    assert bench("--only", "qram_n20", *OURS_ONCE, "--out", "out") == 2
    assert "was measured under other limits" in capsys.readouterr().err
    assert contents(folder) == before
    assert bench("--only", "qram_n20", *OURS_ONCE, "--out", "out", "--redo") == 0
    assert sorted(row["part"] for row in read_csv(folder / "out/tables.csv")) == ["2", "2", "3"]


def test_other_results_are_neither_mixed_in_nor_overwritten_unasked(folder, capsys):
    def assert_refused(reason, *words):
        before = contents(folder)
        assert bench(*BELL_ONCE, *words) == 2
        assert reason in capsys.readouterr().err
        assert contents(folder) == before

    assert bench(*BELL_ONCE) == 0
    assert_refused("job was", "--whole-state")
    with claimed(folder / "out"):
        assert_refused("another benchmark")
    (folder / "bell.qasm").write_text(f"{BELL}x q[0];")
    assert_refused("circuit bell was")
    record = folder / "out/circuits.json"
    for condition in ("processor", "sparqsim", "level"):
        edit_json(record, lambda document, name=condition: document["conditions"].update({name: "other"}))
        assert_refused(f"{condition} was `other`", "--redo")
    edit_json(record, lambda document: document.update(format=2))
    assert_refused("has format 2")
    record.unlink()
    assert_refused("cannot read")
    assert bench(*BELL_ONCE, "--fresh") == 0
    assert len(read_csv(folder / "out/circuits.csv")) == 1


@pytest.mark.parametrize(
    ("limit", "status"), [(("--timeout", 1e-6), "timeout"), (("--max-memory", "1M"), "memory")]
)
def test_a_cell_past_a_limit_is_not_tried_again(folder, limit, status):
    (folder / "bell.qasm").write_text(entangling_program(18, 3))
    for _ in range(2):
        assert bench(*BELL_ONCE, "--trials", 3, *limit) == 0
    assert [row["status"] for row in read_csv(folder / "out/circuits.csv")] == [status]
    assert list(json.loads((folder / "out/circuits.json").read_text())["parts"]) == ["1"]
