"""Runs the installed command on real ranks."""

import importlib.util
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.command import SPARQSIM

MPIEXEC = Path(sys.executable).with_name("mpiexec")
RUN = (SPARQSIM, "run", "--distributed")
ALWAYS_SPREAD = {"SPARQSIM_SHARE_BRANCHES": "0"}

needs_mpi = pytest.mark.skipif(
    not (MPIEXEC.exists() and importlib.util.find_spec("mpi4py")), reason="the mpi extra is not installed"
)


@contextmanager
def launched(*words, env=None):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [MPIEXEC, *map(str, words)]
    with subprocess.Popen(command, text=True, env=os.environ | (env or {}), **pipes) as launcher:
        try:
            yield launcher
        finally:
            launcher.terminate()  # it passes this on to the ranks


def finish(launcher, program=None):
    output, errors = launcher.communicate(program, timeout=60)
    assert "Traceback" not in errors
    return subprocess.CompletedProcess(launcher.args, launcher.returncode, output, errors)


def mpiexec(*words, program=None, env=None):
    with launched(*words, env=env) as launcher:
        return finish(launcher, program)


def distributed_json(ranks, *words, **settings):
    done = mpiexec("-n", ranks, *RUN, "--json", *words, **settings)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
