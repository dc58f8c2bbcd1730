import shutil

import pytest

from sparqsim_cli.bench.regression import rules
from sparqsim_cli.bench.results.line import Line
from support.bench import OURS_ONCE, bench, edit_csv, edit_json
from support.command import entangling_program

CHECK = ("circuits", "full.qasm", "--whole-state", "--check", "base")

# Loaded by each measuring process: the simulator itself becomes worse, and the reference job does not.
SABOTAGE = """
import dataclasses, pathlib, time
import sparqsim_cli.simulate as package
real = package.simulate
def worse(program, options):
    result = real(program, options)
    {}
    return result
package.simulate = worse
"""


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    source = tmp_path_factory.mktemp("baseline")
    (source / "full.qasm").write_text(entangling_program(6, 2))
    assert bench("circuits", source / "full.qasm", "--whole-state", *OURS_ONCE, "--out", source / "base") == 0
    return source


@pytest.fixture
def baseline(folder, measured):
    shutil.copytree(measured, folder, dirs_exist_ok=True)
    return folder / "base"


@pytest.fixture
def sabotage(folder, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(folder))
    return lambda code: (folder / "sitecustomize.py").write_text(SABOTAGE.format(code))


def test_a_slower_and_larger_simulator_fails(baseline, sabotage, capsys):
    before = (baseline / "circuits.csv").read_bytes()
    sabotage("time.sleep(0.4); len(b'1' * (64 << 20))")
    assert bench(*CHECK) == 1
    report = capsys.readouterr().out
    assert "REGRESSION: full, sparqsim, 1 thread: time was" in report
    assert "memory beyond imports was" in report
    assert (baseline / "circuits.csv").read_bytes() == before


def test_a_delay_that_does_not_repeat_passes(baseline, sabotage, folder):
    sabotage("if not pathlib.Path('delayed').exists(): pathlib.Path('delayed').touch(); time.sleep(0.4)")
    assert bench(*CHECK) == 0
    assert (folder / "delayed").exists()


@pytest.mark.parametrize(
    ("code", "change"),
    [
        ("result = dataclasses.replace(result, branches=3)", "branches were 64 and are 3"),
        ("raise ValueError('broken')", "status was ok and is failed (ValueError: broken)"),
    ],
)
def test_another_result_fails(baseline, sabotage, capsys, code, change):
    sabotage(code)
    assert bench(*CHECK) == 1
    assert change in capsys.readouterr().out


def test_a_baseline_from_a_faster_machine_passes(baseline):
    def faster(document):
        document["conditions"] |= {"processor": "another", "cores": "96", "sparqsim": "0.0.1"}
        times = document["parts"]["1"]["reference_seconds"]
        times |= {name: seconds / 1000 for name, seconds in times.items()}

    edit_json(baseline / "circuits.json", faster)
    edit_csv(baseline / "circuits.csv", seconds=1e-6)
    assert bench(*CHECK) == 0


def test_a_check_that_could_compare_nothing_is_an_error(baseline, folder, capsys):
    assert bench(*CHECK, "--threads", 7) == 2
    assert "none of the cells" in capsys.readouterr().err
    edit_csv(baseline / "circuits.csv", status="timeout")
    assert bench(*CHECK) == 2
    assert "no cell of `circuits` can be checked" in capsys.readouterr().err
    (folder / "full.qasm").write_text(entangling_program(6, 3))
    assert bench(*CHECK) == 2
    assert "another job" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("new", "scale", "change"),
    [
        ({"seconds": 1.9, "passes": 120, "peak_rss_bytes": 125 << 20}, 1, None),
        ({"seconds": 2.1}, 1, "time"),
        ({"seconds": 5.9}, 3, None),
        ({"seconds": 1.1}, 0.5, "time"),
        ({"passes": 130}, 1, "passes"),
        ({"peak_rss_bytes": 150 << 20}, 1, "memory"),
        ({"peak_rss_bytes": 300 << 20, "rss_before_bytes": 200 << 20}, 1, None),
    ],
)
def test_the_margins(new, scale, change):
    cell = {"simulator": "sparqsim", "threads": 1, "trial": 1, "part": 1, "status": "ok"}
    old = Line(**cell, seconds=1, passes=100, peak_rss_bytes=100 << 20, rss_before_bytes=0)
    found = [text.split()[0] for text in rules.changes([old], old.model_copy(update=new), scale)]
    assert found == ([change] if change else [])


def test_only_narrower_vectors_widen_the_margin():
    assert (rules.narrowing("avx512", "avx2"), rules.narrowing("avx2", "avx512")) == (2, 1)
