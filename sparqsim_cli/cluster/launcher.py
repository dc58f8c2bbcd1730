"""What `mpiexec` or `srun` has told this process. Reading it does not start MPI."""

import os
from typing import NamedTuple

from sparqsim_cli.errors import Notice

# Of Open MPI, of MPICH and its relatives, and of Slurm. A launcher inside a Slurm step has the last word.
_VARIABLES = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
)


class Launch(NamedTuple):
    rank: int = 0
    ranks: int = 1

    @classmethod
    def read(cls) -> "Launch":
        for names in _VARIABLES:
            values = [os.environ.get(name, "") for name in names]
            if all(value.isdecimal() and len(value) < 10 for value in values):
                return cls(*map(int, values))
        return cls()


def is_open_mpi() -> bool:
    return _VARIABLES[0][0] in os.environ


def repetition_notices() -> list[Notice]:
    """For a run that is not distributed. One rank speaks for all."""
    rank, ranks = Launch.read()
    if rank or ranks < 2:
        return []
    return [Notice(f"each of the {ranks:,} ranks repeats the whole run; add --distributed to share it")]
