"""Dynamic circuits against Aer, and against exact answers where Aer has no such feature."""

import math
import random

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.classical import expr, types
from qiskit_aer import AerSimulator

from sparqsim_cli import LimitError, OptionError, ProgramError, run
from sparqsim_cli.qasm import Limits
from sparqsim_cli.qiskit import SparqSimBackend
from sparqsim_cli.qiskit.convert.segments import convert
from support.engine import assert_sampled_from
from support.qiskit import assert_same_distribution, distribution


def random_condition(draw, circuit, depth=2):
    """None takes a register as a Bool, which Aer 0.18 gets backwards. CONDITIONS has those."""
    register, bit = draw.choice(circuit.cregs), draw.choice(circuit.clbits)
    value = draw.randrange(1 << register.size)
    choices = [
        lambda: expr.lift(bit),
        lambda: expr.equal(register, value),
        lambda: expr.not_equal(value, register),
        lambda: expr.less(register, value),
        lambda: expr.equal(expr.bit_xor(*circuit.cregs), value),
        lambda: expr.logic_not(bit),
    ]
    if depth:
        sides = random_condition(draw, circuit, depth - 1), random_condition(draw, circuit, depth - 1)
        choices += [
            lambda join=join: join(*sides)
            for join in (expr.logic_and, expr.logic_or, expr.bit_xor, expr.equal)
        ]
    return draw.choice(choices)()


def add_statements(draw, circuit, count, depth):
    for _ in range(count):
        a, b = draw.sample(range(circuit.num_qubits), 2)
        circuit.ry(draw.uniform(0.5, 2.5), a)
        kind = draw.randrange(9 if depth else 4)
        if kind == 0:
            circuit.cx(a, b)
        elif kind == 1:
            circuit.reset(b)
        elif kind < 4:
            circuit.measure(a, draw.choice(circuit.clbits))
        elif kind < 6:
            legacy = (draw.choice([*circuit.cregs, *circuit.clbits]), draw.randrange(2))
            with circuit.if_test(random_condition(draw, circuit) if kind == 4 else legacy) as otherwise:
                add_statements(draw, circuit, 2, depth - 1)
            with otherwise:
                add_statements(draw, circuit, 1, depth - 1)
        elif kind == 6:
            with circuit.switch(draw.choice(circuit.cregs)) as case:
                for values in ((0, 3), (2,), (case.DEFAULT,)):
                    with case(*values):
                        add_statements(draw, circuit, 1, depth - 1)
        elif kind == 7:
            with circuit.for_loop(range(1, 4)) as turn:
                circuit.rx(turn, a)
                circuit.measure(a, 0)
                with circuit.if_test((0, 1)):
                    draw.choice([circuit.break_loop, circuit.continue_loop])()
                circuit.ry(0.8, b)
        else:
            with circuit.while_loop((1, 1)):
                circuit.reset(a)
                circuit.ry(0.6, a)
                circuit.measure(a, 1)
                circuit.ry(1.0, b)


@pytest.mark.parametrize("seed", range(20))
def test_random_dynamic_circuits_agree_with_aer(seed):
    circuit = QuantumCircuit(QuantumRegister(3), ClassicalRegister(2), ClassicalRegister(2))
    circuit.h(range(3))
    circuit.measure(range(3), range(3))
    add_statements(random.Random(seed), circuit, 4, 2)
    circuit.measure([0, 1], [0, 3])
    backend, options = SparqSimBackend(), {"shots": 2000, "seed_simulator": seed}
    theirs = AerSimulator(max_parallel_threads=1).run(circuit, **options).result().get_counts()
    ours = backend.run(transpile(circuit, backend, seed_transpiler=1) if seed % 2 else circuit, **options)
    assert_same_distribution(ours.result().get_counts(), theirs)


