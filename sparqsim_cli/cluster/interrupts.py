"""Keeps Ctrl-C out of the stretches in which a rank must not leave the others."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Interrupts:
    """Stands in for Python's handler from `install` to `restore`. Only the first interrupt is raised."""

    def __init__(self) -> None:
        self._installed = False
        self._held = False
        self._pending = False
        self._spent = False
        self._on_arrival: Callable[[], None] | None = None

    def install(self) -> None:
        on_main_thread = threading.current_thread() is threading.main_thread()
        if on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._installed = True
            signal.signal(signal.SIGINT, self._arrive)

    def restore(self) -> None:
        if self._installed:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def ignore(self) -> None:
        self._spent = True

    @contextmanager
    def held(self, on_arrival: Callable[[], None] | None = None) -> Iterator[None]:
        """`on_arrival` is called at once for an interrupt that will be raised at the end."""
        self._held, self._on_arrival = True, on_arrival
        try:
            yield
        finally:
            self._held, self._on_arrival = False, None
        self._raise_pending()

    def _arrive(self, _number: int, _frame: object) -> None:
        self._pending = True
        if self._on_arrival and not self._spent:
            self._on_arrival()
        self._raise_pending()

    def _raise_pending(self) -> None:
        if self._pending and not (self._held or self._spent):
            self._spent = True
            raise KeyboardInterrupt
