"""Jobs that misbehave, for the tests of measuring."""

import os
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


def leave_to_a_child(trial, size, pid_file):
    code = f"import time; held = b'1' * {size}; time.sleep(600)"
    with subprocess.Popen([sys.executable, "-c", code]) as child:
        Path(pid_file).write_text(str(child.pid))
        with trial.timed():
            child.wait()


def crash(trial):
    print("last words", flush=True)
    os.abort()
