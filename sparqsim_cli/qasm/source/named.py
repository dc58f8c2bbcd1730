"""Reading a text file that an option names."""

from pathlib import Path

from sparqsim_cli.errors import OptionError, ProgramError
from sparqsim_cli.qasm.source.decoding import NotTextError, load


def load_for_option(path: Path, wanted: str, remedy: str, if_folder: OptionError) -> str:
    """`wanted` says what the file should be, and `remedy` is for one that is not text."""
    try:
        if path.is_dir():
            raise if_folder
        return load(path)
    except NotTextError as error:
        raise OptionError(f"{path} is {error.description}, not {wanted}", remedy=remedy) from None
    except ProgramError as error:
        raise OptionError(error.message) from None
    except OSError as error:
        raise OptionError(f"cannot read {path}: {error.strerror}") from None
