"""The values in a model's dictionary. Those from JSON are lists, and Aer's own may be tuples or arrays."""

import numbers
import sys
from collections.abc import Collection, Mapping, Sequence
from reprlib import repr as brief
from typing import Any

from sparqsim_cli.program.faults import Fault, quoted, suggestion


def keyed(
    value: object, what: str, required: Collection[str], optional: Collection[str]
) -> Mapping[str, Any]:
    """An unknown key is refused, since a slip such as `gate_qubit` would change the model."""
    if not isinstance(value, Mapping):
        raise Fault(f"{what} must be an object, not {brief(value)}")
    for key in value:
        if key not in required and key not in optional:
            remedy = suggestion(str(key), [*required, *optional])
            raise Fault(f"{what} has the unknown key {quoted(str(key))}", remedy=remedy)
    for key in required:
        if key not in value:
            raise Fault(f"{what} has no `{key}`")
    return value


def listed(value: Any, what: str) -> Sequence[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise Fault(f"{what} must be a list, not {brief(value)}")
    return value


def real(value: Any, what: str) -> float:
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_real or not abs(value) <= sys.float_info.max:
        raise Fault(f"{what} must be a number, not {brief(value)}")
    return float(value)


def reals(value: object, what: str) -> list[float]:
    return [real(item, f"each of {what}") for item in listed(value, what)]


def complex_number(value: object) -> complex:
    """JSON has it as a pair."""
    if isinstance(value, complex):
        return value
    parts = value if isinstance(value, list | tuple) and len(value) == 2 else (value, 0)
    return complex(real(parts[0], "a matrix's entry"), real(parts[1], "a matrix's entry"))


def qubit_numbers(value: object, what: str) -> tuple[int, ...]:
    items = listed(value, what)
    for item in items:
        is_whole = isinstance(item, numbers.Integral) or (isinstance(item, float) and item.is_integer())
        if isinstance(item, bool) or not is_whole or item < 0:
            raise Fault(f"{what} must hold the numbers of qubits, not {brief(item)}")
    if len(set(items)) < len(items):
        raise Fault(f"{what} has the same qubit twice")
    return tuple(map(int, items))
