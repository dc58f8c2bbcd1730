"""Unary and binary operators."""

import math
import operator
from collections.abc import Callable
from typing import Any

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.qasm.classical.values import (
    Number,
    Type,
    Value,
    Word,
    convert,
    integer,
    number,
    require_integer_bits,
    truth,
    wrapped,
)

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def _divide(a: Number, b: Number) -> Number:
    if isinstance(a, int) and isinstance(b, int):
        quotient = abs(a) // abs(b)  # towards zero, as in C
        return quotient if (a < 0) == (b < 0) else -quotient
    return a / b


def remainder(a: float, b: float) -> float:
    """Has the sign of `a`, as in C."""
    rest = abs(a) % abs(b)
    return -rest if a < 0 else rest


def _power(base: Number, exponent: Number) -> Number:
    if isinstance(base, int) and isinstance(exponent, int) and abs(base) > 1 and exponent > 0:
        require_integer_bits(exponent)
        require_integer_bits(exponent * math.log2(abs(base)))
    if isinstance(base, float) or isinstance(exponent, float):
        return (
            base**exponent if complex in (type(base), type(exponent)) else math.pow(base.real, exponent.real)
        )
    return base**exponent


def _shift_left(a: int, b: int) -> int:
    require_integer_bits(b)
    return a << b


_ON_NUMBERS: dict[str, Callable[[Any, Any], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": remainder,
    "**": _power,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": _shift_left,
    ">>": operator.rshift,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def unary(symbol: str, value: Value) -> Value:
    if symbol == "!" or (symbol == "~" and isinstance(value, bool)):
        return not truth(value)
    if symbol == "~":
        return wrapped(value.kind, value.width, ~value.value) if isinstance(value, Word) else ~integer(value)
    if symbol == "+":
        return value
    return (
        wrapped("angle", value.width, -value.value)
        if isinstance(value, Word) and value.kind == "angle"
        else -number(value)
    )


def binary(symbol: str, left: Value, right: Value) -> Value:
    if not isinstance(left, Word) and not isinstance(right, Word):
        return _on_numbers(symbol, left, right)
    if symbol in ("<<", ">>") and isinstance(left, Word) and left.width > 1:
        places = min(integer(right), left.width)
        return wrapped(left.kind, left.width, integer(_on_numbers(symbol, left.value, places)))
    words = [side for side in (left, right) if isinstance(side, Word)]
    widest = max(words, key=lambda word: (word.kind == "angle", word.width))
    if widest.kind == "angle":
        return _on_angles(symbol, left, right, widest.width)
    result = _on_numbers(symbol, number(left), number(right))
    if (
        symbol in ("&", "|", "^")
        and (word := wrapped(widest.kind, widest.width, integer(result))).value == result
    ):
        return word
    return result


def _on_angles(symbol: str, left: Value, right: Value, width: int) -> Value:
    """Angles of a fixed width work as unsigned integers, among themselves and with integer factors."""
    left_is_angle, right_is_angle = (isinstance(x, Word) and x.kind == "angle" for x in (left, right))
    a, b = number(left), number(right)

    def steps(side: Value) -> int:
        angle = convert(side, Type("angle", width))
        assert isinstance(angle, Word)
        return angle.value

    if symbol in _COMPARISONS or (symbol == "/" and left_is_angle and right_is_angle):
        return _on_numbers(symbol, steps(left), steps(right))
    if symbol in ("+", "-", "&", "|", "^") and left_is_angle and right_is_angle:
        return wrapped("angle", width, integer(_on_numbers(symbol, steps(left), steps(right))))
    if symbol in ("*", "/") and isinstance(b, int):
        return wrapped("angle", width, integer(_on_numbers(symbol, steps(left), b)))
    if symbol == "*" and isinstance(a, int):
        return wrapped("angle", width, a * steps(right))
    return _on_numbers(symbol, a, b)


def _on_numbers(symbol: str, a: Number, b: Number) -> Number:
    try:
        result = _ON_NUMBERS[symbol](a, b)
    except ZeroDivisionError:
        raise Fault("division by zero") from None
    except OverflowError:
        raise Fault(f"the result of `{symbol}` is too large to be a finite number") from None
    except ValueError:
        raise Fault(f"`{symbol}` has no real result for these values") from None
    except TypeError:
        raise Fault(f"`{symbol}` does not work on {type(a).__name__} and {type(b).__name__}") from None
    if isinstance(result, int):
        require_integer_bits(result.bit_length())
    return result
