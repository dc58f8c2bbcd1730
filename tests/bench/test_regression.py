import shutil
from dataclasses import replace

import pytest

from sparqsim_cli.bench.commands import check_folder
from sparqsim_cli.bench.regression import plan, rules
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.simulators import ESTIMATORS
from sparqsim_cli.bench.suites.comparison import CircuitsSuite
from sparqsim_cli.bench.suites.gates import GatesSuite
from sparqsim_cli.bench.suites.kernels import KernelsSuite
from sparqsim_cli.bench.suites.suite import Row
from sparqsim_cli.bench.suites.sweep import SweepSuite
from sparqsim_cli.errors import OptionError
from support.bench import OURS_ONCE, bench, edit_csv, edit_json
from support.command import entangling_program
from support.shared import ROOT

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


def test_an_answer_that_the_baseline_could_not_check_is_not_looked_up(baseline, monkeypatch):
    edit_csv(baseline / "circuits.csv", checked="no")
    monkeypatch.setattr(CircuitsSuite, "verify", lambda *_: pytest.fail("the state was formed again"))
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


@pytest.fixture
def released(folder):
    """Its `tables` are of QASMBench's files, and its `circuits` of files that are not here."""
    return shutil.copytree(ROOT / "tests" / "compatibility" / "released_results", folder / "released")


def planned(kind, name, folder):
    baseline = Store(folder, name, kind.line)
    baseline.load()
    return plan.plan_check(kind, baseline, Request(), folder)


def test_a_folder_is_checked_as_far_as_it_can_be_and_the_rest_is_counted(released):
    for name in ("kernels", "qlss", "sweep", "threads", "walk"):
        (released / f"{name}.csv").unlink()
    edit_csv(released / "gates.csv", seconds=6)
    *suites, total = check_folder(Request(), released)
    report = "\n".join(line for outcome in suites for line in outcome.lines)
    assert "and 3 other cells: its circuit is from QASMBench" in report
    assert "and 2 other cells: its circuits are not named" in report
    assert "past the sample of 15 s (name `gates` to check all)" in report
    assert "gates: 2 cells checked, none regressed, 1 skipped" in report
    assert total == (["In all: 2 cells checked, none regressed, 8 skipped"], True)

    edit_csv(released / "gates.csv", branches=7)
    assert not list(check_folder(Request(), released))[-1].passed
    (released / "gates.csv").unlink()
    with pytest.raises(OptionError, match="can be checked"):
        list(check_folder(Request(), released))


def test_a_sample_takes_each_row_once_before_any_twice(released):
    first = planned(GatesSuite, "gates", released).repeats[0]

    def row(*times):
        cells = [replace(first.cell, columns={"column": column}) for column in range(len(times))]
        olds = [[first.old[0].model_copy(update={"seconds": seconds})] for seconds in times]
        return [plan.Repeat(first.suite, Row(cells), *pair) for pair in zip(cells, olds, strict=True)]

    sample = plan.Plan([*row(60, 0.2), *row(12, 0.3), *row(1e-6, 1), *row(0.1)], []).sampled()
    assert [repeat.seconds for repeat in sample.repeats] == [0.1, 12, 1e-6, 0.2]
    assert len(sample.skipped) == 3


def test_a_level_that_the_processor_lacks_is_skipped(released, monkeypatch):
    monkeypatch.setattr(plan, "supported_levels", lambda: ["baseline", "avx2"])
    repeats, skipped = planned(KernelsSuite, "kernels", released)
    assert [repeat.old[0].simulator for repeat in repeats] == ["avx2", "baseline"]
    assert [verdict.skipped for verdict in skipped] == ["the processor lacks avx512"]


def test_a_package_that_is_missing_or_of_another_version_is_skipped(released, monkeypatch):
    edit_json(released / "sweep.json", lambda document: document["conditions"].update(pytest="0.1"))
    for package, reason in (("no-such-package", "pip install no-such-package"), ("pytest", "was `0.1`")):
        monkeypatch.setitem(ESTIMATORS, "sparqsim", ESTIMATORS["sparqsim"]._replace(packages=(package,)))
        repeats, skipped = planned(SweepSuite, "sweep", released)
        assert not repeats
        assert [reason in verdict.skipped for verdict in skipped] == [True, True]


def test_a_row_that_the_suite_lacks_is_counted(released):
    edit_csv(released / "sweep.csv", ansatz="another")
    repeats, skipped = planned(SweepSuite, "sweep", released)
    assert (repeats, [verdict.skipped for verdict in skipped]) == ([], ["the suite has no such row here"] * 2)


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
