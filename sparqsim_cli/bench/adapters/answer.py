"""A simulator's answer as CSV text. Basis states are hexadecimal, which spreadsheets leave alone."""

import math
from collections.abc import Iterable, Sequence

from sparqsim_cli.bench.measure.trial import Columns

_MOST_VALUES = 32


def answer(sample: int | None, amplitudes: Iterable[tuple[int, complex]] = ()) -> Columns:
    pairs = (f"{key:#x}:{value.real:.12g}{value.imag:+.12g}j" for key, value in amplitudes)
    return {"sample": "" if sample is None else hex(sample), "amplitudes": " ".join(pairs)}


def read_amplitudes(text: str) -> dict[int, complex]:
    return {int(key, 16): complex(value) for key, value in (pair.split(":") for pair in text.split())}


def values_answer(values: Sequence[float]) -> Columns:
    """Of many values, an evenly spaced few."""
    stride = max(1, math.ceil(len(values) / _MOST_VALUES))
    return {"values": " ".join(f"{value:.12g}" for value in values[::stride])}


def read_values(text: str) -> list[float]:
    return [float(word) for word in text.split()]
