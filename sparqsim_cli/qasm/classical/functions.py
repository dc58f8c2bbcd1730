"""The built-in functions."""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import partial

from sparqsim_cli.program.faults import Fault
from sparqsim_cli.qasm.classical.operators import binary
from sparqsim_cli.qasm.classical.values import Value, as_word, integer, number, real, wrapped


def _analytic(name: str, value: Value) -> Value:
    plain = number(value)
    result: Value = (
        getattr(cmath, name)(plain) if isinstance(plain, complex) else getattr(math, name)(real(plain))
    )
    return result


def _rotate_left(value: Value, places: int) -> Value:
    word = as_word(value)
    places %= word.width
    return wrapped(word.kind, word.width, word.pattern << places | word.pattern >> word.width - places)


FUNCTIONS: dict[str, tuple[int, Callable[..., Value]]] = {
    **{name: (1, partial(_analytic, name)) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")},
    **{
        f"{arc}{name}": (1, partial(_analytic, f"a{name}"))
        for name in ("sin", "cos", "tan")
        for arc in ("a", "arc")
    },
    "ln": (1, partial(_analytic, "log")),
    "abs": (1, lambda x: abs(number(x))),
    "sign": (1, lambda x: float((real(x) > 0) - (real(x) < 0))),
    "conj": (1, lambda x: number(x).conjugate()),
    "ceiling": (1, lambda x: float(math.ceil(real(x)))),
    "floor": (1, lambda x: float(math.floor(real(x)))),
    "real": (1, lambda x: real(number(x).real)),
    "imag": (1, lambda x: real(number(x).imag)),
    "mod": (2, partial(binary, "%")),
    "pow": (2, partial(binary, "**")),
    "popcount": (1, lambda x: as_word(x).pattern.bit_count()),
    "rotl": (2, lambda x, places: _rotate_left(x, integer(places))),
    "rotr": (2, lambda x, places: _rotate_left(x, -integer(places))),
}
"""The number of arguments of each function, and the function."""


def call(name: str, arguments: Sequence[Value]) -> Value:
    try:
        return FUNCTIONS[name][1](*arguments)
    except ValueError:
        raise Fault(f"`{name}` is not defined at {number(arguments[0])}") from None
    except OverflowError:
        raise Fault(f"the result of `{name}` is too large to be a finite number") from None
