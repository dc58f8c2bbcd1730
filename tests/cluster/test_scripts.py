"""A user's script on real ranks: whatever one of them does between runs, none waits for ever."""

import sys

import pytest

from support.mpi import OPEN_MPI_LAUNCHER, mpiexec, needs_mpi, on_each_launcher

PRELUDE = """
import os, sys, sparqsim_cli
rank = int(os.environ.get("OMPI_COMM_WORLD_RANK") or os.environ["PMI_RANK"])
def run():
    return sparqsim_cli.run("qubit q;", distributed=True)
"""
START_MPI = "from mpi4py import MPI"
FAIL = "if rank: raise ValueError('the second rank fails')"


def on_two_ranks(launcher, *lines, **settings):
    # A script that imports MPI itself must say which library it wants.
    env = {"MPI4PY_MPIABI": "openmpi"} if launcher == OPEN_MPI_LAUNCHER and START_MPI in lines else {}
    script = "\n".join([PRELUDE, *lines])
    return mpiexec("-n", 2, sys.executable, "-c", script, launcher=launcher, env=env, **settings)


@on_each_launcher
@pytest.mark.parametrize(
    "lines",
    [
        (FAIL, "run()"),
        (START_MPI, FAIL, "run()"),
        ("run()", FAIL, "run()"),
        ("run()", START_MPI, FAIL, "MPI.COMM_WORLD.barrier()"),
    ],
    ids=["before_mpi", "before_a_run", "between_runs", "before_a_barrier"],
)
def test_an_exception_on_one_rank_ends_the_job(launcher, lines):
    done = on_two_ranks(launcher, *lines, raises=True)
    assert (done.returncode, "ValueError: the second rank fails" in done.stderr) == (1, True)


CATCH_TWICE = """
for _ in range(2):
    try:
        run()
    except sparqsim_cli.SparqSimError as error:
        print(error.message)
"""


@on_each_launcher
@pytest.mark.parametrize("leaving", ["sys.exit()", "MPI.Finalize(); sys.exit()"])
def test_a_run_after_a_rank_has_exited_names_it(launcher, leaving):
    done = on_two_ranks(launcher, "run()", START_MPI, f"if rank: {leaving}", CATCH_TWICE)
    assert (done.returncode, done.stderr, done.stdout.count("rank 1 has exited")) == (0, "", 2)


@needs_mpi
def test_mpi4pys_own_runner_still_aborts_after_an_exit_status():
    script = "\n".join([PRELUDE, "run()", START_MPI, "if rank: sys.exit(5)", "MPI.COMM_WORLD.barrier()"])
    assert mpiexec("-n", 2, sys.executable, "-m", "mpi4py", "-c", script).returncode == 5


HANDLED_ON_ONE_RANK = """
def test():
    try:
        1 / 0
    except ZeroDivisionError:
        sys.last_type, sys.last_value, sys.last_traceback = sys.exc_info()  # as pytest does
if rank:
    test()
else:
    import time; time.sleep(1.5); print("saved")
"""


@needs_mpi
def test_a_rank_may_work_on_after_the_others_have_ended():
    done = mpiexec("-n", 2, sys.executable, "-c", f"{PRELUDE}run(){HANDLED_ON_ONE_RANK}")
    assert (done.returncode, done.stdout, done.stderr) == (0, "saved\n", "")


@on_each_launcher
@pytest.mark.parametrize(
    ("choice", "level"),
    [("", "SERIALIZED"), ("import mpi4py; mpi4py.rc.thread_level = 'multiple'", "MULTIPLE")],
)
def test_mpi_starts_with_the_thread_support_that_is_needed_or_chosen(launcher, choice, level):
    on_a_thread = "import threading; other = threading.Thread(target=run); other.start(); other.join()"
    check = f"from mpi4py.MPI import *; assert Query_thread() == THREAD_{level}"
    done = on_two_ranks(launcher, choice, "run()", on_a_thread, check)
    assert (done.returncode, done.stderr) == (0, "")
