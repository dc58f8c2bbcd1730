"""Operands of arithmetic. The engine knows only integers, so fixed point becomes shifts here."""

from typing import NamedTuple

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.checks import WORD_BITS, whole_number
from sparqsim_cli.registers.operation import Operand
from sparqsim_cli.registers.register import Register, exact, is_signed

_WIDEST = 127  # the engine's integers have 128 bits with their sign


class Number(NamedTuple):
    """A register or a constant, whose value is its integer over 2^fraction_bits."""

    source: Register | int
    fraction_bits: int

    @classmethod
    def of(cls, value: Register | float) -> "Number":
        if isinstance(value, Register):
            return cls(value, value.fraction_bits)
        constant = exact("the constant", value)
        if not -(1 << WORD_BITS - 1) <= constant < 1 << WORD_BITS:
            raise RegisterError(f"the constant {value} does not fit {WORD_BITS} bits")
        fraction_bits = min(constant.denominator.bit_length() - 1, WORD_BITS - 1)
        return cls(round(constant * (1 << fraction_bits)), fraction_bits)

    def __str__(self) -> str:
        if isinstance(self.source, Register):
            return f"`{self.source.name}`"
        return str(self.source / (1 << self.fraction_bits) if self.fraction_bits else self.source)

    def scaled(self, fraction_bits: int) -> Operand:
        """As an integer with that many bits after the point, rounded down."""
        shift = fraction_bits - self.fraction_bits
        bits = self.source.width if isinstance(self.source, Register) else self.source.bit_length()
        if bits + shift > _WIDEST:
            raise RegisterError(
                f"{self} would need {bits + shift} bits in this operation, and the limit is {_WIDEST}",
                remedy="give the result fewer fraction bits",
            )
        return Operand(self.source, shift)


def integer(value: Register | int) -> Operand:
    number = Number.of(value)
    if number.fraction_bits:
        raise RegisterError(
            f"this operation needs integers, but {number} has a fraction",
            remedy="x[:] is the bits of x as an integer",
        )
    return Operand(number.source)


def natural(what: str, value: Register | int) -> Operand:
    if not isinstance(value, Register):
        return Operand(whole_number(what, value, 0))
    if is_signed(value):
        raise RegisterError(f"{what} must be unsigned, but `{value.name}` is {value.type}")
    return Operand(value)


def result(out: Register | None, fraction_bits: int) -> Operand:
    """Where a result with that many bits after the point is written."""
    return Operand(out, out.fraction_bits - fraction_bits if out else 0)


def engine_modulus(modulus: int | None, target: Register) -> int:
    """0 stands for none, which is the same as 2^width."""
    if modulus is None:
        return 0
    natural("the target of modular arithmetic", target)
    return whole_number(f"the modulus for `{target.name}`", modulus, 1, 1 << target.width) % (
        1 << target.width
    )
