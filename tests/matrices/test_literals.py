"""Arrays in brackets."""

import json
from fractions import Fraction

import numpy as np
import pytest

from sparqsim_cli.errors import MatrixError
from sparqsim_cli.matrices import read_matrix, read_system, read_vector

REAL, COMPLEX = [[1.5, -2], [0.25, 4]], [[1 + 2j, -1j], [0.5 - 0.25j, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "[[1.5,-2],[0.25,4]]",
        "[\n  [1.5, -2,],  # first\n  [.25, +4.],\n]\n",
        "((1.5, -2), (0.25, 4))",
        "(\n(1.5, -2),\n(0.25, 4),\n)",
        "[(1.5, -2), (0.25, 4)]",
        "{{3/2, -2}, {1/4, 4}}",
        '[["3/2", "-2"], ["1/4", "4"]]',
        "[1.5, -2]\n[0.25, 4]",
        "[1.5 -2; 0.25 4]",
        "[1.5,-2;.25,4;];",
        "A = [3 / 2, -2 % first\n     1/4, 4];",
        "A = [ ...\n 1.5 ...\n -2; ... % more\n 0.25 4];",
        "[[1.5 -2]; [0.25 4]]",
        ">> A = sparse([1.5 0.25\n -2 4])';",
        "import numpy as np\n\nA = np.array([[1.5, 0.25], [-2, 4]], dtype=np.float64).T",
        "Out[3]:\nmatrix([[ 1.5 , -2.  ],\n        [ 0.25,  4.  ]])",
        "Matrix([[3/2, -2], [1/4, 4]])",
        "tensor([[ 1.5000, -2.0000],\n        [ 0.2500,  4.0000]], device='cuda:0')",
        "The stiffness matrix\nA: [[1.5 -2]\n [0.25 4]]\nEnd",
        json.dumps(REAL, indent=2),
        json.dumps({"A": REAL}, indent=2),
        f"```json\n// saved today\n{json.dumps({'A': REAL})}\n```",
        repr([[Fraction(entry) for entry in row] for row in REAL]),
        repr([list(row) for row in np.array(REAL)]),
        repr(list(np.array(REAL, np.float32))),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_spellings_of_a_real_matrix(saved, text, line_end):
    values, notices = read_matrix(saved(text.replace("\n", line_end)))
    assert (values.tolist(), notices) == (REAL, [])


@pytest.mark.parametrize(
    "text",
    [
        "[1+2i -i; 0.5-0.25i 4]",
        "[1 + 2i -1i; 0.5 - 0.25i 4]",
        "[1+2j -1j\n 0.5-0.25j 4]",
        "[1-2i 0.5+0.25i; i 4]'",
        "[1+2i 0.5-0.25i; -i 4].'",
        "[1.0 + 2.0im -1.0im; 0.5 - 0.25im 4]",
        "[[1 +2j, -1j], [complex(0.5, -0.25), 4]]",
        "Matrix([[1 + 2*I, -I], [1/2 - I/4, 4]])",
        repr(COMPLEX),
        repr([list(row) for row in np.array(COMPLEX)]),
    ],
)
def test_spellings_of_a_complex_matrix(saved, text):
    assert read_matrix(saved(text)).values.tolist() == COMPLEX


@pytest.mark.parametrize("text", ["[1 -2j; 3 +4j]", "[1 -2j\n3 +4j]", "[[1 -2j]\n [3 +4j]]"])
def test_a_signed_imaginary_number_after_a_space_is_its_own_entry_unless_numpy_padded_it(saved, text):
    assert read_matrix(saved(text)).values.tolist() == [[1, -2j], [3, 4j]]


@pytest.mark.parametrize("show", [str, repr])
@pytest.mark.parametrize("size", [1, 2, 3, 8, 31])
@pytest.mark.parametrize("kind", [bool, int, np.float32, float, complex, np.complex64])
def test_whatever_numpy_prints(saved, show, size, kind):
    draw = np.random.default_rng(size)
    for scale in (1, 1e-9, 1e3):
        parts = np.trunc(draw.normal(size=(2, size, size)) * 30) / 2.0 ** draw.integers(0, 4, (2, size, size))
        matrix = ((parts[0] + 1j * parts[1] if np.dtype(kind).kind == "c" else parts[0]) * scale).astype(kind)
        np.testing.assert_allclose(read_matrix(saved(show(matrix))).values, matrix, rtol=1e-6)
        for vector in (matrix[0], matrix[:, :1]):
            found = read_vector(saved(show(vector)), size).values
            np.testing.assert_allclose(found.ravel(), vector.ravel(), rtol=1e-6)


@pytest.mark.parametrize("show", [str, repr])
@pytest.mark.parametrize("values", [np.eye(40), np.ones((40, 40)) * 1j / 3, np.arange(2000)])
def test_an_elided_print_is_refused(saved, show, values):
    with pytest.raises(MatrixError, match=r"this print is elided: `\.\.\.`"):
        read_matrix(saved(show(values)))


@pytest.mark.parametrize("text", ["[1, 2, 3]", "(1, 2, 3)", "b = [1; 2; 3];", "b = [1 2 3]';", "[1] 1 2 3"])
def test_spellings_of_a_vector(saved, text):
    assert read_vector(saved(text), 3).values.ravel().tolist() == [1, 2, 3]


def test_lines_that_could_be_rows_are_joined_into_a_vector_with_a_notice(saved):
    assert "one vector" in read_vector(saved("[1 2\n 3 4]"), 4).notices[0].message


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("A = [1.5 -2; 0.25 4]; b = [1; 2];", "Ab"),
        (f"A =\n{np.array(REAL)}\nb:\n[1 2]", "Ab"),
        (f"{np.array(REAL)}\n[1 2]", "12"),
        (json.dumps({"A": REAL, "b": [1, 2], "note": "x"}), "Ab"),
    ],
)
def test_a_whole_system_in_one_text(saved, text, names):
    matrix, rhs, notices = read_system(saved(text), None, *names)
    assert (matrix.tolist(), rhs.ravel().tolist(), notices) == (REAL, [1, 2], [])


