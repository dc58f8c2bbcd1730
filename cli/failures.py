"""What the command says, and the status that it ends with, when something fails."""

import click

from sparqsim_cli.errors import InternalError, LimitError, SparqSimError
from sparqsim_cli.text import printable

INVALID, PAST_LIMIT, INTERNAL, INTERRUPTED = 2, 3, 70, 130


def report(error: SparqSimError | MemoryError, file: str | None = None) -> int:
    """Returns the exit status. `file` is the one that failed, among several."""
    if isinstance(error, MemoryError):
        error = LimitError("out of memory")
    if file and not (error.place.file == file if error.place else file in error.message):
        click.echo(f"sparqsim: {printable(file)}: {error}", err=True)
    else:
        click.echo(error if error.place else f"sparqsim: {error}", err=True)
    if isinstance(error, InternalError):
        return INTERNAL
    return PAST_LIMIT if isinstance(error, LimitError) else INVALID
