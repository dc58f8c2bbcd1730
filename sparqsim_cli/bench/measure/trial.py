"""What a job sees of the trial that it runs in."""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from sparqsim_cli.simulate.machine import peak_rss

Columns = dict[str, Any]
"""Values for a line of a suite's CSV. A job returns those that it knows."""


class UnsupportedError(Exception):
    """The simulator cannot do this job."""


@dataclass
class Trial:
    number: int
    threads: int
    memory_limit: int
    on_start: Callable[[], None] = lambda: None
    on_stop: Callable[[], None] = lambda: None
    measured: Columns = field(default_factory=dict)

    def mark_memory(self) -> None:
        """Notes what the process holds before the job. Only the first mark counts."""
        self.measured.setdefault("rss_before_bytes", psutil.Process().memory_info().rss)

    def forget_peak(self) -> None:
        """Lowers Linux's high-water mark to what is held now, so that scaffolding does not count."""
        with contextlib.suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")

    def require_memory(self, size: int) -> None:
        if size > self.memory_limit:
            raise MemoryError

    @contextlib.contextmanager
    def timed(self) -> Iterator[None]:
        self.mark_memory()
        self.on_start()
        started = time.perf_counter()
        yield
        self.measured["seconds"] = time.perf_counter() - started
        self.measured["peak_rss_bytes"] = peak_rss()
        self.on_stop()
