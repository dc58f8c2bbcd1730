"""Octave's text format. The layouts are those that Octave 10.3 writes."""

import pytest

from sparqsim_cli.errors import LimitError, MatrixError
from sparqsim_cli.matrices import read_matrix, read_system, read_vector

SQUARE = "# rows: 2\n# columns: 2\n"
CYCLE = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]


def variable(kind, body, name="A"):
    return f"# name: {name}\n# type: {kind}\n{body}\n\n\n"


def workspace(*variables):
    return "# Created by Octave 10.3.0\n" + "".join(variables)


@pytest.mark.parametrize(
    ("kind", "body", "wanted"),
    [
        ("matrix", SQUARE + " 4 1.5\n -2 3", [[4, 1.5], [-2, 3]]),
        ("global matrix", SQUARE + " 4 1.5\n -2 3", [[4, 1.5], [-2, 3]]),
        ("float complex matrix", SQUARE + " (1,2) (-0,-1)\n (0.5,0) (4,0)", [[1 + 2j, -1j], [0.5, 4]]),
        ("int32 matrix", "# ndims: 2\n 2 2\n 1\n 3\n 2\n 4", [[1, 2], [3, 4]]),
        ("bool matrix", SQUARE + " 1 0\n 1 1", [[1, 0], [1, 1]]),
        ("sparse matrix", f"# nnz: 3\n{SQUARE}1 1 5\n2 1 7\n2 2 2", [[5, 0], [7, 2]]),
        ("sparse complex matrix", f"# nnz: 2\n{SQUARE}2 1 (4,0)\n1 2 (0,1)", [[0, 1j], [4, 0]]),
        ("sparse bool matrix", f"# nnz: 0\n{SQUARE}", [[0, 0], [0, 0]]),
        ("complex diagonal matrix", SQUARE + "(0,1)\n(2,0)", [[1j, 0], [0, 2]]),
        ("permutation matrix", "# size: 3\n# orient: c\n2\n3\n1", CYCLE),
        ("permutation matrix", "# size: 3\n# orient: r\n3\n1\n2", CYCLE),
        ("complex scalar", "(1,2)", [[1 + 2j]]),
    ],
)
def test_every_type_of_matrix(saved, kind, body, wanted):
    values, notices = read_matrix(saved(workspace(variable(kind, body))))
    assert (values.tolist(), notices) == (wanted, [])


def test_a_range_is_its_entries_and_not_its_ends(saved):
    text = variable("double_range", "# base, limit, increment\n0 0.29999999999999999 0.10000000000000001")
    assert read_vector(saved(text), 4).values.ravel() == pytest.approx([0, 0.1, 0.2, 0.3])


def test_a_workspace(saved):
    matrix = SQUARE + " 4 1\n 2 3"
    text = workspace(
        variable("cell", "# rows: 1\n# columns: 1", "c"),
        variable("matrix", matrix, "<cell-element>"),
        variable("scalar struct", "# ndims: 2\n 1 1\n# length: 2", "Problem"),
        variable("string", "# elements: 1\n# length: 3\n1 2", "title"),
        variable("matrix", matrix),
        variable("matrix", "# rows: 2\n# columns: 1\n 5\n 6", "b"),
    )
    values, rhs, (notice,) = read_system(saved(text), rhs_name="b")
    assert (values.tolist(), rhs.tolist()) == ([[4, 1], [2, 3]], [[5], [6]])
    assert "took `Problem.A` and `b`" in notice.message
    assert "left out `c` (not numbers), `Problem.title` (not numbers)" in notice.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (variable("matrix", SQUARE + " 4 1\n 2 3\n 5 6"), "has 6 numbers, and its header calls for 4"),
        (variable("matrix", SQUARE + " 4 1\n 2 x"), ":6:4: .*`x` is not a number"),
        (variable("matrix", SQUARE + " 4 1\n 2 3,5"), "`3,5` is not a number"),
        (variable("sparse matrix", f"# nnz: 2\n{SQUARE}1 1 5"), "has 3 numbers"),
        (variable("sparse matrix", f"# nnz: 1\n{SQUARE}0 1 5"), "outside its size, 2 x 2"),
        (variable("sparse matrix", f"# nnz: 1\n{SQUARE}1.5 1 5"), "not a whole number"),
        (variable("sparse matrix", "# nnz: 3\n1 1 5\n2 1 7\n2 2 2"), "needs a line `# rows:`"),
        ("1 2\n" + variable("matrix", SQUARE + " 4 1\n 2 3"), "belongs to no variable"),
        (workspace(variable("string", "# elements: 1\n# length: 1\n5")), "Octave's `string`, not a matrix"),
    ],
)
def test_bad_files(saved, text, message):
    with pytest.raises(MatrixError, match=message):
        read_matrix(saved(text))


def test_a_huge_sparse_matrix_is_past_the_limit(saved):
    with pytest.raises(LimitError, match="entries"):
        read_matrix(saved(variable("sparse matrix", "# nnz: 0\n# rows: 99999\n# columns: 99999")))
