"""What a program's counts and outputs are of."""

import pytest

from sparqsim_cli import run

COIN = "qubit[3] q; x q[0]; h q[1];"


@pytest.mark.parametrize(
    ("statements", "keys"),
    [
        ("measure q;", {"001", "011"}),
        ("measure q[1];", {"001", "011"}),
        ("bit[2] never_written; measure q;", {"001", "011"}),
        ("measure q[1]; cx q[1], q[2]; h q[1]; h q[1];", {"001", "111"}),
        ("measure q[1]; h q[1]; x q[0];", {"000", "010"}),
        ("bool b = measure q[1]; if (b) x q[2];", {"001", "111"}),
        ("{ bit local = measure q[1]; if (local) x q[2]; }", {"001", "111"}),
        ("measure q[1]; bit c = measure q[0];", {"1"}),
        ("bool b = measure q[1]; bit c = b;", {"0", "1"}),
        ('bit[2] c = "10";', {"001", "011"}),
        ('output bit[2] c; bit other; c = "10";', {"10"}),
        ("output bit[2] c;", {"00"}),
        ("bit[0] empty; bit c = measure q[0];", {"1"}),
        ("qubit w[2]; bit c[2]; qubit $6; x $6; x w[1]; c = measure w; c[0] = measure $6;", {"11"}),
    ],
)
@pytest.mark.parametrize("marginals", [False, True])
@pytest.mark.filterwarnings("ignore:a measurement or reset before the end")
def test_counts(statements, keys, marginals):
    assert run(f"{COIN} {statements}", seed=1, marginals=marginals).counts.keys() == keys


def test_bare_measurement_of_a_wide_shallow_circuit():
    """The engine may measure such a circuit's qubits early."""
    text = "qubit[60] q; h q; for i in [0:58] cz q[i], q[i + 1]; h q[0]; measure q;"
    assert {key[-2:] for key in run(text, shots=200, seed=1).counts} == {"00", "11"}


@pytest.mark.parametrize(
    ("statements", "values"),
    [
        ("bool b = measure q[1];", {"b": {"false", "true"}}),
        ("uint[3] n = measure q; float half = n / 2.0;", {"n": {"1", "3"}, "half": {"0.5", "1.5"}}),
        ("array[bool, 2] a; a[1] = measure q[0];", {"a": {"{false, true}"}}),
        ("array[bit, 2] a; a[1] = measure q[1];", {"a": {"{0, 0}", "{0, 1}"}}),
        ("int n = 7; bit c = measure q[1]; reset q;", {"n": {"7"}}),
        ("output int n; int other = 3; n = other;", {"n": {"3"}}),
        ("const int n = 3; duration d = 1ns; stretch s; { int local; } let a = q;", {}),
    ],
)
def test_outputs(statements, values):
    outputs = run(f"{COIN} {statements}", shots=100, seed=1).outputs
    assert {name: set(shots) for name, shots in outputs.items()} == values
    assert all(sum(shots.values()) == 100 for shots in outputs.values())


def test_variables_with_one_value_share_a_table():
    shown = str(run(f"{COIN} int n = 7; float f = 0.5; bool b = measure q[1];", seed=1))
    assert "variable  in every shot\nn         7\nf         0.5" in shown
    assert "true" in shown
