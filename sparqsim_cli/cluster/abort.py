"""Ends the whole job from a rank that cannot tell the others, which would wait for it for ever."""

import os
import stat
import sys
import time
from contextlib import suppress

from sparqsim_cli.cluster.launcher import Launch

_LAST_WORDS_SECONDS = 1.0  # for the launcher to pass on this rank's message, and any of the others'
_INTERRUPTED = 130


def uncaught_exception() -> BaseException | None:
    """The one that is ending this process. A test runner also leaves one in `sys`, but from further down."""
    traceback = getattr(sys, "last_traceback", None)
    if traceback is None or traceback.tb_frame.f_back or hasattr(sys, "ps1"):
        return None
    return sys.last_value


def _hydra_socket() -> int | None:
    """To MPICH's launcher, which, unlike Open MPI's, ignores a rank that fails before MPI starts."""
    if "MPI_LOCALRANKID" in os.environ and Launch.read().ranks > 1:
        with suppress(KeyError, ValueError, OSError):
            number = int(os.environ["PMI_FD"])
            # A rank's child inherits the variable, but may use that number for something of its own.
            if stat.S_ISSOCK(os.fstat(number).st_mode) and os.get_inheritable(number):
                return number
    return None


def _await_last_words() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, ValueError, OSError):
            stream.flush()
    time.sleep(_LAST_WORDS_SECONDS)


def abort_job(status: int) -> None:
    """For a process that is about to exit. Does nothing if no other rank can be waiting for it."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi and mpi.Is_finalized():
        return
    if mpi and mpi.Is_initialized() and mpi.COMM_WORLD.Get_size() > 1:
        from mpi4py.run import set_abort_status

        _await_last_words()
        set_abort_status(status)  # it aborts once Python has closed its files
    elif (socket := _hydra_socket()) is not None:
        _await_last_words()
        with suppress(OSError):
            os.write(socket, f"cmd=abort exitcode={status}\n".encode())  # PMI-1, as MPI_Abort would send it


def abort_job_after_exception() -> None:
    if error := uncaught_exception():
        abort_job(_INTERRUPTED if isinstance(error, KeyboardInterrupt) else 1)
