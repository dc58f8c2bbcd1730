"""A loaded program runs many times, with other inputs and from several threads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from sparqsim_cli import LimitError, OptionError, ProgramError, load, run
from sparqsim_cli.qasm.parse.statements import Parser

ADAPTIVE = """
input float theta;
qubit[2] q; bit b; bit c; int tries = 0;
while (!b) { tries += 1; reset q[0]; ry(theta) q[0]; b = measure q[0]; rx(0.1 * tries) q[1]; }
if (tries > 2) ry(1/2) q[1];
c = measure q[1];
"""


def forbid_parsing(monkeypatch):
    monkeypatch.setattr(Parser, "statement_at", lambda *_: pytest.fail("it parsed again"))


def test_other_inputs_need_no_parsing_and_no_files(tmp_path, monkeypatch):
    (tmp_path / "lib.inc").write_text("input float theta; gate turn a { ry(theta) a; }")
    (tmp_path / "main.qasm").write_text(
        'OPENQASM 3; input int n; include "lib.inc"; qubit[4] q; x q[3]; x q[3]; x q[3];'
        "for int i in [0:n - 1] turn q[i];"
    )
    program = load(tmp_path / "main.qasm")
    assert program.inputs == ("n", "theta")
    for file in tmp_path.iterdir():
        file.unlink()
    forbid_parsing(monkeypatch)
    for n, theta in [(1, 0.3), (3, 2.0), (2, np.pi)]:
        result = run(program, inputs={"n": n, "theta": theta}, marginals=True)
        assert result.marginals == pytest.approx([np.sin(theta / 2) ** 2] * n + [0] * (3 - n) + [1])


@pytest.mark.parametrize("text", ["qubit q; h q;", ADAPTIVE.replace("input float theta", "float theta = 1")])
def test_a_program_without_inputs_needs_no_parsing(text, monkeypatch):
    expected = run(text, seed=1, on_notice=id).counts
    program = load(text)
    forbid_parsing(monkeypatch)
    assert [run(program, seed=1, on_notice=id).counts for _ in range(2)] == [expected] * 2


def test_threads_share_a_program_that_pauses_for_measurements():
    program = load(ADAPTIVE)

    def outcome(seed):
        heard = []
        result = run(program, inputs={"theta": 0.6 + seed % 2}, seed=seed, shots=200, on_notice=heard.append)
        assert heard == list(result.notices)
        return result.counts, len(heard)

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(outcome, range(16)))
    assert together == [outcome(seed) for seed in range(16)]
    assert {notices for _, notices in together} == {1}


@pytest.mark.parametrize(
    ("declaration", "value", "expected"),
    [
        ("bit[4] a; output int v; v = int(a)", 10, "10"),
        ("bit[4] a; output int v; v = int(a)", "0010", "2"),
        ("bool a; output int v; v = int(a)", np.True_, "1"),
        ("float a; output float v; v = a", np.float32(0.5), "0.5"),
        ("float a; output float v; v = 2 * a / pi", "pi / 4", "0.5"),
        ("complex a; output float v; v = imag(a)", 1 - 2.5j, "-2.5"),
        ("array[int, 2, 2] a; output int v; v = a[1, 0]", np.array([[1, 2], [-3, 4]]), "-3"),
    ],
)
def test_inputs_take_pythons_values(declaration, value, expected):
    assert run(f"input {declaration};", inputs={"a": value}, shots=1).outputs == {"v": {expected: 1}}


@pytest.mark.parametrize(
    "value", [None, float("nan"), 1.5, 16, -1, 10**5000, [1], {}], ids=lambda v: type(v).__name__
)
def test_an_input_that_does_not_fit_is_refused(value):
    with pytest.raises(OptionError, match="n cannot be"):
        run("input uint[4] n;", inputs={"n": value})


def test_loading_finds_syntax_errors_past_an_input():
    with pytest.raises(ProgramError, match="<text>:2:"):
        load("input float a; qubit q;\nrx(a q;")


def test_limits_come_from_load_unless_the_run_has_its_own():
    program = load("input int n; qubit q; for int i in [1:n] rx(i) q;", max_operations=10)
    with pytest.raises(LimitError):
        run(program, inputs={"n": 50})
    assert run(program, inputs={"n": 50}, max_operations=1000).gates == 50
