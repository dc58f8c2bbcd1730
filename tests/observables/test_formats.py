"""One observable, however it was typed or printed."""

import json

import numpy as np
import pytest
from qiskit.quantum_info import SparseObservable, SparsePauliOp

from sparqsim_cli.errors import OptionError
from sparqsim_cli.observables import read_observables

WEIGHTS = {(): -1.5, ((0, "X"), (1, "Z")): 0.5, ((2, "Y"),): -0.25}
OPERATOR = SparsePauliOp(["III", "IZX", "YII"], [-1.5, 0.5, -0.25])
PLAIN = "-1.5\n0.5 X0 Z1\n-0.25 Y2\n"


def read(content, tmp_path):
    path = tmp_path / "h.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    observables, notices = read_observables(path, lambda fetch: fetch())
    return observables[str(path)], notices


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("-", "\u2212").replace(" ", "\xa0").encode("utf-8-sig"),
        PLAIN.replace(".", ","),
        "# H\n\n-1.5 I  # a constant\n1/2 z1 x0 // a product\n% more\n-2.5e-1Y2",
        "H = -1.5 + 0.5*X0*Z1 - 0.25*Y2 #Ising",
        "  (-1.5) [I0]\n+ (0.5) [X0 Z1]\n+ (-0.25) [Y2]",
        "-1.5 * I(0) + 0.5 * (X(0) @ Z(1)) + -0.25 * Y(2)",
        "-1.5 I0 I1\n+ 0.25 X0Z1\n+ 0.25 Z_1 X_0\n- (0.25+0j) Y2\n1e-3 X1\n-1e-3 X1",
        "-1.5+0j\n0.5+1j X0 Z1\n-1j X0 Z1\n-0.25 - 1e-17i Y2",
        "QubitOperator:\n-1.5 [] +\n(0.5+0j) [X0 Z1] +\n(-0.25-0j) [Y2]",
        "-1.5 III\n0.5 IZX\n-0.25 YII",
        "III -1.5\nIZX (0.5+0j)\nYII\t-0.25",
        "coefficient,term\n-1.5,I\n0.5,X0,Z1\n-0.25,Y2,,\n,,",
        ",label,coeff\n0,III,-1.5\n1,IZX,0.5\n2,YII,-0.25",
        'sep=;\n"-1,5";"I"\n0,5;X0 Z1\n-0,25;Y2',
        '"-1,5",I\n"0,5",X0 Z1\n"-0,25",Y2',
        "| weight | term |\n|---|---|\n| -1.5 | I |\n| 0.5 | X0 Z1 |\n| -0.25 | Y2 |",
        str(OPERATOR),
        str(OPERATOR.to_list()),
        str(OPERATOR.to_sparse_list()),
        "\n".join(map(str, OPERATOR.to_list())),
        f"H = SparsePauliOp.from_list({OPERATOR.to_list()})",
        str(SparseObservable(OPERATOR)),
        json.dumps([[label, weight.real] for label, weight in OPERATOR.to_list()], indent=1),
        json.dumps({label: weight.real for label, weight in OPERATOR.to_list()}),
    ],
)
def test_every_spelling_gives_the_same_sum(content, tmp_path):
    observable, notices = read(content, tmp_path)
    assert (observable.weights, observable.qubits, notices) == (WEIGHTS, 3, [])


def test_text_that_could_be_a_term_is_left_out_with_a_warning(tmp_path):
    observable, notices = read(f"Hydrogen at 0.74 A\n{PLAIN}An XXZ spin chain", tmp_path)
    assert (observable.weights, [notice.place.line for notice in notices]) == (WEIGHTS, [1, 5])


def test_an_empty_cell_is_the_identity_with_a_warning(tmp_path):
    observable, notices = read("-1.5,\n0.5,X0 Z1\n-0.25,Y2", tmp_path)
    assert (observable.weights, [notice.place.line for notice in notices]) == (WEIGHTS, [1])


def test_projectors_are_expanded_as_qiskit_does(tmp_path):
    operator = SparseObservable.from_list([("0+1", 2), ("-rl", -3), ("XI1", 0.5)])
    wanted = SparsePauliOp.from_sparse_observable(operator).simplify().to_sparse_list()
    weights = {tuple(zip(qubits, letters, strict=True)): weight for letters, qubits, weight in wanted}
    assert read(str(operator), tmp_path)[0].weights == weights


@pytest.mark.parametrize("content", ["0", "[]", "1 Z0\n-1 Z0", str(SparseObservable.zero(2))])
def test_the_zero_operator(content, tmp_path):
    assert read(content, tmp_path)[0].weights == {}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no terms"),
        ("hello there", "no line of this observable is a term"),
        (b"\0\1\2\3" * 9, "a binary file"),
        ("1 Z0\n0.5j [X0 Y1]", "h.txt:2:1: the observable is not Hermitian"),
        ("0.5 Z0 X0", "names qubit 0 twice"),
        ("0.5 Z0 W1", "h.txt:1:8: `W1` cannot follow"),
        ("0.5 Z 0", "`0` cannot follow"),
        ("0.5 Z0 0.3 X1", "cannot follow"),
        ("0.5 Z0\nsome words\n1 X0", "h.txt:2:1"),
        ("0.5,Z0\n,X0", "h.txt:2:1: this row's coefficient is missing"),
        ("weight,term\n0.5,\n2,", "only numbers"),
        ("50 % Z0", "is not a number"),
        ("A = 1 Z0\nB = 2 X0", "`B = 2` is not a number"),
        ("theta Z0", "`theta` is not a number"),
        ("2 (Z0 + Z1)", "cannot follow"),
        ("nan Z0", "not a finite number"),
        ("1e999 Z0", "not a finite number"),
        ("1,000 Z0", "ambiguous"),
        ("1,5 Z0\n0.5 X0", "has a comma"),
        ("1,2,Z0", "could be two cells"),
        ("(1.5),Z0", "minus sign in front"),
        ("1.5- Z0", "minus sign in front"),
        ("0.5 *\nZ0", "has no factors"),
        ("0.5 Z0 -\n1 X0", "this sign has no term"),
        ("0.5 [Z0] +\n", "terms may be missing"),
        ("FermionOperator:\n1.0 [0^ 1]", "jordan_wigner"),
        ("1 XX\n1 XXX", "give all labels one length"),
        ("[('XA', 1)]", "a label of I, X, Y and Z"),
        ("[('XX', 1), ('ZZ', 2)", "never closed"),
        ("[('XX', open('f'))]", "not a finite number"),
        ("SparsePauliOp(['X', 'Z'], coeffs=[1])", "1 coefficients for 2 labels"),
        (f"{OPERATOR}\n{OPERATOR}", "a second operator"),
        (str(SparseObservable(OPERATOR))[:-9], "not a term"),
        pytest.param(str(SparsePauliOp(["X"] * 1001, np.arange(1001))), "elided", id="elided"),
    ],
)
def test_errors_name_the_cause(content, message, tmp_path):
    with pytest.raises(OptionError) as raised:
        read(content, tmp_path)
    assert message in str(raised.value)
