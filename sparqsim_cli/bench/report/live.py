"""The table that is being filled, over a progress bar. It shows only on a terminal."""

import shutil
import sys
import time
from collections.abc import Callable
from typing import Self

from sparqsim_cli.bench.report.table import Table, terminal_lines
from sparqsim_cli.display.progress import ProgressBar
from sparqsim_cli.display.terminal import Screen

_REDRAW_SECONDS = 1.0
_ERASE_LINE_ABOVE = "\x1b[A\r\x1b[K"
_NO_WRAPPING, _WRAPPING = "\x1b[?7l", "\x1b[?7h"  # a wrapped line could not be counted, and so not erased


class LiveView:
    def __init__(self) -> None:
        self._bar = ProgressBar()
        self._progress = (0.0, "")
        self._tables: list[Table] = []
        self._height = 0
        self._drawn = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._erase()

    def _erase(self) -> None:
        self._bar.clear()
        if self._height:
            print(_ERASE_LINE_ABOVE * self._height, end="", file=sys.stderr, flush=True)
        self._height = 0

    def announce(self, fraction: float, detail: str) -> None:
        self._progress = (fraction, detail)
        self.tick()

    def tick(self) -> None:
        self._bar.show(*self._progress)

    def redraw(self, build: Callable[[], list[Table]]) -> None:
        """Shows the tables that have changed, as far as they fit. Not for use while a job is timed."""
        if not self._bar.enabled or time.monotonic() - self._drawn < _REDRAW_SECONDS:
            return
        tables, screen = [shown for shown in build() if not shown.published], Screen.of(sys.stderr)
        if changed := [shown._replace(notes=()) for shown in tables if shown not in self._tables]:
            room = max(1, shutil.get_terminal_size().lines - 2)
            lines = [line for shown in changed for line in terminal_lines(shown, screen)][-room:]
            self._erase()
            print(_NO_WRAPPING + "\n".join(lines) + _WRAPPING, file=sys.stderr, flush=True)
            self._height = len(lines)
        self._tables, self._drawn = tables, time.monotonic()
