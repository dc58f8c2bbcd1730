"""The text file that an option names."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sparqsim_cli.errors import MatrixError, OptionError, Place
from sparqsim_cli.qasm.script import Fetch
from sparqsim_cli.qasm.source.named import load_for_option
from sparqsim_cli.tabular.cells import numbered_lines


def lines_of_file(path: Path, remedy: str, fetch: Fetch) -> list[Place]:
    """`remedy` is for something that is not text."""
    if_folder = OptionError(f"{path} is a folder", remedy="name a file in it")
    return numbered_lines(fetch(lambda: load_for_option(path, "text", remedy, if_folder)), str(path))


@contextmanager
def as_option_errors() -> Iterator[None]:
    """For reading cells and numbers that belong to an option, and not to a matrix."""
    try:
        yield
    except MatrixError as error:
        raise OptionError(error.message, error.place, error.remedy) from None
