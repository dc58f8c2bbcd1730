"""The threads that a process takes by default."""

import subprocess
import sys

import pytest

from sparqsim_cli.simulate import machine


@pytest.mark.parametrize(("text", "threads"), [("7", 7), ("3,2", 3), ("", None), ("0", None), ("many", None)])
def test_the_default_threads_follow_openmp(monkeypatch, text, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert machine.default_threads() == (threads or machine.usable_cores())


def test_binding_threads_to_cores_leaves_the_process_all_of_them(monkeypatch):
    monkeypatch.setenv("OMP_PROC_BIND", "true")
    code = "import sparqsim_cli.engine.native, sparqsim_cli.simulate.machine as m; print(m.usable_cores())"
    assert int(subprocess.check_output([sys.executable, "-c", code])) == machine.usable_cores()
