"""Oracles whose values are the user's: a QRAM, or a function."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sparqsim_cli.engine.listing import Words
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.checks import WORD_BITS
from sparqsim_cli.registers.core import Core
from sparqsim_cli.registers.operation import Operation, operands
from sparqsim_cli.registers.qram import Qram
from sparqsim_cli.registers.register import Register, decode
from sparqsim_cli.units import counted


def _result_words(results: ArrayLike, out: Register, count: int) -> Words:
    values = np.asarray(results)
    if values.shape not in ((), (count,)):
        raise RegisterError(
            f"the function was given {counted(count, 'value')}, but returned shape {values.shape}"
        )
    if values.dtype.kind in "biu":
        return np.asarray(values.astype(np.uint64) << np.uint64(out.fraction_bits))
    if values.dtype.kind != "f" or out.type != "fixed":
        raise RegisterError(f"the function returned {values.dtype}, which {out!r} cannot hold")
    if not np.isfinite(values).all():
        raise RegisterError("the function returned a value that is not finite")
    wrapped = np.fmod(values.astype(float), 2.0 ** (WORD_BITS - out.fraction_bits))
    scaled = np.floor(wrapped * 2.0**out.fraction_bits)
    sizes = abs(scaled).astype(np.uint64)
    return np.asarray(np.where(scaled < 0, np.negative(sizes), sizes))


class Lookups(Core):
    def load(self, qram: Qram, *address: Register, out: Register) -> None:
        """out ^= qram[address]. An address of several registers has the first as its lowest bits."""
        if not isinstance(qram, Qram):
            raise RegisterError(
                f"a Qram is needed, not {type(qram).__name__}", remedy="wrap the data as Qram(data)"
            )
        width = sum(self._own(part).width for part in address)
        if width != qram.address_length:
            raise RegisterError(
                f"the address has {counted(width, 'qubit')}, "
                f"but the QRAM's address length is {qram.address_length}"
            )
        if self._own(out).width != qram.word_length:
            raise RegisterError(
                f"`{out.name}` has {counted(out.width, 'qubit')}, "
                f"but the QRAM's word length is {qram.word_length}"
            )
        self._do(Operation("load", operands(out), operands(*address), data=qram._words))

    def compute(self, function: Callable[..., ArrayLike], *inputs: Register, out: Register) -> None:
        """out ^= function(*inputs), which gets a NumPy array for each input, many branches at a time.

        Its result for a branch must depend on that branch's inputs alone.
        """
        if not callable(function):
            raise RegisterError(f"a function is needed, not {function!r}")

        def on_words(columns: Words) -> Words:
            return _result_words(function(*map(decode, inputs, columns)), out, columns.shape[1])

        self._do(
            Operation("call", operands(self._own(out)), operands(*map(self._own, inputs)), data=on_words)
        )
