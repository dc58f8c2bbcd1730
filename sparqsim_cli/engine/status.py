"""Turns the engine's statuses into exceptions, and lets Python interrupt it."""

import threading
from collections.abc import Callable
from types import TracebackType
from typing import Any

from sparqsim_cli.engine.algebra import Algebra
from sparqsim_cli.engine.meter import Meter, Usage
from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.errors import InternalError


class BudgetError(MemoryError):
    """The engine needed more memory than its budget, or than the system would give."""


class UnsuitedError(Exception):
    """On a closer look, this way of holding the state cannot do the job."""


_polling = threading.local()


def keep_exception(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    _polling.error = error


class Callbacks:
    """What the engine's `context` is a handle to. It is made on the thread that calls the engine."""

    def __init__(self, poll: Callable[[], None], meter: Meter | None = None) -> None:
        self.poll, self.meter, self.algebra = poll, meter, Algebra()
        self.caller = vars(_polling)


def poll_python(handle: Any) -> bool:
    """Python's signal handlers run here. Any exception cancels the engine's call, and `check` raises it."""
    ffi.from_handle(handle).poll()
    return True


def checkpoint_python(handle: Any, usage: Any) -> float:
    meter: Meter = ffi.from_handle(handle).meter
    meter.review(Usage(usage.spent, usage.projected, usage.fraction, usage.held_bytes))
    return meter.limit


def load_algebra_python(handle: Any) -> Any:
    callbacks = ffi.from_handle(handle)
    try:
        return callbacks.algebra.borrow()
    except BaseException as error:  # this may not be the caller's thread
        callbacks.caller["error"] = error
        return ffi.NULL


ffi.def_extern()(load_algebra_python)
ffi.def_extern(error=False, onerror=keep_exception)(poll_python)
ffi.def_extern(error=-1, onerror=keep_exception)(checkpoint_python)


def check(status: int) -> None:
    if status == lib.SQ_OUT_OF_MEMORY:
        raise BudgetError
    if status == lib.SQ_UNSUITED:
        raise UnsuitedError
    if status == lib.SQ_CANCELLED:
        raise _polling.__dict__.pop("error", KeyboardInterrupt())
    if status == lib.SQ_FAULT:
        raise InternalError(
            "internal error: the state's norm is no longer 1, so there is no result",
            remedy="in single precision, try double; otherwise this is a fault in sparqsim",
        )
    if status != lib.SQ_OK:
        raise ValueError("the engine was given a malformed block or argument")
