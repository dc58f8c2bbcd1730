"""A progress bar that appears only on a terminal, and only for work that lasts."""

import sys
import time
from typing import Self

from sparqsim_cli.display.terminal import Screen

_DELAY_SECONDS = 1.0
_BAR_LENGTH = 24
_CLEAR_LINE = "\r\x1b[K"


class ProgressBar:
    def __init__(self) -> None:
        self.enabled = sys.stderr.isatty()
        self._started = time.monotonic()
        self._visible = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.clear()

    def show(self, fraction: float, detail: str) -> None:
        elapsed = time.monotonic() - self._started
        if not self.enabled or elapsed < _DELAY_SECONDS:
            return
        screen = Screen.of(sys.stderr)
        line = (
            f"[{screen.bar(fraction, _BAR_LENGTH):<{_BAR_LENGTH}}] {fraction:4.0%}  {elapsed:.0f} s  {detail}"
        )
        print(_CLEAR_LINE + line[: screen.columns - 1], end="", file=sys.stderr, flush=True)
        self._visible = True

    def clear(self) -> None:
        if self._visible:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
        self._visible = False
