"""Reversible arithmetic. An operation changes its first operand in place, or XORs its result into `out`.

Results are exact, then rounded down to the target's last bit, then wrapped around to its width.
"""

import math

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.core import Core
from sparqsim_cli.registers.numbers import Number, engine_modulus, integer, natural, result
from sparqsim_cli.registers.operation import Operand, Operation, operands
from sparqsim_cli.registers.register import Register

_RELATIONS = {"<": 0b001, "==": 0b010, "<=": 0b011, ">": 0b100, "!=": 0b101, ">=": 0b110}


class Arithmetic(Core):
    def _sum(self, action: str, target: Register, term: Register | float, modulus: int | None) -> None:
        number = Number.of(term)
        if number.fraction_bits and self._own(target).type != "fixed":
            raise RegisterError(f"{number} has a fraction, but `{target.name}` is {target.type}")
        inputs = (number.scaled(self._own(target).fraction_bits),)
        self._do(Operation(action, operands(target), inputs, argument=engine_modulus(modulus, target)))

    def _on_integers(
        self, action: str, target: Register, *inputs: Operand, modulus: int | None = None
    ) -> None:
        outputs = (integer(self._own(target)),)
        self._do(Operation(action, outputs, inputs, argument=engine_modulus(modulus, target)))

    def add(self, target: Register, term: Register | float, *, modulus: int | None = None) -> None:
        """target += term. A target that is not below the modulus is left alone."""
        self._sum("add", target, term, modulus)

    def subtract(self, target: Register, term: Register | float, *, modulus: int | None = None) -> None:
        """The inverse of `add`."""
        self._sum("subtract", target, term, modulus)

    def multiply_by(self, target: Register, factor: int, *, modulus: int | None = None) -> None:
        """target *= factor, which must be coprime to the modulus, or without one odd.

        A target that is not below the modulus is left alone.
        """
        constant = integer(factor).source
        if not isinstance(constant, int):
            raise RegisterError("a register may hold a factor that has no inverse", remedy="use `multiply`")
        argument = engine_modulus(modulus, self._own(target))
        ring = argument or 1 << target.width
        if math.gcd(constant, ring) != 1:
            raise RegisterError(
                f"{factor} has no inverse modulo {ring}, so the multiplication is not reversible"
            )
        self._do(Operation("scale", operands(target), (Operand(constant % ring),), argument=argument))

    def multiply(
        self, a: Register | float, b: Register | float, *, out: Register, modulus: int | None = None
    ) -> None:
        """out ^= a * b"""
        first, second = Number.of(a), Number.of(b)
        fraction_bits = first.fraction_bits + second.fraction_bits
        if modulus is not None and fraction_bits:
            raise RegisterError(f"a modulus needs integers, but {first} * {second} has a fraction")
        outputs, inputs = (
            (result(self._own(out), fraction_bits),),
            (Operand(first.source), Operand(second.source)),
        )
        self._do(Operation("multiply", outputs, inputs, argument=engine_modulus(modulus, out)))

    def power(
        self, base: Register | int, exponent: Register | int, *, out: Register, modulus: int | None = None
    ) -> None:
        """out ^= base ** exponent, where 0 ** 0 is 1."""
        self._on_integers("power", out, integer(base), natural("the exponent", exponent), modulus=modulus)

    def divide(
        self,
        a: Register | float,
        b: Register | float,
        *,
        quotient: Register | None = None,
        remainder: Register | None = None,
    ) -> None:
        """XORs the results of `divmod` into either register or both. Where b is 0 they are 0 and a."""
        if not [self._own(out) for out in (quotient, remainder) if out is not None]:
            raise RegisterError("a division needs a register for its quotient or its remainder")
        top, bottom = Number.of(a), Number.of(b)
        quotient_bits = quotient.fraction_bits if quotient else 0
        common = max(top.fraction_bits, bottom.fraction_bits + quotient_bits)
        inputs = top.scaled(common), bottom.scaled(common - quotient_bits)
        self._do(Operation("divide", (Operand(quotient), result(remainder, common)), inputs))

    def sqrt(self, a: Register | float, *, out: Register) -> None:
        """out ^= the square root of a, or 0 where a is negative."""
        self._do(Operation("sqrt", operands(out), (Number.of(a).scaled(2 * self._own(out).fraction_bits),)))

    def compare(self, a: Register | float, relation: str, b: Register | float, *, out: Register) -> None:
        """Flips the qubit `out` where the relation holds: one of <, <=, ==, !=, >= and >."""
        if relation not in _RELATIONS:
            raise RegisterError(f"the relation is {relation!r}, but must be one of: {' '.join(_RELATIONS)}")
        if self._own(out).width != 1:
            raise RegisterError(f"a comparison flips one qubit, but `{out.name}` has {out.width}")
        first, second = Number.of(a), Number.of(b)
        common = max(first.fraction_bits, second.fraction_bits)
        inputs = first.scaled(common), second.scaled(common)
        self._do(Operation("compare", operands(out), inputs, argument=_RELATIONS[relation]))

    def xor(self, target: Register, a: Register | float) -> None:
        """target ^= a, which copies a into a target that is 0."""
        self._sum("xor", target, a, None)

    def bitwise_and(self, a: Register | int, b: Register | int, *, out: Register) -> None:
        """out ^= a & b"""
        self._on_integers("and", out, integer(a), integer(b))

    def bitwise_or(self, a: Register | int, b: Register | int, *, out: Register) -> None:
        """out ^= a | b"""
        self._on_integers("or", out, integer(a), integer(b))

    def shift_left(self, a: Register | int, places: Register | int, *, out: Register) -> None:
        """out ^= a << places"""
        self._on_integers("shift_left", out, integer(a), natural("the number of places", places))

    def shift_right(self, a: Register | int, places: Register | int, *, out: Register) -> None:
        """out ^= a >> places"""
        self._on_integers("shift_right", out, integer(a), natural("the number of places", places))

    def roll(self, target: Register, places: Register | int) -> None:
        """A cyclic shift of the bits, towards the high end if `places` is positive."""
        self._do(Operation("roll_left", operands(self._own(target)), (integer(places),)))

    def swap(self, a: Register, b: Register) -> None:
        if self._own(a).width != self._own(b).width:
            raise RegisterError(f"cannot swap {a!r} with {b!r}: their widths differ")
        self._do(Operation("swap", operands(a, b)))
