"""Past a limit the answer is short and quick, in little memory. Up to it, programs are read."""

import gzip
import os
import subprocess
import sys

import pytest

from sparqsim_cli.errors import LimitError
from sparqsim_cli.qasm import Limits, read_text
from support.shared import ROOT

CAPPED_READER = """
import pathlib, resource, sys
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))
from sparqsim_cli.errors import SparqSimError
from sparqsim_cli.qasm import read_file
try:
    segment = read_file(pathlib.Path(sys.argv[1])).start
    while segment.resume:
        segment = segment.resume([1] * len(segment.reads))
except SparqSimError as error:
    print(error)
"""


def doubling(levels, body="x a;"):
    gates = "".join(f"gate g{i + 1} a {{ g{i} a; g{i} a; }}\n" for i in range(levels))
    return f"gate g0 a {{ {body} }}\n{gates}g{levels} q[0];"


NINE_NAMES = ", ".join(f"a{i}" for i in range(9))
NINE_QUBITS = ", ".join(f"w[{i}]" for i in range(9))
PAST_A_LIMIT = {
    "vast register": ("qubit[10**12] more;", "qubits, and the limit"),
    "vast bit register": ("bit[10**12] c;", "bits, and the limit"),
    "vast physical qubit": ("x $99999999999;", "limit of 1,048,576 qubits"),
    "vast array": ("array[int, 100000, 100000] a;", "array elements"),
    "vast literal": (f"rx({'9' * 100_000}) q;", "131,072 bits"),
    "doubling gates": (doubling(80), "--max-operations"),
    "doubling empty gates": (doubling(80, ""), "--max-operations"),
    "doubling subroutines": (
        "def f0() { }" + "".join(f"def f{i + 1}() {{ f{i}(); f{i}(); }}" for i in range(40)) + "f40();",
        "--max-operations",
    ),
    "vast loop": ("for int i in [0:10**30] { x q; }", "--max-operations"),
    "vast nested loops": (
        "for int i in [0:9999] for int j in [0:9999] for int k in [0:9999] rx(i + j + k) q[0];",
        "--max-operations",
    ),
    "vast uniform loops": ("for int i in [0:99999] for int j in [0:99999] x q;", "--max-operations"),
    "flat file": ("qubit[20000] w;" + "h w;\n" * 6001, "--max-operations"),
    "flat file after a measured value": (
        "qubit[20000] w; bool b = measure q[0];" + "".join(f"h w; rz({i}) q[0];" for i in range(6001)),
        "--max-operations",
    ),
    "idle endless loop": ("int i; while (i < 5) { x q; }", "never ends"),
    "loop with no way out": ("int i; while (true) { rx(i) q; i += 1; }", "never ends"),
    "counting endless loop": ("int i; while (i >= 0) { i += 1; }", "--max-turns"),
    "measuring endless loop": ("bit c = 1; while (c) { c = measure q[0]; }", "--max-turns"),
    "endless recursion": ("def f(int n) { f(n + 1); } f(0);", "recursion"),
    "including itself": ('include "case.qasm";', "includes itself"),
    "vast power": ("rx(9**9**9**9) q;", "131,072 bits"),
    "vast real power": ("rx(9.0**9**9**2) q;", "finite"),
    "infinite angle": ("rx(1e308 * 10) q;", "not finite"),
    "wide fractional power": (
        f"qubit[9] w; gate g {NINE_NAMES} {{ h a0; }} pow(0.5) @ g {NINE_QUBITS};",
        "limit of 8 qubits",
    ),
    "wide matrix": (f"qubit[9] w;\n#pragma braket unitary([[1]]) {NINE_QUBITS}\n", "limit of 8"),
    "deep brackets": (f"rx({'(' * 10**5}1{')' * 10**5}) q;", "nested too deeply"),
    "deep blocks": ("{" * 10**5, "nested too deeply"),
}


def assert_refused(path, cause):
    command = [sys.executable, "-c", CAPPED_READER, path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert cause in done.stdout, done.stderr
    assert len(done.stdout) < 500 + len(os.fspath(path))


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit(case, tmp_path):
    text, cause = PAST_A_LIMIT[case]
    path = tmp_path / "case.qasm"
    path.write_text(f"OPENQASM 3; qubit[2] q;\n{text}")
    assert_refused(path, cause)


def test_includes_that_double_at_each_level(tmp_path):
    for level in range(40):
        (tmp_path / f"{level}.inc").write_text(f'include "{level + 1}.inc";' * 2)
    (tmp_path / "40.inc").write_text("x q;")
    (tmp_path / "case.qasm").write_text('OPENQASM 3; qubit q; include "0.inc";')
    assert_refused(tmp_path / "case.qasm", "limit of 1,000 files")


def test_gzip_that_unpacks_past_the_limit(tmp_path):
    path = tmp_path / "case.qasm.gz"
    path.write_bytes(gzip.compress(b" " * (1 << 20)) * 1025)
    assert_refused(path, "limit of 1 GiB")


@pytest.mark.parametrize(
    ("text", "records"),
    [
        ("qubit[100000] w; bit[100000] c; h w; c = measure w; if (c == 1) x q[0];", 200_002),
        (doubling(22), 1 << 22),
        ("qubit[20000] w;" + "h w;" * 100 + "barrier w;" * 9000 + "x q;", 2_000_002),  # it starts too fast
        ("for int i in [1:1000] for int j in [1:1000] x q;", 2_000_000),
        ("int i; while (i < 100000) { i += 1; } x q;", 2),
        (f"rx({'sin(' * 100}1{')' * 100}) q;", 2),
        (f"for float f in {{{'(' * 100}1{')' * 100}}} rx(f) q;", 2),
        (f"rx({'1 + ' * 5000}1) q;", 2),
        ("for int i in [0:0] { " * 100 + "x q;" + "}" * 100, 2),
        (
            "qubit[100] w; bit[100] c = measure w;"
            + "".join(f"if (c[{i}]) {{" for i in range(100))
            + "x q;"
            + "}" * 100,
            202,
        ),
        (
            "gate g0 a { x a; }"
            + "".join(f"gate g{i + 1} a {{ inv @ g{i} a; }}" for i in range(100))
            + "g100 q;",
            2,
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_within_the_limits(text, records):
    assert len(read_text(f"qubit[2] q; {text}").start.block) == records


@pytest.mark.parametrize(
    ("text", "tight", "enough"),
    [
        ("x q; " * 50, Limits(operations=99), Limits(operations=100)),
        ("int i; while (i < 9) { i += 1; }", Limits(turns=8), Limits(turns=9)),
    ],
)
def test_limit_can_be_raised(text, tight, enough):
    with pytest.raises(LimitError):
        read_text(f"qubit[2] q; {text}", limits=tight)
    read_text(f"qubit[2] q; {text}", limits=enough)
