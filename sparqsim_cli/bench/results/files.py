"""Reading and writing the files of a results folder."""

from pathlib import Path

from pydantic import ValidationError

from sparqsim_cli.errors import OptionError, ProgramError
from sparqsim_cli.qasm.source.decoding import decode


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes(), str(path)).lstrip("\ufeff")
    except OSError as error:
        raise OptionError(f"cannot read `{path}`: {error.strerror}") from None
    except ProgramError:
        raise OptionError(f"cannot read `{path}`: it is not text") from None


def write_text(path: Path, text: str) -> None:
    """Whatever interrupts this, the file is either the old one or the new one."""
    draft = path.with_name(f".{path.name}.new")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        raise OptionError(f"cannot write `{path}`: {error.strerror}") from None


def first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    field = ".".join(map(str, problem["loc"]))
    if not field:
        return problem["msg"]
    if problem["type"] == "missing":
        return f"`{field}` is missing"
    return f"`{field}` is `{str(problem['input'])[:40]}`: {problem['msg'].lower()}"