A, B = ClassicalRegister(3, "a"), ClassicalRegister(2, "b")
WIDE_B = expr.cast(B, types.Uint(3))
# Each has its value in Python, and whether the stream's own tests should do for it.
CONDITIONS = [
    (expr.equal(A, 5), lambda a, b: a == 5, True),
    (expr.not_equal(WIDE_B, 6), lambda a, b: True, True),
    (expr.equal(2, WIDE_B), lambda a, b: b == 2, True),
    (expr.logic_and(A, expr.logic_not(B)), lambda a, b: a and not b, True),
    (expr.logic_and(A[0], expr.logic_not(A[0])), lambda a, b: False, True),
    (expr.logic_or(expr.index(A, 2), expr.bit_not(B[1])), lambda a, b: a >= 4 or b < 2, True),
    (
        expr.bit_xor(expr.bit_xor(A[0], A[1]), expr.equal(B, 3)),
        lambda a, b: (a ^ a >> 1 ^ (b == 3)) & 1,
        True,
    ),
    (expr.equal(A[2], expr.logic_or(False, B[0])), lambda a, b: a >> 2 == b & 1, True),
    (expr.equal(expr.cast(A, types.Uint(2)), 1), lambda a, b: a % 4 == 1, False),
    (expr.equal(A, WIDE_B), lambda a, b: a == b, False),
    (expr.greater_equal(A, B), lambda a, b: a >= b, False),
    (expr.less_equal(expr.add(A, WIDE_B), 1), lambda a, b: (a + b) % 8 <= 1, False),
    (expr.greater(expr.sub(WIDE_B, A), 4), lambda a, b: (b - a) % 8 > 4, False),
    (expr.equal(expr.mul(A, 3), expr.div(A, 2)), lambda a, b: a * 3 % 8 == a // 2, False),
    (expr.equal(expr.shift_left(A, B), 4), lambda a, b: (a << b) % 8 == 4, False),
    (expr.index(expr.shift_right(expr.bit_not(A), B), 0), lambda a, b: (7 - a) >> b & 1, False),
    (expr.logic_not(expr.bit_and(A, expr.bit_or(WIDE_B, 4))), lambda a, b: not a & (b | 4), False),
    (expr.logic_and(expr.less(B, 3), expr.index(A, B)), lambda a, b: b < 3 and a >> b & 1, False),
    (expr.less(expr.div(expr.cast(A, types.Float()), 2.0), 1.25), lambda a, b: a / 2 < 1.25, False),
]


@pytest.mark.parametrize(("condition", "holds", "is_one_block"), CONDITIONS)
def test_conditions_on_every_value_of_two_registers(condition, holds, is_one_block):
    circuit = QuantumCircuit(QuantumRegister(6), A, B, ClassicalRegister(1))
    circuit.h(range(5))
    circuit.measure(range(5), range(5))
    with circuit.if_test(condition):
        circuit.x(5)
    circuit.measure(5, 5)
    expected = {f"{bool(holds(a, b)):d} {b:02b} {a:03b}" for a in range(8) for b in range(4)}
    assert run(circuit, seed=1).counts.keys() == expected
    assert (convert(circuit, Limits()).start.resume is None) == is_one_block


def test_variables_stores_and_loops():
    circuit = QuantumCircuit(QuantumRegister(1), ClassicalRegister(1), total := ClassicalRegister(3))
    ones = circuit.add_var("ones", expr.lift(0, types.Uint(3)))
    with circuit.for_loop(range(3)):
        circuit.reset(0)
        circuit.h(0)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.store(ones, expr.add(ones, 1))
    circuit.store(expr.index(ones, 2), circuit.clbits[0])
    with circuit.box():
        circuit.store(total, ones)
        circuit.store(circuit.clbits[0], False)
    expected = {f"{4 * last + last + n:03b} 0": math.comb(2, n) / 8 for n in range(3) for last in range(2)}
    assert distribution(circuit) == pytest.approx(expected)
    backend = SparqSimBackend(seed_simulator=1)
    assert_sampled_from(backend.run(transpile(circuit, backend)).result().get_counts(), expected)


def test_a_body_has_its_own_bits_and_phase():
    inner = QuantumCircuit(1, 2, global_phase=1.0)
    with inner.if_test((inner.clbits[1], 1)):
        inner.x(0)
    circuit = QuantumCircuit(QuantumRegister(2), ClassicalRegister(3, "outer"))
    circuit.x(0)
    circuit.measure(0, 0)
    circuit.if_test((circuit.clbits[2], 0), inner, [1], [2, 0])
    assert run(circuit, top=1).top == [("11", pytest.approx(complex(math.cos(1), math.sin(1))))]


def test_a_loop_variable():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(5), expr.Var.new("turn", types.Uint(4))) as turn:  # noqa: SIM117
        with circuit.if_test(expr.greater(turn, 1)):
            circuit.ry(0.5, 0)
    assert run(circuit, marginals=True).marginals == pytest.approx([math.sin(0.75) ** 2])


def test_an_input_variable():
    chosen = expr.Var.new("chosen", types.Uint(4))
    circuit = QuantumCircuit(1, inputs=[chosen])
    with circuit.if_test(expr.index(chosen, 2)):
        circuit.x(0)
    assert [run(circuit, inputs={"chosen": n}, shots=1).counts for n in (7, 9)] == [{"1": 1}, {"0": 1}]
    with pytest.raises(OptionError, match="does not fit"):
        run(circuit, inputs={"chosen": 16})
    with pytest.raises(ProgramError, match="`chosen`"):
        SparqSimBackend().run(circuit).result()


def test_a_wide_parity_costs_python_nothing_for_each_shot():
    circuit = QuantumCircuit(201, 201)
    circuit.h(range(200))
    circuit.measure(range(200), range(200))
    parity = expr.lift(circuit.clbits[0])
    for bit in circuit.clbits[1:200]:
        parity = expr.bit_xor(parity, bit)
    with circuit.if_test(parity):
        circuit.x(200)
    circuit.measure(200, 200)
    assert convert(circuit, Limits()).start.resume is None
    assert {key.count("1") % 2 for key in run(circuit, shots=50).counts} == {0}


def test_a_stored_parity_costs_python_nothing_for_each_shot():
    circuit = QuantumCircuit(QuantumRegister(4), A, B)
    circuit.h(range(3))
    circuit.measure(range(3), A)
    circuit.store(B[0], expr.bit_xor(expr.bit_xor(A[0], A[1]), expr.bit_not(A[2])))
    circuit.store(B[0], expr.bit_not(B[0]))
    circuit.store(expr.index(B, 1), expr.logic_and(B[0], A[0]))
    assert convert(circuit, Limits()).start.resume is None
    expected = {f"{a.bit_count() & a & 1}{a.bit_count() & 1} {a:03b}" for a in range(8)}
    assert run(circuit, seed=1).counts.keys() == expected


def test_an_endless_loop_and_a_division_by_zero_are_errors():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.measure(0, 0)
    with pytest.raises(LimitError, match="50 turns"):
        run(circuit, max_turns=50)
    circuit = QuantumCircuit(QuantumRegister(1), A)
    circuit.store(A, expr.div(1, A))
    with pytest.raises(ProgramError, match="divides by zero"):
        run(circuit)
