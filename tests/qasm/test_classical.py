"""Classical types, subroutines, inputs, and control that depends on measurements."""

import itertools

import pytest

from sparqsim_cli.errors import OptionError, ProgramError
from sparqsim_cli.program import Kind
from sparqsim_cli.qasm import read_text
from support.reference import distribution

COINS = "qubit[3] q; qubit w; bit[3] c; bit r; h q; c = measure q;"


@pytest.mark.parametrize(
    ("kind", "statements", "wanted"),
    [
        ("int", "v = -7 / 2 * 10 + -7 % 2;", "-31"),
        ("int[4]", "v = 7; v += 1;", "-8"),
        ("uint[4]", 'v = rotl(uint[4]("1001"), 1) + popcount(~uint[4](1));', "6"),
        ("uint[8]", 'v[0:2:6] = "1011"; v[-1] = v[0];', "197"),
        ("bool", "v = 2 > 1 || 1 / 0 == 1;", "true"),
        ("float", "angle[4] a = 3 * pi / 2; a += a; v = a / pi;", "1.0"),
        ("float", "angle a = -pi; v = a / pi;", "-1.0"),
        ("float", "duration d = 1us + 1\u03bcs; stretch s; v = d / 500ns;", "4.0"),
        ("complex", "v = (1 + 2im) * 2im;", "-4.0+2.0im"),
        ("array[int, 2]", "array[int, 2, 2] m = {{1, 2}, {3, 4}}; v = m[0:1, 1]; v[0] += m[1][0];", "{5, 4}"),
        (
            "array[int, 3]",
            "def f(mutable array[int, #dim=1] a) { a[0] = sizeof(a); } f(v[1:2]);",
            "{0, 2, 0}",
        ),
        ("int", "def f(int n) -> int { if (n < 2) return 1; return n * f(n - 1); } v = f(f(3));", "720"),
        ("int", "int k = 1; def f() -> int { return k; } { int k = 5; v = f() + k; }", "6"),
        ("int", "for i in [1:9] { if (i == 2) continue; if (i == 5) break; v += i; }", "8"),
        ("int", 'bit[3] b = "110"; for bit x in b v = 2 * v + x;', "3"),
        ("int", "while (v < 5) { switch (v) { case 0, 1 { v += 3; } default { v *= 2; } } }", "6"),
        ("array[int, 4]", "array[int, 2] a = {1, 2}; array[int, 4] b = a ++ a; v = b;", "{1, 2, 1, 2}"),
        ("int", "array[int, 0] a = {}; bit[0] b; v = sizeof(a) + sizeof(b) + int(b); for i in a v = 9;", "0"),
        ("int", "while (v in {0, 1, 2}) v += 1; for i in [0:9] if (i in [2:3:9]) v += 10;", "33"),
        (
            "int",
            "def f(const array[int, #dim=1] a, bit b[2], creg c[1]) -> int { return a[0] + b; }"
            'array[int, 1] a = {4}; v = f(a, "11", 0);',
            "7",
        ),
        ("int", "for i in [0:3] switch (i) { case 0: v += 1; break; case 2: default: v += 10; }", "31"),
        ("complex", "v = conj(1 + 2im) * sign(-0.3) + sign(0);", "-1.0+2.0im"),
        ("int", "v = 1; end; v = 2;", "1"),
    ],
)
def test_value(kind, statements, wanted):
    assert read_text(f"output {kind} v; {statements}").start.outputs == {"v": wanted}


