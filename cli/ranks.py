"""The command as one of the ranks of `mpiexec`."""

import io
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, redirect_stderr, redirect_stdout, suppress

from sparqsim_cli.cluster.abort import abort_job
from sparqsim_cli.cluster.job import decline
from sparqsim_cli.cluster.launcher import Launch

_FIRST_RANKS_TURN_SECONDS = 5


def run_as_rank(command: Callable[[], int]) -> int:
    """Only the first rank prints, since all meet the same warnings and errors, even in the command line."""
    launch, unsaid = Launch.read(), io.StringIO()
    with ExitStack() as streams:
        if launch.rank:
            streams.enter_context(redirect_stdout(unsaid))
            streams.enter_context(redirect_stderr(unsaid))
        status = command()
    reason = unsaid.getvalue().removeprefix("sparqsim:").strip()
    if status and launch.ranks > 1 and not decline(" ".join(reason.split())):
        if launch.rank:
            # If the first rank cannot start MPI either, it says so and ends the job meanwhile.
            with suppress(KeyboardInterrupt):
                time.sleep(_FIRST_RANKS_TURN_SECONDS)
            print(f"sparqsim: on rank {launch.rank}: {reason}", file=sys.stderr)
        abort_job(status)
    return status
