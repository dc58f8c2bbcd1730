import json

import pytest

from sparqsim_cli.bench import mqt, reach_cases
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.suites.reach import ReachLine, ReachSuite
from sparqsim_cli.generators import graphs, spins
from sparqsim_cli.generators.clifford import random_clifford
from support.bench import BELL, bench, needs, read_csv


@pytest.fixture
def toys(monkeypatch):
    clifford = reach_cases.generated("clifford", "layers", random_clifford(6, 4))
    edges = graphs.cubic_graph(8)
    cone = reach_cases.generated("cones", "maxcut", spins.maxcut_qaoa(8, edges, 2), ["Z0 Z1", "X3"])
    monkeypatch.setattr(reach_cases, "clifford_cases", lambda: [clifford])
    monkeypatch.setattr(reach_cases, "cone_cases", lambda: [cone])
    monkeypatch.setattr(reach_cases, "MQT_FAMILIES", ["wstate"])
    monkeypatch.setattr(reach_cases, "MQT_QUBITS", 4)


def outcomes(folder):
    rows = read_csv(folder / "reach.csv")
    return {(row["circuit"], row["simulator"]): (row["status"], row["checked"]) for row in rows}


@needs("prism")
def test_shots_and_expectations_are_checked_against_a_peer(tmp_path, toys):
    pytest.importorskip("mqt.bench")
    only = "mqt-mapped,layers_n6,cones"
    assert bench("reach", "--simulators", "sparqsim,prism", "--only", only, "--out", tmp_path) == 0
    circuits = ("mqt_wstate_mapped_n4", "layers_n6", "maxcut_n8")
    cells = [(circuit, name) for circuit in circuits for name in ("sparqsim", "prism")]
    assert outcomes(tmp_path) == dict.fromkeys(cells, ("ok", "values"))
    assert "| all | 3 | 0 | 3 | 3 | 3 |" in (tmp_path / "reach.md").read_text()
    (part,) = json.loads((tmp_path / "reach.json").read_text())["parts"].values()
    assert (part["timeout"], part["max_memory"]) == (5, 4 << 30)


def test_what_is_missing_is_skipped_aloud_and_counted(tmp_path, toys, monkeypatch, capsys):
    monkeypatch.setattr(mqt, "absence", lambda: "pip install mqt.bench")
    assert bench("reach", "--simulators", "sparqsim", "--timeout", 30, "--out", tmp_path) == 0
    shown = capsys.readouterr().out
    assert "Skipped: QASMBench" in shown
    assert "Skipped: 3 circuits (pip install mqt.bench)." in shown
    assert "| all | 5 | 3 | 2 | 0 |" in (tmp_path / "reach.md").read_text()
    assert bench("reach", "--only", "qasmbench", "--out", tmp_path) == 2


def test_a_file_of_qasmbench_that_we_refuse_counts_against_us(tmp_path, toys):
    (checkout := tmp_path / "small").mkdir()
    for name, text in {"bell": BELL, "bell_transpiled": BELL, "broken": f"{BELL}h r[0];"}.items():
        (checkout / f"{name}.qasm").write_text(f"// qreg unused[9];\n{text}")
    options = ("--qasmbench", checkout, "--only", "qasmbench", "--simulators", "sparqsim", "--out", tmp_path)
    assert bench("reach", *options) == 0
    found = [(row["circuit"], row["qubits"], row["status"]) for row in read_csv(tmp_path / "reach.csv")]
    assert found == [("qasmbench_bell", "2", "ok"), ("qasmbench_broken", "2", "failed")]
    assert "| qasmbench_broken | failed | none |" in (tmp_path / "reach.md").read_text()


def test_ratios_are_to_the_best_peer_where_both_finish(tmp_path, toys):
    seconds = {
        ("clifford", "a"): (1, 8, 16),
        ("clifford", "b"): (2, None, 1),
        ("cones", "c"): (None, 3, 2),
        ("cones", "d"): (1, None, None),
    }
    lines = [
        ReachLine(
            kind=kind,
            circuit=circuit,
            simulator=name,
            seconds=time,
            **dict.fromkeys(("qubits", "threads", "trial", "part"), 1),
            status="ok" if time else "timeout",
        )
        for (kind, circuit), times in seconds.items()
        for name, time in zip(("sparqsim", "prism", "stim"), times, strict=True)
    ]
    suite = ReachSuite("reach", Request(), tmp_path)
    _, unfinished, speed, counts = suite.tables(suite.frame(lines), {})
    assert unfinished.rows == [["c", "timeout", "stim", "2.00"]]
    assert speed.rows == [[kind, "2", "1", "2.00", "0.500", "b"] for kind in ("clifford", "all")]
    assert [" ".join(row) for row in counts.rows] == [
        "clifford 2 0 2 1 2 2",
        "cones 2 0 1 1 1 1",
        "all 4 0 3 2 3 3",
    ]
