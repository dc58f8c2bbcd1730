"""Pieces of terminal output."""

import shutil
from collections.abc import Sequence
from typing import NamedTuple, TextIO

_PARTIAL_BLOCKS = " ▏▎▍▌▋▊▉"


class Screen(NamedTuple):
    columns: int = 80
    unicode: bool = True

    @classmethod
    def of(cls, stream: TextIO) -> "Screen":
        encoding = getattr(stream, "encoding", None) or "ascii"
        return cls(max(40, shutil.get_terminal_size().columns), encoding.lower().startswith("utf"))

    def bar(self, fraction: float, length: int) -> str:
        whole, eighths = divmod(round(8 * fraction * length), 8)
        return ("█" * whole + _PARTIAL_BLOCKS[eighths]).rstrip() if self.unicode else "#" * whole


def shorten(text: str, width: int) -> str:
    """Cuts the middle out of a text that is too long."""
    if len(text) <= width:
        return text
    tail = (width - 3) // 2
    return f"{text[: width - 3 - tail]}...{text[-tail:]}"


def table(rows: Sequence[Sequence[str]], alignments: str) -> list[str]:
    """Lines of columns; `alignments` has a `<` or a `>` for each."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{alignment}{width}" for alignment, width in zip(alignments, widths, strict=True)]
    return ["  ".join(map(format, row, formats)).rstrip() for row in rows]


def flow(items: Sequence[str], columns: int) -> list[str]:
    """Short items side by side, in even columns."""
    width = max(map(len, items), default=0) + 3
    per_line = max(1, (columns + 3) // width)
    lines = (items[at : at + per_line] for at in range(0, len(items), per_line))
    return ["".join(item.ljust(width) for item in line).rstrip() for line in lines]
