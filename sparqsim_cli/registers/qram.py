"""Classical memory that is read in superposition."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.checks import WORD_BITS, whole_number

_LONGEST_ADDRESS = 32


class Qram:
    """A table of integers for `State.load`. Negative ones are stored in two's complement.

    The lengths, in bits, default to the least that hold the data. Addresses past the data hold 0.
    """

    def __init__(
        self, data: ArrayLike, address_length: int | None = None, word_length: int | None = None
    ) -> None:
        # NumPy would turn a list that mixes large and negative integers into floats.
        values = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
        if values.ndim != 1 or not values.size:
            raise RegisterError(
                f"a QRAM's data must be a list of one or more words, not of shape {values.shape}"
            )
        if values.dtype.kind not in "biu" and not all(isinstance(v, Integral | np.bool_) for v in values):
            raise RegisterError("a QRAM's data must be integers", remedy="scale and round it first")
        least, most = int(values.min()), int(values.max())
        needed = max(~least, most).bit_length() + 1 if least < 0 else max(1, most.bit_length())
        if address_length is None:
            address_length = (len(values) - 1).bit_length()
        if word_length is None:
            word_length = min(needed, WORD_BITS)
        self._address_length = whole_number("a QRAM's address length", address_length, 0, _LONGEST_ADDRESS)
        self._word_length = whole_number("a QRAM's word length", word_length, 1, WORD_BITS)
        if needed > self.word_length:
            raise RegisterError(
                f"data from {least} to {most} needs words of {needed} bits, but the QRAM's have {word_length}"
            )
        if len(values) > 1 << self.address_length:
            raise RegisterError(
                f"{len(values):,} words do not fit a QRAM with addresses of {address_length} bits"
            )
        self._words = np.zeros(1 << self.address_length, np.uint64)
        self._words[: len(values)] = values.astype(np.int64 if least < 0 else np.uint64)

    @property
    def address_length(self) -> int:
        return self._address_length

    @property
    def word_length(self) -> int:
        return self._word_length

    def __repr__(self) -> str:
        return f"Qram(address_length={self.address_length}, word_length={self.word_length})"
