"""Loads the MPI library that suits the launcher, and starts it."""

import os
import re
import sys
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING

from sparqsim_cli.cluster.launcher import Launch, is_open_mpi
from sparqsim_cli.errors import OptionError
from sparqsim_cli.units import counted

if TYPE_CHECKING:
    from sparqsim_cli.cluster.mpi import World

_MATCH_THE_LAUNCHER = (
    "use the launcher of the library that `python -m mpi4py --mpi-lib-version` names,"
    " or set MPI4PY_LIBMPI to the path of this launcher's libmpi"
)


def _is_launched() -> bool:
    return is_open_mpi() or Launch.read().ranks > 1


def _pass_over_bundled_mpich() -> None:
    """mpi4py would prefer the MPICH of our extra, which Open MPI's launcher cannot start."""
    from importlib.metadata import distributions

    if "MPI4PY_LIBMPI" not in os.environ and any(distributions(name="mpich")):
        os.environ.setdefault("MPI4PY_MPIABI", "openmpi")


def _load_library() -> None:
    """Without starting it, since a library that does not suit the launcher would abort."""
    if sys.modules.get("mpi4py.MPI"):
        return
    if is_open_mpi():
        _pass_over_bundled_mpich()
    try:
        from mpi4py import rc

        rc.initialize, rc.finalize = False, rc.finalize is not False
        from mpi4py import MPI  # noqa: F401
    except (ImportError, RuntimeError) as error:  # the second is mpi4py finding no MPI library
        if not _is_launched():
            remedy = "install it with: pip install 'sparqsim-cli[mpi]'"
        elif find_spec("mpi4py"):
            remedy = "put the folder of this launcher's libmpi on LD_LIBRARY_PATH"
        else:
            remedy = "install mpi4py alone, which then uses this launcher's library: pip install mpi4py"
        raise OptionError(f"--distributed needs MPI: {str(error).splitlines()[0]}", remedy=remedy) from None


def _require_common_protocol(library_version: str) -> None:
    """Open MPI's launcher and `srun --mpi=pmix` speak only PMIx, which MPICH must be configured for."""
    configured = re.search("^MPICH configure:(.*)", library_version, re.MULTILINE)
    only_pmix = "PMIX_NAMESPACE" in os.environ and "PMI_FD" not in os.environ
    if only_pmix and configured and "pmi" not in configured[1]:
        raise OptionError(
            "mpi4py has loaded MPICH, which this launcher cannot start", remedy=_MATCH_THE_LAUNCHER
        )


def _initialize() -> None:
    from mpi4py import MPI, rc

    _require_common_protocol(MPI.Get_library_version())
    # Only the thread that calls `run` calls MPI, but that need not be the same thread each time.
    level = str(vars(rc).get("thread_level", "serialized"))
    MPI.Init_thread(getattr(MPI, f"THREAD_{level.upper()}", MPI.THREAD_SERIALIZED))


@cache
def start_world() -> "World":
    """The first call is collective."""
    _load_library()
    from mpi4py import MPI

    from sparqsim_cli.cluster.mpi import World, require_running

    require_running()
    if not MPI.Is_initialized():
        _initialize()
    if MPI.COMM_WORLD.Get_size() == 1 < (launched := Launch.read().ranks):
        raise OptionError(
            f"{counted(launched, 'rank')} were started, but MPI sees each as a job of its own",
            remedy=_MATCH_THE_LAUNCHER,
        )
    return World()


def has_started() -> bool:
    return start_world.cache_info().currsize > 0
