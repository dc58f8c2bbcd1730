"""Fractions, printed tables, and the lines that are left out of a table."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from sparqsim_cli.errors import MatrixError
from sparqsim_cli.matrices import read_matrix, read_system, read_vector

REAL = [[1.5, -2], [0.25, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "3/2,-4/2\n1/4,4",
        "3/2 -2/1\n0.25 4",
        "3 / 2;-2\n0,25;4",
        "1 1/2,-2\n 1/4,4",
        "1\xbd\t-2\n\xbc\t4",
        "3\u20442,-2\n0.5/2,4",
        "1.5 -2  # first\n0.25 4  % second",
        "A =\n\n   1.0e+03 *\n\n    0.0015   -0.0020\n    0.00025   0.0040\n",
        "A =\n Column 1:\n   1.5000\n   0.2500\n Column 2:\n  -2\n   4",
        "     [,1] [,2]\n[1,] 1.50   -2\n[2,] 0.25    4",
        "k [N/m],c [N s/m]\n[-],[m]\n1.5,-2\n0.25,4",
        "x[0],x[1]\n1.5,-2\n0.25,4",
        "# name: stiffness\n# type: matrix\n1.5,-2\n0.25,4",
        str(pd.DataFrame(REAL)),
    ],
)
def test_spellings(saved, text):
    values, notices = read_matrix(saved(text))
    assert (values.tolist(), notices) == (REAL, [])


def test_a_first_row_of_fractions_is_no_header(saved):
    assert read_matrix(saved("1/4,1/8\n1,3")).values.tolist() == [[0.25, 0.125], [1, 3]]
    assert read_matrix(saved("1/2+i/4,-3i/4\n1/2*i,1-I")).values.tolist() == [
        [0.5 + 0.25j, -0.75j],
        [0.5j, 1 - 1j],
    ]
    assert read_matrix(saved("i,i\n1,3")).values.tolist() == [[1j, 1j], [1, 3]]
    assert read_vector(saved("1/4\n0,5\n3/4"), 3).values.ravel().tolist() == [0.25, 0.5, 0.75]


@pytest.mark.parametrize(
    "cell", ["sqrt(2)", "pi", "-np.pi", "50%", "2-Jan", "$4", "1e", "2^3", "=B1", "TRUE", "1/2i"]
)
@pytest.mark.parametrize(
    ("layout", "place"),
    [
        ("{0},{0}\n1,0.5", "1:1"),
        ("1,0.5\n{0},{0}", "2:1"),
        ("{0},1\n{0},0.5", "1:1"),
        ("r,{0},{0}\ns,1,2", "1:3"),
    ],
)
def test_what_the_shape_needs_is_not_taken_for_labels(saved, cell, layout, place):
    with pytest.raises(MatrixError) as raised:
        read_matrix(saved(layout.format(cell)))
    assert f":{place}: `{cell}` is not a number" in str(raised.value)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("sqrt(2),pi\n1.5,-2\n0.25,4", 1),
        ("1.5,-2\n0.25,4\n50%,20%", 3),
        ("Matrix 2 x 2\n1.5 -2\n0.25 4", 1),
        ("Matrix [2 x 2]\n1.5 -2\n0.25 4", 1),
        ("1.5,-2\n0.25,4,checked", 2),
        ("1st,1.5,-2\n2nd,0.25,4", 1),
    ],
)
def test_leaving_out_what_could_be_data_is_reported(saved, text, line):
    values, (notice,) = read_matrix(saved(text))
    assert (values.tolist(), notice.place.line) == (REAL, line)


def test_one_row_does_not_count_up(saved):
    assert read_matrix(saved("a,b\n1,0.25")).values.tolist() == [[1, 0.25]]


def test_an_index_beside_whole_values_is_not_a_decimal_comma(saved):
    text = pd.Series([1.5, 2, 3]).to_csv(float_format="%g")
    assert read_vector(saved(text), 3).values.ravel().tolist() == [1.5, 2, 3]


def test_no_line_vanishes_from_a_column_with_decimal_commas(saved):
    assert "sqrt(2)" in read_vector(saved("sqrt(2)\n4,5\n2,5"), 2).notices[0].message
    with pytest.raises(MatrixError, match=r"`sqrt\(2\)` is not a number"):
        read_vector(saved("4,5\nsqrt(2)\n2,5"), 2)


@pytest.mark.parametrize(
    "text",
    [
        "row,col,value\n0,0,4\n0,1,-1\n1,1,3",
        "value,col,row\n4,0.0,0.0\n-1,1.0,0.0\n3,1.0,1.0\nEnd",
        "# i j v\n1 1 4\n1 2 -1\n2 2 3",
        "A =\n\n   (1,1)        4\n   (1,2)       -1\n   (2,2)        3",
        "Compressed Column Sparse (rows = 2, cols = 2, nnz = 3 [75%])\n\n"
        " (1, 1) -> 4\n (1, 2) -> -1\n (2, 2) -> 3",
        str(scipy.sparse.csr_array([[4, -1], [0, 3]])),
        str(scipy.sparse.csr_array([[4 + 0j, -1], [0, 3]])),
    ],
)
def test_three_listed_entries_are_not_three_rows(saved, text):
    values, (notice,) = read_matrix(saved(text))
    assert values.tolist() == [[4, -1], [0, 3]]
    assert "row, column and value" in notice.message


@pytest.mark.parametrize("text", ["(1,1) 4\n(1,2 5\n(2,2) 3", "i,j,v\n1.5,1,4\n2,2,3"])
def test_a_bad_line_in_a_list_is_refused(saved, text):
    with pytest.raises(MatrixError, match=r":2:1: .*row, (a )?column and"):
        read_matrix(saved(text))


def test_a_listed_vector_has_the_matrix_s_size(saved):
    assert read_vector(saved("  (2,1)   5"), 3).values.ravel().tolist() == [0, 5, 0]


@pytest.mark.parametrize("printed", [pd.DataFrame(np.eye(100)), scipy.sparse.csr_array(np.eye(100))])
def test_an_elided_print_is_refused(saved, printed):
    with pytest.raises(MatrixError, match="this print is elided"):
        read_matrix(saved(str(printed)))


def test_a_table_is_not_read_again_as_the_right_hand_side(saved):
    path = saved("2,1\n1,3")
    with pytest.raises(MatrixError, match="cannot be both"):
        read_system(path, path)


def test_blocks_of_columns_must_match(saved):
    with pytest.raises(MatrixError, match=":4:1: these columns have 1 rows"):
        read_matrix(saved("Columns 1 and 2:\n1 2\n3 4\nColumn 3:\n5"))
