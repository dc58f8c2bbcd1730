"""One sweep, however its table was saved."""

import inspect
import math

import pytest
from qiskit.circuit import ParameterVector, QuantumCircuit

import sparqsim_cli
from sparqsim_cli import OptionError
from sparqsim_cli.entry.running import Arguments

TURNS = "input float theta; input float phi; qubit[2] q; ry(theta) q[0]; ry(phi) q[1];"
ROWS = [(0.5, -1.25), (2, 0.1)]


@pytest.fixture
def sweep(tmp_path):
    def run(content, program=TURNS, **options):
        path = tmp_path / "rows.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return sparqsim_cli.run(program, sweep=path, marginals=True, on_notice=lambda _: None, **options)

    return run


def assert_turned(results, rows):
    wanted = [pytest.approx([math.sin(angle / 2) ** 2 for angle in row]) for row in rows]
    assert [result.marginals for result in results] == wanted


@pytest.mark.parametrize(
    ("content", "warnings"),
    [
        ("theta,phi\n0.5,-1.25\n2,0.1\n", 0),
        ("THETA , Phi\n0.5 , -1.25\n2 , 0.1\n", 0),
        ("phi\ttheta\r\n\u22121.25\t0.5\r\n1e-1\t2\r\n".encode("utf-16"), 0),
        ('\ufeffsep=;\n"theta";"phi";\n0,5;-1,25;\n;;\n2;0,1;\n', 0),
        ('theta,phi\n"0,5","-1,25"\n2,"0,1"', 0),
        ("# theta phi\n5.000e-01 -1.250e+00\n2.000e+00 1.000e-01\n", 0),
        (",theta,phi\n0,0.5,-1.25\n1,2.0,0.1\n", 0),
        ("   theta   phi\n0    0.5 -1.25\n1    2.0  0.10\n", 0),
        ("| theta | phi |\n|---|---|\n| 1/2 | -1 1/4 |\n| 2 | 0.1 |", 0),
        ("A sweep of theta and phi\n\ntheta, phi\n# first\n0.5, -1.25\ntheta, phi\n2, 0.1  # last", 0),
        ("Run 7\nname,theta,phi\na,0.5,-1.25\nb,2,0.1\nMade by hand", 3),
    ],
)
def test_every_spelling_gives_the_same_runs(sweep, content, warnings):
    results = sweep(content)
    assert [(result.inputs["theta"], result.inputs["phi"]) for result in results] == ROWS
    assert len(results[0].notices) == warnings
    assert_turned(results, ROWS)


@pytest.mark.parametrize(
    ("content", "angles"),
    [
        ("0,5\n2,25", [0.5, 2.25]),
        ("1.571\n3.142", [1.571, 3.142]),
        ("pi / 2\n10\n1_1", [math.pi / 2, 10, 11]),
    ],
)
def test_a_lone_column(sweep, content, angles):
    assert_turned(sweep(f"theta\n{content}", inputs={"phi": 1}), [(angle, 1) for angle in angles])


def test_bits_truth_values_and_arrays(sweep):
    program = """input bit[2] b; input bool f; input array[float, 2] a; qubit[3] q;
        if (b[1]) x q[0]; if (f) x q[1]; ry(a[1]) q[2];"""
    results = sweep('b,f,a\n10,TRUE,"[0, pi]"\n01,false,"{1.5, 0}"', program)
    assert [result.marginals for result in results] == [pytest.approx([1, 1, 1]), [0, 0, 0]]
    assert [result.inputs["b"] for result in results] == ["10", "01"]
    assert sweep('b,f,a\n10,0,"[0, 0]"', program)[0].marginals == [1, 0, 0]


def test_a_qiskit_circuit(sweep):
    circuit = QuantumCircuit(2)
    for qubit, angle in enumerate(ParameterVector("t", 2)):
        circuit.ry(angle, qubit)
    assert_turned(sweep("t[0],t[1]\n1,0.5\n10,2", sparqsim_cli.load(circuit)), [(1, 0.5), (10, 2)])


def test_rows_have_their_own_shots_and_each_can_be_repeated(sweep):
    first, second = sweep("theta,phi\n1,2\n1,2", seed=5)
    assert (first.seed, first.counts != second.counts) == (5, True)
    assert sparqsim_cli.run(TURNS, inputs=second.inputs, seed=second.seed).counts == second.counts
    assert abs(second.statevector()[0]) == pytest.approx(math.cos(0.5) * math.cos(1))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("0.5,1\n1,2", "no header names an input"),
        ("theta,phi\n", "has no rows"),
        ("theta,phy\n1,2", "no column: phi"),
        ("theta,phi,theta\n1,2,3", "two columns are named `theta`"),
        ("theta,phi\n1,2\n3,\n4,5", "rows.csv:3:3: an entry is missing"),
        ("theta,phi\n1,2\n#N/A,nan", "an entry is missing"),
        ("theta,phi\n0,5,1,5", "this row has 4 cells"),
        ("theta\tphi\n1,234\t2", "ambiguous"),
        ("theta;phi\n1,5;2.5", "has a comma"),
        ("theta,phi\n(1.5),2", "minus sign in front"),
        ("theta,phi\n2024-01-02,2", "is not a number"),
        ("theta,phi\n1e999,2", "not a finite number"),
        ("theta,phi\n1,2\n1,50%", "rows.csv:3)"),
    ],
)
def test_errors_name_the_cause(sweep, content, message):
    with pytest.raises(OptionError) as raised:
        sweep(content)
    assert message in str(raised.value)


def test_the_sweep_must_suit_the_other_arguments(sweep):
    with pytest.raises(OptionError, match="both a column and an --input"):
        sweep("theta,phi\n1,2", inputs={"phi": 1})
    with pytest.raises(OptionError, match="an entry is missing"):
        sweep('theta\n1\n""\n2', inputs={"phi": 1})
    with pytest.raises(OptionError, match="has no inputs"):
        sweep("theta\n1", "qubit q;")
    with pytest.raises(OptionError, match=r"put \{row\} in its name"):
        sweep("theta,phi\n1,2", samples="shots.txt")


def test_type_checkers_know_every_argument():
    assert {"program", "sweep", *Arguments.__annotations__} == set(
        inspect.signature(sparqsim_cli.run).parameters
    )
