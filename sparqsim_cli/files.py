"""Writing the files that a user asks for, so that a failure is explained and loses nothing."""

import errno
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, BinaryIO

from sparqsim_cli.errors import OptionError
from sparqsim_cli.units import format_size

if TYPE_CHECKING:
    from numpy.typing import NDArray


@contextmanager
def writing(path: Path, when_full: str | None = None) -> Iterator[None]:
    """`when_full` is the remedy for a full disk."""
    try:
        yield
    except OSError as error:
        remedy = when_full if is_full(error) else None
        raise OptionError(f"cannot write `{path}`: {error.strerror}", remedy=remedy) from None


def is_full(error: BaseException) -> bool:
    """Whether a disk, a quota or the limit on a file's size had no room."""
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def _is_stream(path: Path) -> bool:
    """Such as a named pipe, which has no contents to keep and takes no room."""
    return path.exists() and not path.is_file()


def _target(path: Path) -> Path:
    """Where its links lead. `resolve` alone reports a circle of them by an error that is no OSError."""
    with suppress(FileNotFoundError):
        path.stat()
    return path.resolve()


def require_ending(flag: str, path: Path, endings: Sequence[str]) -> None:
    if path.suffix.lower() not in endings:
        raise OptionError(
            f"cannot tell a format for {flag} from `{path}`", remedy=f"end it in {', '.join(endings)}"
        )


def write_array(file: IO[bytes], array: "NDArray[Any]") -> None:
    """As .npy. `numpy.save` cannot write to a pipe, and loses the cause when a write fails."""
    import numpy as np

    array = np.ascontiguousarray(array)
    np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(array))
    file.write(array.data)


def check_output_path(path: Path, size: int = 0) -> None:
    """For use before the work, so that a long run is not wasted. `size` is that of a draft beside it."""
    if "\0" in str(path):
        raise OptionError(f"cannot write {str(path)!r}: its name has a null character")
    with writing(path):
        if not path.parent.is_dir():
            raise OptionError(f"cannot write `{path}`: there is no folder `{path.parent}`")
        if path.is_dir():
            raise OptionError(f"cannot write `{path}`: it is a folder")
        if _is_stream(path):
            return
        target = _target(path)
        for needed in (target, target.parent) if size or not target.exists() else (target,):
            if needed.exists() and not os.access(needed, os.W_OK):
                raise OptionError(f"cannot write `{path}`: `{needed}` is read-only")
        if size and size > (free := shutil.disk_usage(target.parent).free):
            sizes = f"it would take {format_size(size)}, and its disk has {format_size(free)} free"
            raise OptionError(f"cannot write `{path}`: {sizes}")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """The path has its old contents until all the new ones are written."""
    with writing(path):
        if _is_stream(path):
            with path.open("wb") as file:
                yield file
            return
        target = _target(path)
        draft = target.with_name(f".{os.urandom(6).hex()}.new")
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
