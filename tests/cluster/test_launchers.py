"""The command under MPICH's launcher and under Open MPI's, with the `mpi` extra installed for both."""

import json
import sys
from pathlib import Path

import pytest

from sparqsim_cli.simulate.machine import allowed_cores, usable_cores
from support.command import entangling_program, sparqsim, sparqsim_json
from support.mpi import (
    OPEN_MPI_LAUNCHER,
    RUN,
    assert_ended,
    distributed_json,
    mpiexec,
    needs_mpi,
    needs_open_mpi,
    on_each_launcher,
)
from support.shared import ROOT

BELL = ROOT / "circuits" / "bell.qasm"
MATCH_THE_LAUNCHER = "mpi4py has loaded MPICH, which this launcher cannot start\nuse the launcher of"


@pytest.fixture
def without(tmp_path):
    """Words for a rank that cannot import a module."""

    def rank(module):
        (tmp_path / "sitecustomize.py").write_text(f"import sys; sys.modules['{module}'] = None")
        return ("env", f"PYTHONPATH={tmp_path}", *RUN, BELL)

    return rank


@needs_open_mpi
def test_open_mpi_gives_the_values_of_one_process():
    asked, program = ("-", "--marginals", "--profile"), entangling_program(16, 3)
    alone = sparqsim_json("run", *asked, program=program)
    shared = distributed_json(3, *asked, program=program, launcher=OPEN_MPI_LAUNCHER)
    assert shared["marginals"] == pytest.approx(alone["marginals"], abs=1e-13)
    assert [rank["bytes_sent"] > 100_000 for rank in shared["rank_profile"]] == [True] * 3


@needs_mpi
@needs_open_mpi
def test_mpich_is_refused_under_open_mpi_before_it_can_abort():
    env = {"MPI4PY_LIBMPI": str(Path(sys.prefix, "lib"))}
    assert_ended(mpiexec("-n", 2, *RUN, BELL, env=env, launcher=OPEN_MPI_LAUNCHER), 2, MATCH_THE_LAUNCHER)


@needs_mpi
def test_mpich_is_refused_under_slurms_pmix():
    env = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4", "PMIX_NAMESPACE": "slurm.pmix.1.0"}
    assert_ended(sparqsim("run", BELL, "--distributed", env=env), 2, MATCH_THE_LAUNCHER)


@on_each_launcher
@pytest.mark.parametrize(
    ("module", "remedy"), [("mpi4py", "pip install mpi4py"), ("mpi4py.MPI", "LD_LIBRARY_PATH")]
)
def test_under_a_launcher_the_remedy_is_not_another_mpi(launcher, without, module, remedy):
    done = mpiexec("-n", 2, *without(module), launcher=launcher)
    assert_ended(done, 2, remedy)
    assert "[mpi]" not in done.stderr


@needs_mpi
def test_a_rank_that_alone_cannot_start_mpi_ends_the_job(without):
    done = mpiexec("-n", 1, *RUN, BELL, ":", "-n", 1, *without("mpi4py"))
    assert_ended(done, 2, "on rank 1: --distributed needs MPI")


@on_each_launcher
def test_only_the_first_rank_needs_the_plots_folder(tmp_path, launcher):
    def plot_from(*folders):
        rank = (*RUN, BELL, "--plot", "plots/bell.svg")
        words = [word for folder in folders for word in (":", "-n", 1, "-wdir", folder, *rank)]
        return mpiexec(*words[1:], launcher=launcher)

    (tmp_path / "plots").mkdir()
    assert plot_from(tmp_path, tmp_path / "plots").returncode == 0
    assert (tmp_path / "plots/bell.svg").exists()
    assert_ended(plot_from(tmp_path / "plots", tmp_path), 2, "there is no folder `plots`")


@needs_open_mpi
@pytest.mark.skipif(usable_cores() < 2, reason="there is only one core")
@pytest.mark.parametrize(
    ("binding", "words", "threads", "warning"),
    [
        ("hwthread", ["--threads", 2], 1, "rank 0 may use only 1 core, too few for 2 threads"),
        ("hwthread", [], 1, f"the ranks may use only 1 of {len(allowed_cores())} cores"),
        ("hwthread", ["--threads", 1], 1, ""),
        ("none", ["--threads", 2], 2, ""),
    ],
)
def test_the_threads_that_a_binding_leaves_are_reported(binding, words, threads, warning):
    command = ("--bind-to", binding, "-n", 1, *RUN, BELL, "--json", *words)
    done = mpiexec(*command, launcher=OPEN_MPI_LAUNCHER)
    assert json.loads(done.stdout)["threads"] == threads
    assert warning in done.stderr
    assert ("--bind-to none" in done.stderr) == bool(done.stderr) == bool(warning)
