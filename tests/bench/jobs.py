"""Jobs that misbehave, for the tests of measuring."""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path


def spike(trial, size):
    with trial.timed():
        len(b"\1" * size)
    return {"pid": os.getpid(), "omp": os.environ["OMP_NUM_THREADS"]}


def slow_to_load(trial):
    time.sleep(0.8)
    return spike(trial, 1)


def claim(trial, seconds=None):
    """Says that it took so long, or that it cannot do the job."""
    return spike(trial, 1) | ({"seconds": seconds} if seconds else {"status": "unsupported"})


def slow_to_answer(trial):
    found = spike(trial, 1)
    time.sleep(0.8)
    return found


def leave_to_a_child(trial, size, pid_file):
    code = f"import time; held = b'1' * {size}; time.sleep(600)"
    with subprocess.Popen([sys.executable, "-c", code]) as child:
        Path(pid_file).write_text(str(child.pid))
        with trial.timed():
            child.wait()


def crash(trial):
    print("last words", flush=True)
    os.abort()


def fill_the_disk(trial, before_its_answer):
    """With a file of its own, or by leaving no room for the answer."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))
    if not before_its_answer:
        Path(os.environ["TMPDIR"], "circuit.qasm").write_text("x q[0];" * 9)
    return spike(trial, 1)
