"""The limits of a container, read from a made-up tree of control groups."""

import subprocess
import sys

import pytest

from sparqsim_cli.simulate import machine
from sparqsim_cli.simulate.budget import Budget


@pytest.fixture
def group(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_control_groups", lambda _controller: [tmp_path])
    return lambda files: [(tmp_path / name).write_text(f"{text}\n") for name, text in files.items()]


@pytest.mark.parametrize(
    ("limit", "used"), [("memory.max", "memory.current"), ("memory.limit_in_bytes", "memory.usage_in_bytes")]
)
def test_a_memory_limit_counts_cached_files_as_free(group, limit, used):
    group({limit: 9_000_000, used: 5_000_000, "memory.stat": "anon 1\ninactive_file 2000000"})
    assert machine.free_memory() == 6_000_000
    assert Budget.choose(1 << 40).size < 6_000_000


@pytest.mark.parametrize(
    "files", [{"cpu.max": "50000 100000"}, {"cpu.cfs_quota_us": 100, "cpu.cfs_period_us": 100}]
)
def test_a_processor_quota_lowers_the_cores(group, files):
    group(files)
    assert machine.usable_cores() == 1


def test_groups_without_limits_change_nothing(group):
    cores = machine.usable_cores()
    group({"memory.max": "max", "memory.current": 5, "cpu.max": "max 100000"})
    assert machine.usable_cores() == cores
    assert machine.free_memory() > 1 << 20


@pytest.mark.parametrize(("text", "threads"), [("7", 7), ("3,2", 3), ("", None), ("0", None), ("many", None)])
def test_the_default_threads_follow_openmp(monkeypatch, text, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert machine.default_threads() == (threads or machine.usable_cores())


def test_binding_threads_to_cores_leaves_the_process_all_of_them(monkeypatch):
    monkeypatch.setenv("OMP_PROC_BIND", "true")
    code = "import sparqsim_cli.engine.native, sparqsim_cli.simulate.machine as m; print(m.usable_cores())"
    assert int(subprocess.check_output([sys.executable, "-c", code])) == machine.usable_cores()
