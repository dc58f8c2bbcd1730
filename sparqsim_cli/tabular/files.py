"""The text file that an option names."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sparqsim_cli.errors import MatrixError, OptionError, Place, ProgramError
from sparqsim_cli.qasm.script import Fetch
from sparqsim_cli.qasm.source.decoding import NotTextError, load
from sparqsim_cli.tabular.cells import numbered_lines


def lines_of_file(path: Path, remedy: str, fetch: Fetch) -> list[Place]:
    """`remedy` is for something that is not text."""

    def read() -> str:
        try:
            if path.is_dir():
                raise OptionError(f"{path} is a folder", remedy="name a file in it")
            return load(path)
        except NotTextError as error:
            raise OptionError(f"{path} is {error.description}, not text", remedy=remedy) from None
        except ProgramError as error:
            raise OptionError(error.message) from None
        except OSError as error:
            raise OptionError(f"cannot read {path}: {error.strerror}") from None

    return numbered_lines(fetch(read), str(path))


@contextmanager
def as_option_errors() -> Iterator[None]:
    """For reading cells and numbers that belong to an option, and not to a matrix."""
    try:
        yield
    except MatrixError as error:
        raise OptionError(error.message, error.place, error.remedy) from None
