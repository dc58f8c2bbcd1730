"""A full disk, which must end a benchmark and never count against a simulator."""

import errno

MAKE_ROOM = "no stored trial is lost: make room, and the benchmark can go on where it stopped"


def is_full(error: BaseException) -> bool:
    """Whether a disk, a quota or the limit on a file's size had no room."""
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