@pytest.mark.parametrize(
    ("statements", "holds", "in_stream"),
    [
        ("if (c != 5) x w;", lambda c: c != 5, True),
        ("if (c in {1, 6}) x w;", lambda c: c in (1, 6), True),
        ("if (c == 9) x w;", lambda c: False, True),
        ("if (c[0] && !c[0]) x w; else if (c) x w;", lambda c: c > 0, True),
        ('if (c[0:1] == "10" || c[2]) x w;', lambda c: c == 2 or c > 3, True),
        ("if ((c[0] ^ c[1] ^ !c[2]) == false) x w;", lambda c: c.bit_count() % 2, True),
        ("if (c[0] == c[1] != (c[2] ^ 1)) x w;", lambda c: c.bit_count() % 2, True),
        ("if (popcount(c) % 2 == 0) x w;", lambda c: c in (0, 3, 5, 6), True),
        ("if (popcount(c[0:1] ^ c[1:2]) & 1) x w;", lambda c: c in (1, 3, 4, 6), True),
        ("if (popcount(c) % 3) x w;", lambda c: c not in (0, 7), True),
        ('{ bit[2] t = "10"; t ^= c[0:1]; t = t ^ c[1:2]; if (t == 2) x w; }', lambda c: c in (0, 7), True),
        ("{ bit[3] t = c; t[1:2] = t[0:1] ^ c[1:2]; if (t[2]) x w; }", lambda c: 2 <= c <= 5, True),
        ("if (c[0] ^ 2) x w;", lambda c: True, True),
        ("if (c[0] ^ c[1:2]) x w;", lambda c: c & 1 != c >> 1, True),
        ("if ((c[0] ^ c[1]) == 2) x w;", lambda c: False, True),
        ("if ((c == 5) ^ c[0]) x w;", lambda c: c in (1, 3, 7), True),
        ("{ bit t = c[0]; t = t ^ c[1] ^ c[2]; t ^= true; if (t) x w; }", lambda c: c in (0, 3, 5, 6), True),
        ("if (int[3](c) == -3) x w;", lambda c: c == 5, True),
        ("if (uint[2](c) == 1) x w;", lambda c: c % 4 == 1, True),
        (
            "if (c[0]) { if (c[1]) x w; } else { bit t = c[2]; if (t) x w; }",
            lambda c: c in (3, 7, 4, 6),
            True,
        ),
        ("switch (int(c)) { case 1, 6 { x w; } case 2 { } default { x w; } }", lambda c: c != 2, True),
        (
            "def m(qubit a) -> bit { return measure a; } if (m(q[0]) ^ m(q[1])) x w;",
            lambda c: c % 4 in (1, 2),
            False,
        ),
        ("def f(qubit a) -> bool { x a; return true; } if (c[1] && f(w)) { }", lambda c: c & 2, False),
        ("def m(qubit a) -> bit { return measure a; } if (m(q[2])) x w;", lambda c: c & 4, True),
        ("rx(pi * popcount(c)) w;", lambda c: c.bit_count() % 2, False),
        ("int n = 0; if (c[0]) n = 3; for int i in [1:n] x w;", lambda c: c & 1, False),
        ("uint[3] n = measure q; while (n > 0) { x w; n -= 1; }", lambda c: c & 1, False),
        (
            "def f(bit[3] b, int i) { if (i == 3) return; if (b[i]) { x w; f(b, i + 1); } } f(c, 0);",
            lambda c: c in (1, 5, 7),
            False,
        ),
    ],
)
def test_control_by_measured_bits(statements, holds, in_stream):
    program = read_text(f"{COINS} {statements} r = measure w;")
    assert distribution(program) == pytest.approx({f"{bool(holds(c)):d} {c:03b}": 1 / 8 for c in range(8)})
    assert (program.start.resume is None) == in_stream


def test_parities_of_wide_registers_stay_in_the_stream():
    fill = " ".join(f"d[{bit}] = c[0]; e[{bit}] = c[{1 + (bit < 12)}];" for bit in range(13))
    program = read_text(
        f"{COINS} {{ bit[13] d; bit[13] e; {fill} d ^= e; if (popcount(d) % 2 == 1) x w; }} r = measure w;"
    )
    assert program.start.resume is None
    assert distribution(program) == pytest.approx({f"{(c ^ c >> 1) & 1} {c:03b}": 1 / 8 for c in range(8)})


