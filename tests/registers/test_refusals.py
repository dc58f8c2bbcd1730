"""Misuse is named, and leaves the state as it was."""

import numpy as np
import pytest

from sparqsim_cli.registers import Parameter, Qram, RegisterError, State

REFUSALS = [
    ("s.add(x, x)", "`x` overlaps `x`"),
    ("s.add(x[:3], x[2:])", "`x[0:3]` overlaps `x[2:4]`"),
    ("s.divide(x, 3, quotient=y, remainder=y[1])", "overlaps"),
    ("s.swap(x[:2], x[1:3])", "overlaps"),
    ("s.rotate_by(x, x[0])", "overlaps"),
    ("s.h(x, x[0])", "overlaps"),
    ("with s.controlled(x[1]): s.h(y); s.add(x, 1)", "`x` overlaps `x[1]`"),
    ("s.multiply_by(x, 6)", "6 has no inverse modulo 16"),
    ("s.multiply_by(x, 6, modulus=15)", "6 has no inverse modulo 15"),
    ("s.multiply_by(x, y)", "may hold a factor that has no inverse"),
    ("s.multiply_by(x, 3, modulus=17)", "the modulus for `x` is 17"),
    ("s.add(f, 1, modulus=3)", "must be unsigned"),
    ("s.add(x, 0.5)", "0.5 has a fraction"),
    ("s.add(x, 2**64)", "does not fit 64 bits"),
    ("s.add(x, 'one')", "finite real number"),
    ("s.add(3, x)", "a register is needed"),
    ("s.power(2, -1, out=x)", "the exponent is -1"),
    ("s.bitwise_and(f, 1, out=x)", "needs integers"),
    ("s.sqrt(2**63, out=f)", "would need 144 bits"),
    ("s.compare(x, '=', 1, out=y[0])", "must be one of"),
    ("s.compare(x, '<', 1, out=y)", "flips one qubit"),
    ("s.divide(x, y)", "needs a register"),
    ("s.swap(x, f)", "widths differ"),
    ("s.unitary([[1, 1], [0, 1]], x[0])", "not unitary"),
    ("s.unitary(np.eye(2), x)", "need (16, 16)"),
    ("s.unitary(np.eye(256), x, y)", "at most 5 qubits"),
    ("s.rx(float('nan'), x)", "finite real number"),
    ("s.rx(Parameter('t'), x)", "`t` has no value"),
    ("s.run(block)", "`theta` has no value"),
    ("s.run(block, theta=1, phi=2)", "no parameter `phi`"),
    ("s.run(block, theta=[1, np.inf])", "finite real number"),
    ("State().run(block, theta=1)", "that this state recorded"),
    ("with s.record() as b: s.run(b)", "has not finished"),
    ("with s.inverted(): s.h(y); s.measure(x)", "cannot read or measure"),
    ("s.h(State().add_register('z'))", "belongs to another state"),
    ("s.h(gone)", "`gone` has been removed"),
    ("s.run(stale)", "`gone` has been removed"),
    ("s.remove_register(x[:2])", "is a slice"),
    ("s.add_register('x')", "already has a register named `x`"),
    ("s.add_register('z', 65)", "from 1 to 64"),
    ("s.add_register('z', 2, 'float')", "must be one of"),
    ("s.add_register('z', 3, 'signed', value=4)", "4 does not fit z: signed(3)"),
    ("s.register('z')", "there is no register 'z'"),
    ("x[4]", "from -4 to 3"),
    ("x[2:9]", "from -4 to 4"),
    ("x[::2]", "neighbouring qubits"),
    ("s.postselect({y: 1})", "the probability is 0"),
    ("Qram([1, 8], word_length=3)", "needs words of 4 bits"),
    ("Qram([-5, 1], word_length=3)", "needs words of 4 bits"),
    ("Qram([-1, 2**63])", "needs words of 65 bits"),
    ("Qram(np.array([0.5, 1]))", "must be integers"),
    ("Qram([1, 2, 3], address_length=1)", "3 words do not fit"),
    ("s.load(Qram([1, 15]), x, out=y)", "address length is 1"),
    ("s.load(Qram([1, 2]), x[0], out=y)", "word length is 2"),
    ("s.compute(lambda v: v / 2, x, out=y)", "returned float64"),
    ("s.compute(lambda v: v[:3], x, out=y)", "returned shape (3,)"),
    ("s.compute(lambda v: s.h(x), x, out=y)", "in the middle of another operation"),
    ("s.compute(lambda v: s.add_register('z'), x, out=y)", "in the middle of another operation"),
]


@pytest.mark.parametrize(("code", "message"), REFUSALS)
def test_refusal(code, message):
    s = State()
    x, y, gone = s.add_register("x", 4), s.add_register("y", 4), s.add_register("gone")
    f = s.add_register("f", 50, "fixed", fraction_bits=40)
    with s.record() as block:
        s.ry(Parameter("theta"), y)
    with s.record() as stale:
        s.x(gone)
    s.remove_register(gone)
    s.h(x)
    before = repr(s)
    with pytest.raises(RegisterError) as raised:
        exec(
            code,
            {"np": np, "Parameter": Parameter, "Qram": Qram, "State": State, "f": f, "stale": stale}
            | locals(),
        )
    assert message in str(raised.value)
    assert repr(s) == before


def test_a_function_that_raises_under_a_control_changes_nothing():
    state = State()
    x, y = state.add_register("x", 3), state.add_register("y", 3)
    state.h(x)
    before = repr(state)
    with pytest.raises(ZeroDivisionError), state.controlled(x[0]):
        state.compute(lambda _: 1 // 0, x, out=y)
    assert repr(state) == before
