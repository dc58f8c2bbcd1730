"""Reading and writing the files of a results folder."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from sparqsim_cli.bench.disk import MAKE_ROOM
from sparqsim_cli.errors import OptionError, ProgramError
from sparqsim_cli.files import writing
from sparqsim_cli.qasm.source.decoding import decode


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes(), str(path)).lstrip("\ufeff")
    except OSError as error:
        raise OptionError(f"cannot read `{path}`: {error.strerror}") from None
    except ProgramError:
        raise OptionError(f"cannot read `{path}`: it is not text") from None


def _write_through(path: Path, mode: str, data: bytes) -> None:
    """Some file systems say that they are full only when the data is forced to the disk."""
    with path.open(mode) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Replaces them in order, and none until all are on the disk. Each is always the old file or the new."""
    drafts = {path: path.with_name(f".{path.name}.new") for path in contents}
    try:
        for path, draft in drafts.items():
            with writing(path, MAKE_ROOM):
                _write_through(draft, "wb", contents[path])
        for path, draft in drafts.items():
            with writing(path, MAKE_ROOM):
                draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def append_whole(path: Path, data: bytes) -> None:
    """Takes back what it wrote, if it cannot write it all."""
    with writing(path, MAKE_ROOM):
        size = path.stat().st_size
        try:
            _write_through(path, "ab", data)
        except OSError:
            with suppress(OSError):
                os.truncate(path, size)
            raise


def first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    field = ".".join(map(str, problem["loc"]))
    if not field:
        return problem["msg"]
    if problem["type"] == "missing":
        return f"`{field}` is missing"
    return f"`{field}` is `{str(problem['input'])[:40]}`: {problem['msg'].lower()}"
