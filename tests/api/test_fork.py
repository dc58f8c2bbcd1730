"""A child of `fork` has none of its parent's threads, and must not wait for them."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.shared import ROOT

HERE, ENGINE = Path(__file__).parent, ROOT / "engine_c"


@pytest.mark.parametrize(
    ("work", "order"),
    [
        ("circuit_work", "on_any_thread"),
        ("circuit_work", "during_a_run"),
        ("register_work", "on_any_thread"),
        ("qiskit_work", "on_any_thread"),
    ],
)
def test_a_forked_child_can_simulate(work, order):
    if work == "qiskit_work":
        pytest.importorskip("qiskit")
    subprocess.run([sys.executable, "-P", HERE / "forking.py", work, order], check=True, timeout=120)


@pytest.mark.parametrize("owner", ["SparqSimBackend", "Sampler"])
@pytest.mark.parametrize("check", ["runs_a_new_job", "ends_inherited_jobs"])
def test_a_fork_during_a_qiskit_job(owner, check):
    pytest.importorskip("qiskit")
    subprocess.run([sys.executable, "-P", HERE / "forking_jobs.py", owner, check], check=True, timeout=120)


@pytest.mark.parametrize("command", ["gcc -fopenmp", "clang -fopenmp", "cc"])
def test_the_parallel_loop_survives_a_fork_with_every_runtime(tmp_path, command):
    compiler = [*command.split(), "-std=c11", "-pthread", "-o", tmp_path / "program"]
    (tmp_path / "probe.c").write_text("int main(void) {}")
    if not shutil.which(compiler[0]) or subprocess.run([*compiler, tmp_path / "probe.c"]).returncode:
        pytest.skip(f"`{command}` does not work here")
    sources = [HERE / "fork_loop.c", *(ENGINE / "platform").glob("*.c")]
    subprocess.run([*compiler, f"-I{ENGINE}", f"-I{ENGINE / 'include'}", *sources, "-lm"], check=True)
    subprocess.run([tmp_path / "program"], check=True)
