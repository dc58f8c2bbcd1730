"""Registers, their slices, and how their types turn bits into values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from numbers import Integral
from typing import Any, Literal, SupportsIndex, get_args
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine.listing import Words
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.checks import WORD_BITS, real_number, whole_number

Type = Literal["boolean", "unsigned", "signed", "fixed"]
Value = bool | int | float

AMPLITUDE_COLUMN = "amplitude"


@dataclass(unsafe_hash=True)
class Storage:
    """The qubits of a register, which its slices share."""

    name: str = field(compare=False)
    width: int = field(compare=False)
    id: int = field(compare=False)
    active: bool = field(default=True, compare=False)
    key: int = field(default_factory=lambda: uuid4().int)
    """The same in every copy of the state, so that the register stands for its counterpart in each."""


@dataclass(frozen=True, repr=False)
class Register:
    """Qubits that hold a number, qubit 0 lowest. `x[3]` is one of them, and `x[2:5]` an unsigned slice."""

    _storage: Storage
    _offset: int
    width: int
    type: Type
    fraction_bits: int = 0

    @property
    def name(self) -> str:
        if self.width == self._storage.width:
            return self._storage.name
        end = f":{self._offset + self.width}" if self.width > 1 else ""
        return f"{self._storage.name}[{self._offset}{end}]"

    @property
    def id(self) -> int:
        """Counts a state's registers in order of creation. A slice has its register's."""
        return self._storage.id

    @property
    def active(self) -> bool:
        """False once the register has been removed."""
        return self._storage.active

    def __len__(self) -> int:
        return self.width

    def __iter__(self) -> Iterator["Register"]:
        return (self[i] for i in range(self.width))

    def __getitem__(self, index: SupportsIndex | slice) -> "Register":
        if not isinstance(index, slice):
            at = whole_number(f"an index into `{self.name}`", index, -self.width, self.width - 1)
            return Register(self._storage, self._offset + at % self.width, 1, "boolean")
        for end in (index.start, index.stop):
            if end is not None:
                whole_number(f"an end of a slice of `{self.name}`", end, -self.width, self.width)
        chosen = range(self.width)[index]
        if not chosen or chosen.step != 1:
            raise RegisterError(
                f"a slice of `{self.name}` must be one or more neighbouring qubits, lowest first"
            )
        return Register(self._storage, self._offset + chosen.start, len(chosen), "unsigned")

    def __repr__(self) -> str:
        fraction = f", {self.fraction_bits} after the point" if self.type == "fixed" else ""
        return f"{self.name}: {self.type}({self.width}{fraction})"


def new_register(storage: Storage, kind: Type, fraction_bits: int) -> Register:
    name = storage.name
    if not isinstance(name, str) or not name.isidentifier() or name == AMPLITUDE_COLUMN:
        raise RegisterError(
            f"{name!r} cannot name a register", remedy=f"use an identifier other than `{AMPLITUDE_COLUMN}`"
        )
    if kind not in get_args(Type):
        raise RegisterError(
            f"the type of `{name}` is {kind!r}, but must be one of: {', '.join(get_args(Type))}"
        )
    widest = 1 if kind == "boolean" else WORD_BITS
    storage.width = whole_number(f"the width of the {kind} register `{name}`", storage.width, 1, widest)
    if fraction_bits and kind != "fixed":
        raise RegisterError(
            f"`{name}` is {kind}, and so has no fraction bits", remedy='give it the type "fixed"'
        )
    fraction_bits = whole_number(f"fraction_bits of `{name}`", fraction_bits, 0, WORD_BITS - 1)
    return Register(storage, 0, storage.width, kind, fraction_bits)


def is_signed(register: Register) -> bool:
    return register.type in ("signed", "fixed")


def overlap(first: Register, second: Register) -> bool:
    apart = first._offset + first.width <= second._offset or second._offset + second.width <= first._offset
    return first._storage.key == second._storage.key and not apart


def require_apart(changed: Sequence[Register], read: Sequence[Register] = ()) -> None:
    """An operation that changed a qubit which it also reads could not be undone."""
    for first, second in (*combinations(changed, 2), *((a, b) for a in changed for b in read)):
        if overlap(first, second):
            raise RegisterError(
                f"`{first.name}` overlaps `{second.name}`, so the operation would not be reversible",
                remedy="what an operation changes must be apart from its other operands and its controls",
            )


def exact(what: str, value: object) -> Fraction:
    return Fraction(int(value) if isinstance(value, Integral | np.bool_) else real_number(what, value))


def encode(register: Register, value: Value) -> int:
    """The register's bits for a value. Fixed point takes the nearest."""
    scaled = exact(f"the value for `{register.name}`", value) * (1 << register.fraction_bits)
    least = -(1 << register.width - 1) if is_signed(register) else 0
    whole = round(scaled)
    if not least <= whole < least + (1 << register.width) or (whole != scaled and register.type != "fixed"):
        raise RegisterError(f"{value} does not fit {register!r}")
    return whole % (1 << register.width)


def decode(register: Register, words: Words) -> NDArray[Any]:
    """Integers are int64 unless they need uint64, in which a difference would wrap around."""
    if register.type == "boolean":
        return words.astype(bool)
    if not is_signed(register):
        return words.astype(np.uint64 if register.width == WORD_BITS else np.int64)
    spare = WORD_BITS - register.width
    values = words.astype(np.int64) << spare >> spare
    return values * 2.0**-register.fraction_bits if register.type == "fixed" else values
