"""A simulator's answer as CSV text. Basis states are hexadecimal, which spreadsheets leave alone."""

from collections.abc import Iterable

from sparqsim_cli.bench.measure.trial import Columns


def answer(sample: int | None, amplitudes: Iterable[tuple[int, complex]] = ()) -> Columns:
    pairs = (f"{key:#x}:{value.real:.12g}{value.imag:+.12g}j" for key, value in amplitudes)
    return {"sample": "" if sample is None else hex(sample), "amplitudes": " ".join(pairs)}


def read_amplitudes(text: str) -> dict[int, complex]:
    return {int(key, 16): complex(value) for key, value in (pair.split(":") for pair in text.split())}
