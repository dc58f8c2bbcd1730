"""The command as one of the ranks of `mpiexec`."""

import io
from collections.abc import Callable
from contextlib import ExitStack, redirect_stderr, redirect_stdout

from sparqsim_cli.cluster.job import decline
from sparqsim_cli.cluster.launcher import Launch


def run_as_rank(command: Callable[[], int]) -> int:
    """Only the first rank prints, since all meet the same warnings and errors, even in the command line."""
    launch, unsaid = Launch.read(), io.StringIO()
    with ExitStack() as streams:
        if launch.rank:
            streams.enter_context(redirect_stdout(unsaid))
            streams.enter_context(redirect_stderr(unsaid))
        status = command()
    if status and launch.ranks > 1:
        decline(" ".join(unsaid.getvalue().removeprefix("sparqsim:").split()))
    return status
