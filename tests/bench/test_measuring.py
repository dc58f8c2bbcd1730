import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from sparqsim_cli.bench.measure.process import Job, Limits, measure, measure_fastest
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.machine import usable_cores

MIB = 1 << 20
ROOMY = Limits(60, 4096 * MIB)


@pytest.fixture(autouse=True)
def _jobs_can_be_imported(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=os.pathsep)


def once(name, limits=ROOMY, threads=1, **arguments):
    (outcome,) = measure(Job(f"jobs:{name}", arguments, threads), [1], limits)
    return outcome


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid_file):
    try:
        return psutil.Process(int(pid_file.read_text())).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_short_spike_counts_and_the_memory_of_the_harness_does_not():
    _ballast = b"\1" * 300 * MIB
    outcome = once("spike", size=100 * MIB)
    assert outcome["rss_before_bytes"] < 60 * MIB
    assert 95 * MIB < outcome["peak_rss_bytes"] - outcome["rss_before_bytes"] < 120 * MIB


def test_each_process_is_fresh_and_has_no_more_threads_than_cores():
    one, many = once("spike", size=1), once("spike", threads=4096, size=1)
    assert len({one["pid"], many["pid"], os.getpid()}) == 3
    assert (one["omp"], many["omp"]) == ("1", str(usable_cores()))


def test_a_spike_past_the_limit_ends_the_trials():
    outcomes = measure(Job("jobs:spike", {"size": 100 * MIB}), [1, 2], Limits(60, 80 * MIB))
    assert [outcome["status"] for outcome in outcomes] == ["memory"]


@pytest.mark.parametrize("job", ["slow_to_load", "slow_to_answer"])
def test_what_is_not_timed_is_outside_the_time_out(job):
    assert once(job, Limits(0.5, ROOMY.memory))["status"] == "ok"


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ([99, 30, 20, 25], {"seconds": 20}),
        ([99, None], {"status": "timeout"}),
        ([None, 20], {"status": "unsupported"}),
    ],
)
def test_the_fastest_variant_is_the_trial(claims, expected):
    outcome = measure_fastest(
        [Job("jobs:claim", {"seconds": claim}) for claim in claims], 1, ROOMY, lambda: None
    )
    assert outcome.items() >= expected.items()


@pytest.mark.parametrize(
    ("limits", "status"), [(Limits(0.3, ROOMY.memory), "timeout"), (Limits(60, 90 * MIB), "memory")]
)
def test_a_limit_ends_the_whole_tree(tmp_path, limits, status):
    assert (
        once("leave_to_a_child", limits, size=100 * MIB, pid_file=str(tmp_path / "pid"))["status"] == status
    )
    wait_until(lambda: has_ended(tmp_path / "pid"))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere SIGIO is ignored")
def test_a_killed_harness_leaves_no_process(tmp_path):
    pid_file = tmp_path / "pid"
    job = Job("jobs:leave_to_a_child", {"size": 1, "pid_file": str(pid_file)})
    code = f"from sparqsim_cli.bench.measure.process import *; list(measure({job!r}, [1], {ROOMY!r}))"
    with subprocess.Popen(
        [sys.executable, "-c", code], env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as harness:
        wait_until(lambda: pid_file.exists() and pid_file.read_text())
        harness.kill()
    wait_until(lambda: has_ended(pid_file))


def test_a_crash_is_a_failure_with_its_last_words():
    assert once("crash") == {"status": "failed", "detail": "ended by signal 6: last words", "trial": 1}


@pytest.mark.parametrize("before_its_answer", [False, True])
def test_a_full_temporary_folder_is_no_verdict_on_the_job(before_its_answer):
    with pytest.raises(OptionError, match=r"the temporary folder .*: No space left"):
        once("fill_the_disk", before_its_answer=before_its_answer)
