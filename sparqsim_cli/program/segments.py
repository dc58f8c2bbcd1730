"""Cutting a program into segments wherever Python needs a measured value."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from sparqsim_cli.program.program import Segment
from sparqsim_cli.program.stream import Block


class NeedsBits(Exception):  # noqa: N818
    """The task cannot go on until these measured bits are known. It has had no effect yet."""

    def __init__(self, bits: Sequence[int] = (), saves: Sequence[str] = (), forgets: bool = False) -> None:
        """The last two are as a Segment's. They too end a block, though they need no bits."""
        self.bits, self.saves, self.forgets = bits, saves, forgets


class Path(Protocol):
    """A reader's way through a program. None of it is on Python's stack, so it can be taken up many times."""

    def finish(self) -> Mapping[str, str]:
        """Writes records to the program's end and returns `Segment.outputs`, or raises NeedsBits."""

    def block(self) -> Block:
        """What has been written."""

    def resumed(self, known: Mapping[int, int]) -> "Path":
        """A copy with no records, which knows the values of these bits."""


def next_segment(path: Path) -> Segment:
    try:
        outputs = path.finish()
    except NeedsBits as need:
        reads, saves, forgets = tuple(need.bits), need.saves, need.forgets
    else:
        return Segment(path.block(), outputs=outputs)

    def resume(values: Sequence[int]) -> Segment:
        return next_segment(path.resumed(dict(zip(reads, map(int, values), strict=True))))

    return Segment(path.block(), reads, resume, saves=saves, forgets=forgets)
