"""An exact quantum-circuit simulator that stores only a state's non-zero branches. Start with `run`."""

import atexit
import os
import sys
from typing import TYPE_CHECKING

__all__ = [
    "Branches",
    "InternalError",
    "LimitError",
    "LoadedProgram",
    "MatrixError",
    "Notice",
    "OptionError",
    "Outcomes",
    "Place",
    "ProgramError",
    "RegisterError",
    "Result",
    "SparqSimError",
    "SparqSimWarning",
    "load",
    "run",
]


def _end_waiting_ranks(process: int) -> None:
    """It is here because a rank of an MPI job may fail before it has loaded any other module of ours."""
    if process == os.getpid() and hasattr(sys, "last_traceback"):
        from sparqsim_cli.cluster.abort import abort_job_after_exception

        abort_job_after_exception()


atexit.register(_end_waiting_ranks, os.getpid())

if TYPE_CHECKING:
    from sparqsim_cli.api import Branches, LoadedProgram, Outcomes, Result
    from sparqsim_cli.entry import load, run
    from sparqsim_cli.errors import (
        InternalError,
        LimitError,
        MatrixError,
        Notice,
        OptionError,
        Place,
        ProgramError,
        RegisterError,
        SparqSimError,
        SparqSimWarning,
    )
    from sparqsim_cli.version import __version__ as __version__
else:
    # Every module of the package runs this file, so it loads nothing until a name is asked for.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            from sparqsim_cli.version import __version__

            return __version__
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from sparqsim_cli import errors

        if hasattr(errors, name):
            return getattr(errors, name)
        from sparqsim_cli import api, entry

        return getattr(api, name, None) or getattr(entry, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
