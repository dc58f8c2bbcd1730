"""A folder for the files that no one keeps."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sparqsim_cli.bench.disk import MAKE_ROOM
from sparqsim_cli.errors import OptionError
from sparqsim_cli.files import is_full


@contextmanager
def temporary_folder() -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix="sparqsim-") as name:
            yield Path(name)
    except OSError as error:
        if not is_full(error):
            raise
        raise OptionError(
            f"cannot write to `{tempfile.gettempdir()}`, the temporary folder (TMPDIR): {error.strerror}",
            remedy=MAKE_ROOM,
        ) from None
