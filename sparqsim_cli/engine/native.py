"""Loads the compiled engine.

GCC's OpenMP lets an idle thread spin for milliseconds. On a busy machine that keeps the thread which is
waited for off its core, at every pass. The runtime reads its settings once, as it is loaded.
"""

import os

_SPINS = "GOMP_SPINCOUNT"
_left_to_us = not {_SPINS, "OMP_WAIT_POLICY"} & os.environ.keys()

if _left_to_us:
    os.environ[_SPINS] = "3000"
try:
    from sparqsim_cli.engine._native import ffi, lib
finally:
    if _left_to_us:
        del os.environ[_SPINS]

__all__ = ["ffi", "lib"]
