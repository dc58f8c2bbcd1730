"""Jobs, which run in the background and can be stopped at any moment."""

import os
import threading
import uuid
from collections.abc import Callable
from typing import Any
from weakref import WeakSet

from qiskit.primitives import BasePrimitiveJob
from qiskit.providers import BackendV2, JobError, JobStatus, JobTimeoutError, JobV1
from qiskit.providers.jobstatus import JOB_FINAL_STATES

from sparqsim_cli.qiskit.errors import qiskit_errors

Checkpoint = Callable[..., None]
"""Work calls it often. It raises once the job is cancelled, and ignores its arguments."""

_WAKE_SECONDS = 0.1  # a signal that reaches another thread does not end a wait


_LOCK_OWNERS: "WeakSet[Queue | _Background]" = WeakSet()


def _recover_from_fork() -> None:
    """A child has none of its parent's other threads: they will release no lock, and end no job."""
    for owner in list(_LOCK_OWNERS):
        owner._forget_threads()


os.register_at_fork(after_in_child=_recover_from_fork)


class _CancelledError(Exception):
    pass


class Queue:
    """Lets one owner's jobs run one at a time, since each may take all the cores and most of the memory."""

    def __init__(self) -> None:
        self.turn = threading.Lock()
        _LOCK_OWNERS.add(self)

    def _forget_threads(self) -> None:
        self.turn = threading.Lock()

    def __reduce__(self) -> tuple[type["Queue"], tuple[()]]:
        return Queue, ()


class _Background:
    """What Qiskit's two kinds of job have in common."""

    def _start(self, work: Callable[[Checkpoint], Any], queue: Queue) -> None:
        self._status = JobStatus.QUEUED
        self._result: Any = None
        self._error: BaseException | None = None
        self._changing, self._stopped = threading.Lock(), threading.Event()
        _LOCK_OWNERS.add(self)
        threading.Thread(target=self._work, args=(work, queue), name="sparqsim job").start()

    def _forget_threads(self) -> None:
        """For a copy of the job in a process that has no thread at work on it."""
        self._changing, self._stopped = threading.Lock(), threading.Event()
        if self._status not in JOB_FINAL_STATES:
            self._status = JobStatus.ERROR
            self._error = JobError(
                "the job had not ended when this process was forked, and goes on only in the parent"
            )
        self._stopped.set()

    def _work(self, work: Callable[[Checkpoint], Any], queue: Queue) -> None:
        try:
            with queue.turn, qiskit_errors():
                self._move_to(JobStatus.RUNNING)
                self._checkpoint()
                self._result = work(self._checkpoint)
            self._move_to(JobStatus.DONE)
        except BaseException as error:  # `result` raises it
            self._error = error
            self._move_to(JobStatus.ERROR)

    def _move_to(self, status: JobStatus) -> bool:
        with self._changing:
            if self._status in JOB_FINAL_STATES:
                return False
            self._status = status
        if status in JOB_FINAL_STATES:
            self._stopped.set()
        return True

    def _checkpoint(self, *_: object) -> None:
        if self._status == JobStatus.CANCELLED:
            raise _CancelledError

    def _wait(self, timeout: float | None) -> None:
        """An interrupt cancels the job, which would otherwise keep the cores."""
        try:
            if timeout is not None and not self._stopped.wait(timeout):
                raise JobTimeoutError(f"the job did not end within {timeout} s")
            while not self._stopped.wait(_WAKE_SECONDS):
                pass
        except KeyboardInterrupt:
            self.cancel()
            raise

    def result(self, timeout: float | None = None) -> Any:
        self._wait(timeout)
        if self._status == JobStatus.CANCELLED:
            raise JobError("the job was cancelled")
        if self._error:
            raise self._error
        return self._result

    def status(self) -> JobStatus:
        return self._status

    def cancel(self) -> bool:
        """Stops the job, even if it is running. False if it had ended."""
        return self._move_to(JobStatus.CANCELLED)

    def done(self) -> bool:
        return bool(self._status == JobStatus.DONE)

    def running(self) -> bool:
        return bool(self._status == JobStatus.RUNNING)

    def cancelled(self) -> bool:
        return bool(self._status == JobStatus.CANCELLED)

    def in_final_state(self) -> bool:
        return self._status in JOB_FINAL_STATES

    def __getstate__(self) -> dict[str, Any]:
        """Waits for the end, as Qiskit's own jobs do."""
        self._wait(None)
        return {name: value for name, value in vars(self).items() if name not in ("_changing", "_stopped")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._forget_threads()


class PrimitiveJob(_Background, BasePrimitiveJob):  # type: ignore[misc]
    def __init__(self, work: Callable[[Checkpoint], Any], queue: Queue) -> None:
        BasePrimitiveJob.__init__(self, str(uuid.uuid4()))
        self._start(work, queue)


class BackendJob(_Background, JobV1):  # type: ignore[misc]
    def __init__(self, backend: BackendV2, work: Callable[[str, Checkpoint], Any], queue: Queue) -> None:
        JobV1.__init__(self, backend, str(uuid.uuid4()))
        self._start(lambda checkpoint: work(self.job_id(), checkpoint), queue)

    def submit(self) -> None:
        raise JobError("the job was submitted when it was made")

    def wait_for_final_state(
        self, timeout: float | None = None, wait: float = 5, callback: Callable[..., object] | None = None
    ) -> None:
        """Without a callback it returns as soon as the job ends, and not at the next poll."""
        if callback:
            JobV1.wait_for_final_state(self, timeout, wait, callback)
        else:
            self._wait(timeout)
