"""A state of registers in the engine. It knows fields of qubits, and nothing of names or types."""

import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine.keys import native_key, words_for
from sparqsim_cli.engine.listing import ACTIONS, Field, Listing, Words
from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.engine.report import PassTotal
from sparqsim_cli.engine.settings import Settings
from sparqsim_cli.engine.status import BudgetError, Callbacks, check
from sparqsim_cli.errors import LimitError, RegisterError
from sparqsim_cli.units import counted, format_size

MAX_QUBITS: int = lib.SQ_MAX_QUBITS


class CheckError(Exception):
    """A `check` instruction failed."""

    def __init__(self, position: int) -> None:
        self.position = position


def _poll(reference: "weakref.ref[Machine]") -> None:
    """The reference is weak so that a state's memory is freed at once, without the cycle collector."""
    if (machine := reference()) and machine.on_progress:
        machine.on_progress(machine.report().rows)


class Machine:
    def __init__(self, settings: Settings, seed: int) -> None:
        self.on_progress: Callable[[int], None] | None = None
        self._budget = settings.memory_budget
        self._qubits = 0
        self._busy = threading.Lock()
        self._poll_handle = ffi.new_handle(Callbacks(partial(_poll, weakref.ref(self))))
        options = settings.native()
        options.poll, options.context = lib.poll_python, self._poll_handle
        created = ffi.new("sq_registers **")
        status = lib.sq_registers_create(options, seed, created)
        self._native = ffi.gc(created[0], lib.sq_registers_destroy)
        self._check(status)

    def _check(self, status: int) -> None:
        try:
            check(status)
        except BudgetError:
            raise LimitError(f"out of memory: the state's budget is {format_size(self._budget)}") from None

    @contextmanager
    def _sound(self) -> Iterator[Any]:
        """The native state, for one call at a time."""
        if not self._busy.acquire(blocking=False):
            raise RegisterError("the state is in the middle of another operation")
        try:
            if self.report().spoilt:
                raise RegisterError("the state was lost when an earlier operation failed or was interrupted")
            yield self._native
        finally:
            self._busy.release()

    def report(self) -> Any:
        """An `sq_registers_account`."""
        return lib.sq_registers_report(self._native)

    def totals(self) -> dict[str, PassTotal]:
        totals = self.report().totals
        found = {name: totals[action] for name, action in ACTIONS.items() if totals[action].passes}
        return {name: PassTotal.read(total) for name, total in found.items()}

    def assign(self, original: "Machine") -> None:
        """Takes a copy of another machine's branches and account."""
        with original._sound() as source, self._sound() as native:
            self._check(lib.sq_registers_assign(native, source))
            self._qubits = original._qubits

    def resize(self, qubits: int) -> None:
        if qubits > MAX_QUBITS:
            raise LimitError(f"a state can have at most {counted(MAX_QUBITS, 'qubit')}")
        with self._sound() as native:
            self._check(lib.sq_registers_resize(native, qubits))
            self._qubits = qubits

    def run(self, listing: Listing, parameters: NDArray[np.float64]) -> None:
        """Runs the listing once for each row of parameters."""
        values = ffi.from_buffer("double[]", np.ascontiguousarray(parameters))
        with self._sound() as native:
            status = lib.sq_registers_run(
                native, listing.native, len(listing.native), values, *parameters.shape
            )
        if status == lib.SQ_INVALID and self.report().spoilt:
            raise CheckError(self.report().operation - listing.native)
        self._check(status)

    def select(self, literals: Sequence[int]) -> float:
        weight = ffi.new("double *")
        with self._sound() as native:
            self._check(lib.sq_registers_select(native, list(literals), len(literals), weight))
        return float(weight[0])

    def read(self, fields: Sequence[Field]) -> tuple[Words, NDArray[np.complex128]]:
        """A row of values for each field, and the amplitudes."""
        with self._sound() as native:
            count = self.report().branches
            columns, amplitudes = np.empty((len(fields), count), np.uint64), np.empty(count, np.complex128)
            buffers = ffi.from_buffer("uint64_t[]", columns), ffi.from_buffer("double[]", amplitudes)
            self._check(lib.sq_registers_read(native, list(fields), len(fields), *buffers))
        return columns, amplitudes

    def sample(self, fields: Sequence[Field], shots: int) -> tuple[Words, Words]:
        """A row of values for each field, and the shots, for the branches that were drawn."""
        with self._sound() as native:
            rows = np.empty((min(shots, self.report().branches), 1 + len(fields)), np.uint64)
            buffer, count = ffi.from_buffer("uint64_t[]", rows), ffi.new("size_t *")
            self._check(lib.sq_registers_sample(native, list(fields), len(fields), shots, buffer, count))
        return rows[: count[0], 1:].T, rows[: count[0], 0]

    def amplitude(self, key: int) -> complex:
        parts = ffi.new("double[2]")
        with self._sound() as native:
            self._check(lib.sq_registers_amplitude(native, native_key(key, words_for(self._qubits)), parts))
        return complex(*parts)
