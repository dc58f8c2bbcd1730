"""Classical types, their values, and conversion between them."""

import math
import struct
from typing import NamedTuple, TypeAlias

from sparqsim_cli.program.faults import Fault, LimitFault
from sparqsim_cli.qasm.limits import MAX_INTEGER_BITS

NANOSECONDS = {"dt": 1.0, "ns": 1.0, "us": 1e3, "µs": 1e3, "\u03bcs": 1e3, "ms": 1e6, "s": 1e9}
"""A duration is a float. Nothing is scheduled, so the length of `dt` is arbitrary."""

CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e}

_UNSIZED_UINT_BITS = 64  # where a negative number wraps
_NARROW_FLOATS = {16: "e", 32: "f"}
_DIGITS_AT_ONCE = 600  # Python may refuse to convert more


class Type(NamedTuple):
    kind: str
    width: int | None = None


class Word(NamedTuple):
    """A `bit`, `int`, `uint` or `angle` of a fixed width. An angle counts steps of 2 pi / 2^width."""

    kind: str
    width: int
    value: int

    @property
    def pattern(self) -> int:
        return self.value & (1 << self.width) - 1


Number: TypeAlias = bool | int | float | complex
Value: TypeAlias = Number | Word


def wrapped(kind: str, width: int, value: int) -> Word:
    value &= (1 << width) - 1
    return Word(kind, width, value - (1 << width) if kind == "int" and value >> width - 1 else value)


def binary_digits(whole: int, width: int) -> list[int]:
    """The lowest first."""
    return list(map(int, reversed(f"{whole:0{width}b}")))[:width]


def require_integer_bits(bits: float) -> None:
    if bits > MAX_INTEGER_BITS:
        raise LimitFault(f"this integer is larger than the limit of {MAX_INTEGER_BITS:,} bits")


def whole_number(digits: str) -> int:
    if len(digits) <= _DIGITS_AT_ONCE:
        return int(digits)
    require_integer_bits(len(digits) * math.log2(10))
    half = len(digits) // 2
    return int(whole_number(digits[:-half]) * 10**half + whole_number(digits[-half:]))


def number(value: Value) -> Number:
    if not isinstance(value, Word):
        return value
    return value.value / (1 << value.width) * math.tau if value.kind == "angle" else value.value


def integer(value: Value) -> int:
    plain = number(value)
    if not isinstance(plain, int):
        raise Fault(f"expected an integer, found {plain}")
    return int(plain)


def real(value: Value) -> float:
    plain = number(value)
    if isinstance(plain, complex):
        raise Fault(f"expected a real number, found {plain}")
    try:
        if math.isfinite(plain):
            return float(plain)
    except OverflowError:
        pass
    raise Fault("this number is not finite, or too large for a float")


def truth(value: Value) -> bool:
    return bool(value.value if isinstance(value, Word) else value)


def as_word(value: Value) -> Word:
    """The bits of an integer, whether its type has a width or not."""
    if isinstance(value, Word):
        return value
    whole = integer(value)
    return Word("int", max(_UNSIZED_UINT_BITS, whole.bit_length() + 1), whole)


def convert(value: Value, to: Type) -> Value:
    kind, width = to
    if kind == "any":  # of a loop variable that was given no type
        return value
    if kind == "bool":
        return truth(value)
    if kind in ("int", "uint", "bit"):
        return _to_integer(value, kind, width)
    if kind == "complex":
        plain = number(value)
        return plain if isinstance(plain, complex) else complex(real(plain))
    if kind == "angle" and width:
        return _to_angle(value, width)
    if kind == "float" and width in _NARROW_FLOATS:
        try:
            code = "=" + _NARROW_FLOATS[width]
            return float(struct.unpack(code, struct.pack(code, real(value)))[0])
        except OverflowError:
            raise Fault(f"{real(value)} is too large for `float[{width}]`") from None
    return real(value)


def _to_integer(value: Value, kind: str, width: int | None) -> Value:
    if isinstance(value, Word):
        whole = value.value
    elif isinstance(value, int):
        whole = int(value)
    elif kind == "bit":
        raise Fault(f"cannot make bits of {value}")
    else:
        whole = int(real(value))
    if width or kind == "bit":
        return wrapped(kind, 1 if width is None else width, whole)
    return whole % (1 << _UNSIZED_UINT_BITS) if kind == "uint" and whole < 0 else whole


def _to_angle(value: Value, width: int) -> Word:
    if isinstance(value, Word) and value.kind == "bit":
        return wrapped("angle", width, value.value)
    if isinstance(value, Word) and value.kind == "angle":
        turns, whole = value.value, 1 << value.width
    else:
        turns, whole = (real(value) / math.tau).as_integer_ratio()
    steps, rest = divmod(turns << width, whole)
    rounds_up = 2 * rest + (steps & 1) > whole  # a tie goes to the even step
    return wrapped("angle", width, steps + rounds_up)


def spelled(value: Value) -> str:
    """As a program would write it."""
    plain = number(value)
    if isinstance(plain, bool):
        return str(plain).lower()
    if isinstance(plain, complex):
        return f"{plain.real}{plain.imag:+}im"
    return hex(plain) if isinstance(plain, int) and plain.bit_length() > 1024 else str(plain)