@pytest.mark.parametrize("use", ["if (({}) == true) x w;", "bit t = {}; if (t) x w;"])
def test_a_long_parity_stays_in_the_stream(use):
    parity = " ^ ".join(f"c[{term % 3}]" for term in range(2000))  # c[2] occurs an even number of times
    copies = " ".join(f"d[{term}] = c[{term % 3}];" for term in range(11))
    wide = " ^ ".join(f"d[{term}]" for term in range(11))  # only c[2] is copied an odd number of times
    program = read_text(
        f"{COINS} {{ bit[11] d; {copies} {use.format(f'{parity} ^ {wide}')} }} r = measure w;"
    )
    assert program.start.resume is None
    assert distribution(program) == pytest.approx({f"{c.bit_count() % 2} {c:03b}": 1 / 8 for c in range(8)})


def test_pytket_classical_extensions():
    program = read_text(
        'include "hqslib1.inc"; qreg q[2]; creg a[2]; creg b[3]; h q; measure q -> a;'
        "b = (a << 1) ^ 1; if (a >= 2) b[0] = ~b[0];"
    )
    assert distribution(program) == pytest.approx(
        dict.fromkeys(["001 00", "011 01", "100 10", "110 11"], 0.25)
    )


def test_declarations_and_outline_cover_later_segments():
    program = read_text(
        "qubit q; bit c = measure q; while (c) { h q; c = measure q; } qubit[2] late; bit[2] d; x $5;"
    )
    assert (program.qubits, [register.name for register in program.registers]) == (6, ["c", "d"])
    assert [record.kind for record in program.outline] == [Kind.MEASURE, Kind.GATE] * 2


def test_a_segment_resumes_any_number_of_times():
    start = read_text("output int n; qubit q; bit c = measure q; while (c) { n += 1; c = measure q; }").start
    for turns in (3, 0, 100_000, 1):
        segment = start
        for value in itertools.chain([1] * turns, [0]):
            segment = segment.resume([value])
        assert segment.outputs == {"n": str(turns)}


def test_only_outputs_are_counted_once_any_is_declared():
    assert [register.name for register in read_text("bit a; output bit[2] b;").registers] == ["b"]


def test_records_are_located():
    block = read_text("qubit[2] q;\nh q;\nx q[0];\nh q;\nfor int i in [0:1] {\n  y q[i];\n}").start.block
    assert [block.locate(record).line for record in range(len(block))] == [2, 2, 3, 4, 4, 6, 6]


def test_inputs():
    text = "input float a; input bit[3] b; input array[int, 2] c; output float v; v = a + int(b) * c[1];"
    assert read_text(text, inputs={"a": "1/2", "b": "011", "c": "[1, -2]"}).start.outputs == {"v": "-5.5"}
    with pytest.raises(ProgramError, match="no value: a, c"):
        read_text(text, inputs={"b": "011"})


@pytest.mark.parametrize("inputs", [{"n": "1.5"}, {"n": "16"}, {"n": ""}, {"n": "1 2"}, {"n": "1", "m": "1"}])
def test_bad_input(inputs):
    with pytest.raises(OptionError, match="--input"):
        read_text("input uint[4] n;", inputs=inputs)


@pytest.mark.parametrize(
    ("statement", "warning"),
    [
        ("ry(1/2) q[0];", "1/2 is 0"),
        ("pow(1/2) @ x q[0];", "1/2 is 0"),
        ("ctrl @ U(1, 2, 3) q[0], q[1];", "`U` follows"),
        ("gate g a { u3(1, 2, 3) a; } pow(0.5) @ g q[0];", "`u3` follows"),
        ("#pragma braket result probability all", "result types"),
        ("U(4/2, 2, 3) q[1/2];", None),
    ],
)
def test_warning(statement, warning):
    notices = read_text(f"qubit[2] q; {statement}").notices
    assert [warning in notice.message for notice in notices] == ([True] if warning else [])
