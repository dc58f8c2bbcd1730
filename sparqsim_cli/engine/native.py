"""Loads the compiled engine.

Under `OMP_PROC_BIND`, GCC's OpenMP ties the thread that loads it to one core. That is undone here, or the
process and its children would seem to have no other.
"""

import os

_cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None

from sparqsim_cli.engine._native import ffi, lib  # noqa: E402

if _cores and _cores != os.sched_getaffinity(0):
    os.sched_setaffinity(0, _cores)

__all__ = ["ffi", "lib"]
