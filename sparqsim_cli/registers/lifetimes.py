"""Adding, lending and removing registers."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.core import Core, not_cleared
from sparqsim_cli.registers.operation import Operand, Operation, operands
from sparqsim_cli.registers.queries import group_numbers
from sparqsim_cli.registers.register import Register, Type, Value, encode

_PRODUCT_TOLERANCE = 1e-10


def _has_rank_one(
    rows: NDArray[np.intp], places: NDArray[np.intp], entries: NDArray[np.complex128], model: int
) -> bool:
    """Whether every row of a sparse matrix is a multiple of the row `model`."""
    pattern, factors = np.zeros(places.max() + 1, complex), np.zeros(rows.max() + 1, complex)
    pattern[places[rows == model]] = entries[rows == model]
    pattern /= np.linalg.norm(pattern)
    np.add.at(factors, rows, entries * pattern[places].conj())
    if np.linalg.norm(entries - factors[rows] * pattern[places]) > _PRODUCT_TOLERANCE:
        return False
    # The entries that are stored agree. No row may lack one that would not be negligible.
    least, sizes = _PRODUCT_TOLERANCE / np.maximum(abs(factors), _PRODUCT_TOLERANCE), abs(pattern)
    needed = len(sizes) - np.searchsorted(np.sort(sizes), least, side="right")
    return bool(needed.sum() == np.count_nonzero(sizes[places] > least[rows]))


class Lifetimes(Core):
    def add_register(
        self, name: str, width: int = 1, type: Type = "unsigned", *, fraction_bits: int = 0, value: Value = 0
    ) -> Register:
        """A new register that holds `value`. `fixed` is signed, with `fraction_bits` after the point."""
        self._require_not_recording("add a register other than by `scratch`")
        register = self._new_register(name, width, type, fraction_bits)
        if name in self._registers:
            raise RegisterError(f"the state already has a register named `{name}`")
        bits = encode(register, value)
        self._attach(register)
        self._flip(register, bits)
        return register

    def remove_register(self, register: Register) -> None:
        """Removes a register that is not entangled with the others."""
        self._require_not_recording("remove a register")
        if self._registers[self._own(register)._storage.name].width != register.width:
            raise RegisterError(f"`{register.name}` is a slice, and only a whole register can be removed")
        (values,), _ = self._machine.read([self._layout.field(register)])
        if (values == values[0]).all():
            bits = int(values[0])
        else:
            bits = self._likeliest_if_unentangled(register)
            self._machine.select(self._layout.literals([(register, bits)]) or [])
        self._flip(register, bits)
        self._detach(register)

    @contextmanager
    def scratch(
        self, width: int = 1, type: Type = "unsigned", *, fraction_bits: int = 0, name: str = "scratch"
    ) -> Iterator[Register]:
        """Lends a register that starts at 0, and must be 0 again when the block ends."""
        register = self._new_register(self._unused_name(name), width, type, fraction_bits)
        if self._recordings:
            self._lent.add(register._storage)
            try:
                with self._recording() as body:
                    yield register
            finally:
                self._lent.remove(register._storage)
                register._storage.active = False
            self._apply(Operation("borrow", operands(register), body=tuple(body)))
            return
        self._attach(register)
        try:
            yield register
        except Exception:
            with suppress(RegisterError):
                self._take_back(register)
            raise
        self._take_back(register)

    def _unused_name(self, name: str) -> str:
        names = itertools.chain([name], (f"{name}{number}" for number in itertools.count(2)))
        return next(each for each in names if each not in self._registers)

    def _take_back(self, register: Register) -> None:
        if register.active:
            if self._machine.read([self._layout.field(register)])[0].any():
                raise not_cleared(register.name)
            self._detach(register)

    def _flip(self, register: Register, bits: int) -> None:
        if bits:
            self._apply_now(Operation("xor", operands(register), (Operand(bits),)))

    def _likeliest_if_unentangled(self, register: Register) -> int:
        others = [other for other in self._registers.values() if other.id != register.id]
        columns, amplitudes = self._machine.read([self._layout.field(each) for each in (register, *others)])
        (members, rows), (_, places) = group_numbers(columns[:1]), group_numbers(columns[1:])
        likeliest = int(np.bincount(rows, abs(amplitudes) ** 2).argmax())
        if not _has_rank_one(rows, places, amplitudes, likeliest):
            raise RegisterError(
                f"cannot remove `{register.name}`: it is entangled with the other registers",
                remedy="uncompute it or measure it first",
            )
        return int(columns[0, members[likeliest]])
