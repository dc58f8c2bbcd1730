"""Each oracle against Python's exact numbers, and then its inverse."""

import math
import operator
import random
from fractions import Fraction

import pytest

from sparqsim_cli.registers import Register
from support.registers import TunedState, bits_by_case, spread

CASES = 32
WIDTHS = [1, 2, 7, 33, 63, 64]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
INTEGERS, ALL_TYPES = ("unsigned", "signed"), ("unsigned", "signed", "fixed")

every_width = pytest.mark.parametrize("width", [1, 7, 63, 64])


class Trial:
    """Registers at random places, which puts many across two words, with edge cases among their values."""

    def __init__(self, seed, width):
        self.draw, self.width = random.Random(f"{seed} {width}"), width
        self.state, self.columns = TunedState(), {}
        if padding := self.draw.choice([0, 0, 1, 31, 63]):
            self.state.add_register("padding", padding, value=(1 << padding) - 1)

    def bits(self, width):
        top = 1 << width
        edges = [0, 1, 2, 63, 64, top - 1, top - 2, top // 2, top // 2 - 1]
        return self.draw.choice([*edges, *(self.draw.getrandbits(width) for _ in range(6))]) % top

    def register(self, types, width=None):
        width = width or self.draw.choice([self.width, self.width, self.draw.choice(WIDTHS)])
        kind = self.draw.choice(types)
        fraction_bits = self.draw.randrange(min(32, width + 2)) if kind == "fixed" else 0
        register = self.state.add_register(f"r{len(self.columns)}", width, kind, fraction_bits=fraction_bits)
        self.columns[register] = [self.bits(width) for _ in range(CASES)]
        return register

    def operand(self, types):
        if self.draw.random() < 0.7:
            return self.register(types)
        if "fixed" in types and self.draw.random() < 0.5:
            return self.draw.randrange(-999, 999) / 64
        return self.bits(64) if "signed" not in types else self.draw.choice([self.bits(64), -self.bits(63)])

    def modulus(self, target):
        return self.draw.choice([None, 1 + self.bits(target.width)]) if target.type == "unsigned" else None

    def value(self, operand, case):
        if not isinstance(operand, Register):
            return operand if isinstance(operand, int) else Fraction(operand)
        bits = self.columns[operand][case]
        if operand.type != "unsigned" and bits >> operand.width - 1:
            bits -= 1 << operand.width
        return Fraction(bits, 1 << operand.fraction_bits) if operand.fraction_bits else bits

    def check(self, apply, operands, changes, in_place=False):
        """`changes` gives, for each target, its exact result from the operands' values."""
        state, registers = self.state, list(self.columns)
        case = spread(state, self.columns)
        before = state.probabilities()
        apply(state)
        for number, found in enumerate(bits_by_case(state, case, *registers)):
            expected = {register: column[number] for register, column in self.columns.items()}
            values = [self.value(operand, number) for operand in operands]
            for target, change in changes.items():
                bits = math.floor(change(*values) * (1 << target.fraction_bits)) % (1 << target.width)
                expected[target] = bits if in_place else expected[target] ^ bits
            assert found == tuple(expected.values()), (operands, values)
        with state.inverted():
            apply(state)
        assert state.probabilities() == before


def property_test(check):
    @every_width
    def test(width):
        for seed in range(14):
            check(Trial(seed, width))

    return test


def modular(function, modulus):
    if not modulus:
        return function
    return lambda old, other: function(old, other) % modulus if old < modulus else old


def sum_trial(trial, name, function):
    target = trial.register(ALL_TYPES, trial.width)
    term = trial.operand(ALL_TYPES if target.type == "fixed" else INTEGERS)
    modulus, unit = trial.modulus(target), Fraction(1, 1 << target.fraction_bits)
    exact = modular(lambda old, other: function(old, other // unit * unit), modulus)
    trial.check(
        lambda s: getattr(s, name)(target, term, modulus=modulus), [target, term], {target: exact}, True
    )


test_add = property_test(lambda trial: sum_trial(trial, "add", operator.add))
test_subtract = property_test(lambda trial: sum_trial(trial, "subtract", operator.sub))


@property_test
def test_multiply_by(trial):
    target = trial.register(ALL_TYPES, trial.width)
    modulus, factor = trial.modulus(target), trial.draw.randrange(-(2**62), 2**63)
    while math.gcd(factor, modulus or 2) != 1:
        factor += 1
    exact = modular(operator.mul, modulus)
    trial.check(
        lambda s: s.multiply_by(target, factor, modulus=modulus), [target, factor], {target: exact}, True
    )


@property_test
def test_multiply(trial):
    a, b, out = trial.operand(ALL_TYPES), trial.operand(ALL_TYPES), trial.register(ALL_TYPES)
    trial.check(lambda s: s.multiply(a, b, out=out), [a, b], {out: operator.mul})


@property_test
def test_modular_multiply(trial):
    a, b, out = trial.operand(INTEGERS), trial.operand(INTEGERS), trial.register(["unsigned"])
    modulus = 1 + trial.bits(out.width)
    trial.check(
        lambda s: s.multiply(a, b, out=out, modulus=modulus), [a, b], {out: lambda x, y: x * y % modulus}
    )


@property_test
def test_power(trial):
    a, b, out = trial.operand(INTEGERS), trial.operand(["unsigned"]), trial.register(INTEGERS)
    modulus = trial.modulus(out)
    exact = {out: lambda x, y: pow(x, y, modulus or 2**64)}
    trial.check(lambda s: s.power(a, b, out=out, modulus=modulus), [a, b], exact)


@property_test
def test_divide(trial):
    a, b = trial.operand(ALL_TYPES), trial.operand(ALL_TYPES)
    quotient, remainder = trial.register(ALL_TYPES), trial.register(ALL_TYPES)
    unit = Fraction(1, 1 << quotient.fraction_bits)

    def whole(x, y):
        return x // (y * unit) * unit if y else 0

    exact = {quotient: whole, remainder: lambda x, y: x - whole(x, y) * y}
    trial.check(lambda s: s.divide(a, b, quotient=quotient, remainder=remainder), [a, b], exact)


@property_test
def test_remainder_alone(trial):
    a, b, out = trial.operand(INTEGERS), trial.operand(INTEGERS), trial.register(INTEGERS)
    trial.check(lambda s: s.divide(a, b, remainder=out), [a, b], {out: lambda x, y: x % y if y else x})


@property_test
def test_sqrt(trial):
    a, out = trial.register(ALL_TYPES), trial.register(ALL_TYPES)
    scale = 1 << out.fraction_bits
    exact = {out: lambda x: Fraction(math.isqrt(max(0, math.floor(x * scale**2))), scale)}
    trial.check(lambda s: s.sqrt(a, out=out), [a], exact)


@property_test
def test_compare(trial):
    a, b = trial.operand(ALL_TYPES), trial.operand(ALL_TYPES)
    flags = {relation: trial.register(["unsigned"], 1) for relation in RELATIONS}

    def apply(state):
        for relation, flag in flags.items():
            state.compare(a, relation, b, out=flag)

    trial.check(apply, [a, b], {flag: RELATIONS[relation] for relation, flag in flags.items()})


@property_test
def test_bitwise(trial):
    a, b = trial.operand(INTEGERS), trial.operand(INTEGERS)
    both, either, copy = (trial.register(INTEGERS) for _ in range(3))

    def apply(state):
        state.bitwise_and(a, b, out=both)
        state.bitwise_or(a, b, out=either)
        state.xor(copy, a)

    trial.check(apply, [a, b], {both: operator.and_, either: operator.or_, copy: lambda x, _: x})


@property_test
def test_shifts(trial):
    a, places = trial.operand(INTEGERS), trial.operand(["unsigned"])
    left, right = trial.register(INTEGERS), trial.register(INTEGERS)

    def apply(state):
        state.shift_left(a, places, out=left)
        state.shift_right(a, places, out=right)

    trial.check(apply, [a, places], {left: lambda x, y: x << min(y, 200), right: operator.rshift})


@property_test
def test_roll(trial):
    target, places, width = trial.register(["unsigned"], trial.width), trial.operand(INTEGERS), trial.width
    exact = {target: lambda x, y: x << y % width | x >> width - y % width}
    trial.check(lambda s: s.roll(target, places), [target, places], exact, True)


@property_test
def test_swap(trial):
    a, b = trial.register(INTEGERS, trial.width), trial.register(INTEGERS, trial.width)
    trial.check(lambda s: s.swap(a, b), [a, b], {a: lambda _, y: y, b: lambda x, _: x}, True)


@property_test
def test_function(trial):
    a, out = trial.register(INTEGERS), trial.register(ALL_TYPES)
    trial.check(lambda s: s.compute(lambda x: x * 3 + 1, a, out=out), [a], {out: lambda x: x * 3 + 1})


@property_test
def test_function_with_fractions(trial):
    a, out = trial.register(["fixed"], 20), trial.register(["fixed"])
    trial.check(
        lambda s: s.compute(lambda x: x * x - 2.75, a, out=out), [a], {out: lambda x: x * x - Fraction(11, 4)}
    )


def test_threads_change_nothing_on_many_pages():
    found = []
    for threads in (1, 3):
        state = TunedState(threads, tuning="parallel_direct")
        x, y = state.add_register("x", 17), state.add_register("y", 60)
        state.h(x)
        state.power(3, x, out=y, modulus=10**18 + 9)
        with state.controlled(x[4]):
            state.compute(lambda low: low * 5, x[:3], out=y[50:])
            state.add(y, x[5:])
        found.append((state.branches()["y"].tolist(), state.sample(x, shots=50)))
    powers = [1]
    while len(powers) < 1 << 17:
        powers.append(powers[-1] * 3 % (10**18 + 9))
    assert found[0][0] == [
        ((p ^ x % 8 * 5 << 50) + (x >> 5)) % 2**60 if x & 16 else p for x, p in enumerate(powers)
    ]
    assert found[0] == found[1]
