"""Checks on the plain numbers that users pass."""

import math
from numbers import Integral, Real

from sparqsim_cli.errors import RegisterError

WORD_BITS = 64


def whole_number(what: str, value: object, least: int, most: int = 2**WORD_BITS - 1) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise RegisterError(f"{what} is {value!r}, but must be a whole number from {least:,} to {most:,}")
    return int(value)


def real_number(what: str, value: object) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise RegisterError(f"{what} is {value!r}, but must be a finite real number")
    return float(value)