def test_other_lines_that_could_be_data_are_reported(saved):
    (notice,) = read_matrix(saved("[[1.5, -2], [0.25, 4]]\nscaled by 1/3")).notices
    assert "scaled by 1/3" in notice.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[1, 2], [3]]", ":1:10: an entry is missing or extra"),
        ("[1 2; 3]", ":1:7: an entry is missing or extra"),
        ("[[1, 2], 3]", "this row has no brackets"),
        ("[1, 2]\n[3]", ":2:1: this row has 1"),
        ("[[1,, 2], [3, 4]]", ":1:5: an entry is missing"),
        ("[[1, nan], [3, 4]]", "`nan` is not a finite number"),
        ("[[1, null], [3, 4]]", "`null` is not a finite number"),
        ("[[1, 2], [3, 4]", ":1:1: this `[` is never closed"),
        ("[[1, 2), [3, 4]]", "`)` is out of place"),
        ("[[a, 1],\n [2, 3]]", ":1:3: `a` is not a number"),
        ("[1 - 2; 3 4]", "`1 - 2` is not a number"),
        ("[sqrt(2) 1; 3 4]", "`sqrt(2)` is not a number"),
        ("[1 50%\n3 4]", "`50%` is not a number"),
        ("[1 2; 3 4] + 1", "nothing but a transpose"),
        ("A = 1i * [1 2; 3 4]", "only an array"),
        ("A = inv([1 2; 3 4])", "only an array"),
        ("np.array([1, 2, 3, 4]).reshape(2, 2)", "nothing but a transpose"),
        ("sparse([1 2], [1 2], [3 4])", "only its entries"),
        ("A = [1 2; 3 4];\nA(1, 1) = 5;", ":2:1: this line changes `A`"),
        ("A = [1 2; 3 4];\nA = A';", "this line changes `A`"),
        ("[1 2; 3 4]\n[5 6; 7 8]", "`1` (2 x 2), `2` (2 x 2), and more than one is square"),
        ("[[Fraction(1, 0)]]", "not a finite number"),
        ("[" * 5000 + "1", "nested too deeply"),
        ('{"A": [[1, 2], [3, 4]}', ":1:22: this is not valid JSON"),
        ('{"A": [[1, 2], [3]]}', "not numbers in rows of one length"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_literals(saved, text, message):
    with pytest.raises(MatrixError) as raised:
        read_matrix(saved(text))
    assert message in str(raised.value)
