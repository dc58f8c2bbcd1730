"""Runs the installed command on real ranks."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.command import SPARQSIM

MPIEXEC = Path(sys.executable).with_name("mpiexec")
OPEN_MPI = shutil.which("mpirun.openmpi")  # Debian's name for it
RUN = (SPARQSIM, "run", "--distributed")
ALWAYS_SPREAD = {"SPARQSIM_SHARE_BRANCHES": "0"}

needs_mpi = pytest.mark.skipif(
    not (MPIEXEC.exists() and importlib.util.find_spec("mpi4py")), reason="the mpi extra is not installed"
)
needs_open_mpi = pytest.mark.skipif(
    not (OPEN_MPI and importlib.util.find_spec("mpi4py")),
    reason="Open MPI or mpi4py is not installed: apt-get install openmpi-bin",
)

MPICH_LAUNCHER = (MPIEXEC,)
# Open MPI otherwise refuses root and more ranks than cores, and gives a failed job's ranks a second to end.
OPEN_MPI_LAUNCHER = (
    OPEN_MPI,
    "--allow-run-as-root",
    "--oversubscribe",
    "--mca",
    "odls_base_sigkill_timeout",
    "0",
)
on_each_launcher = pytest.mark.parametrize(
    "launcher",
    [
        pytest.param(MPICH_LAUNCHER, marks=needs_mpi, id="mpich"),
        pytest.param(OPEN_MPI_LAUNCHER, marks=needs_open_mpi, id="open_mpi"),
    ],
)


@contextmanager
def launched(*words, env=None, launcher=MPICH_LAUNCHER):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [*launcher, *map(str, words)]
    with subprocess.Popen(command, text=True, env=os.environ | (env or {}), **pipes) as job:
        try:
            yield job
        finally:
            job.terminate()  # the launcher passes this on to the ranks


def finish(job, program=None, raises=False):
    output, errors = job.communicate(program, timeout=60)
    assert ("Traceback" in errors) == raises, errors
    return subprocess.CompletedProcess(job.args, job.returncode, output, errors)


def mpiexec(*words, program=None, raises=False, **settings):
    with launched(*words, **settings) as job:
        return finish(job, program, raises)


def assert_ended(done, status, message):
    assert (done.returncode, done.stdout, done.stderr.count(message)) == (status, "", 1), done.stderr


def distributed_json(ranks, *words, **settings):
    done = mpiexec("-n", ranks, *RUN, "--json", *words, **settings)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
