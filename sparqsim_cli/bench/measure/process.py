"""Starts a measuring process, and holds it to its limits."""

import contextlib
import errno
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from sparqsim_cli.bench.measure import child
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.temporary import temporary_folder
from sparqsim_cli.simulate.machine import usable_cores

_POLL_SECONDS = 0.1
_LOADING_SECONDS = 300  # imports and conversion are outside the time-out, but must end too
_LOG_FILE = "log"
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")


class Job(NamedTuple):
    entry: str
    """`module:function`. The function takes a `Trial` and the arguments, and returns columns."""
    arguments: Mapping[str, Any]
    threads: int = 1


class Limits(NamedTuple):
    seconds: float
    memory: int


def _tree_rss(pid: int) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        for member in (root, *root.children(recursive=True)):
            total += member.memory_info().rss
    return total


@contextlib.contextmanager
def _started(job: Job, trials: Sequence[int], limits: Limits, folder: Path) -> Iterator[psutil.Popen]:
    # No simulator gets more threads than cores: they could only take turns, which would flatter ours.
    threads = min(job.threads, usable_cores())
    order = job._asdict() | {"threads": threads, "trials": list(trials), "memory_limit": limits.memory}
    (folder / child.ORDER_FILE).write_text(json.dumps(order))
    variables = dict.fromkeys(_THREAD_VARIABLES, str(threads)) | {"TMPDIR": str(folder)}
    with (
        (folder / _LOG_FILE).open("wb") as log,
        psutil.Popen(
            [sys.executable, "-P", "-m", child.__name__, str(folder)],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            env=os.environ | variables,
            start_new_session=True,
        ) as process,
    ):
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def _exit_code(process: psutil.Popen) -> int | None:
    try:
        return int(process.wait(_POLL_SECONDS) or 0)
    except psutil.TimeoutExpired:
        return None


def _crash(code: int, folder: Path) -> Columns:
    if code == child.DISK_FULL:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if code == -signal.SIGKILL:
        return {"status": "memory", "detail": "killed by the system"}
    ending = f"ended by signal {-code}" if code < 0 else f"exit status {code}"
    last_words = (folder / _LOG_FILE).read_text(errors="replace").strip().splitlines()[-1:]
    return {"status": "failed", "detail": ": ".join([ending, *last_words])}


def _held_to(limits: Limits, outcome: Columns) -> Columns:
    """A job may pass a limit and end between two looks at it."""
    if outcome.get("peak_rss_bytes", 0) > limits.memory:
        return {"status": "memory"}
    return {"status": "timeout"} if outcome.get("seconds", 0) > limits.seconds else outcome


def _watch(
    process: psutil.Popen, limits: Limits, folder: Path, on_wait: Callable[[], None]
) -> Iterator[Columns]:
    """Outcomes as they come. The last one says why there are no more."""
    loading = max(_LOADING_SECONDS, limits.seconds)
    deadline, unread, is_timing = time.monotonic() + loading, "", False
    with (folder / child.EVENTS_FILE).open() as events:
        while True:
            code = _exit_code(process)
            *lines, unread = (unread + events.read()).split("\n")
            for event in map(json.loads, lines):
                if event not in (child.STARTED, child.STOPPED):
                    yield _held_to(limits, event)
                is_timing = event == child.STARTED
                deadline = time.monotonic() + (limits.seconds if is_timing else loading)
            if code is not None:
                yield _crash(code, folder)
            elif _tree_rss(process.pid) > limits.memory:
                yield {"status": "memory"}
            elif time.monotonic() > deadline:
                yield {"status": "timeout"} | ({} if is_timing else {"detail": "outside the timed job"})
            on_wait()


def measure(
    job: Job, trials: Sequence[int], limits: Limits, on_wait: Callable[[], None] = lambda: None
) -> Iterator[Columns]:
    """Runs the trials in one fresh process, up to the first that is not `ok`."""
    with temporary_folder() as folder:
        (folder / child.EVENTS_FILE).touch()
        with _started(job, trials, limits, folder) as process:
            for number, outcome in zip(trials, _watch(process, limits, folder, on_wait), strict=False):
                yield outcome | {"trial": number}
                if outcome["status"] != "ok":
                    return


def measure_fastest(jobs: Sequence[Job], trial: int, limits: Limits, on_wait: Callable[[], None]) -> Columns:
    """One trial of each job. A job is ended as soon as it is slower than an earlier one."""
    outcomes: list[Columns] = []
    for job in jobs:
        (outcome,) = measure(job, [trial], limits, on_wait)
        outcomes.append(outcome)
        if outcome["status"] == "ok":
            limits = limits._replace(seconds=outcome["seconds"])
        elif outcomes[0]["status"] == "unsupported":
            break
    finished = [outcome for outcome in outcomes if outcome["status"] == "ok"]
    return finished[-1] if finished else max(outcomes, key=lambda outcome: outcome["status"] == "timeout")
