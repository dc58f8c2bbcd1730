"""Shares a run's branches, or under noise its shots, among the ranks of an MPI job."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sparqsim_cli.cluster.job import Job


def job_for(distributed: bool) -> "AbstractContextManager[Job | None]":
    """A run that is not distributed gets None, and imports no more of this package."""
    if not distributed:
        return nullcontext()
    from sparqsim_cli.cluster.job import join

    return join()
