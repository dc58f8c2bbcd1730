import numpy as np
import pytest

from sparqsim_cli.errors import LimitError, MatrixError
from sparqsim_cli.matrices import read_matrix, read_vector

REAL, COMPLEX, VECTOR = [[1.5, -2], [0.25, 4]], [[1 + 2j, -1j], [0.5 - 1e-3j, 4]], [1.5, -2, 0.25]
MARKET = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n0.25,4",
        "1.5, -2,\r\n\r\n,,\r\n.25, +4.,\r\n",
        "1,5;-2\r0,25;4\r",
        "sep=;\n1,5;-2\n0,25;4",
        "1.5\t-2\n0.25\t4",
        "1,5\t-2\n0,25\t4",
        "  1.5   -2\n  2.5D-1  4e0 ",
        "1,5 -2\n0,25 4",
        '"1,5","-2"\n"0,25","4"',
        "1.5,\u22122\n0.25,\xa04",
        "\uff11\uff0e\uff15\uff0c\uff0d\uff12\n0.25,4",
        "[[1.5, -2],\n [0.25, 4]]",
        "[1.5 -2;\n 0.25 4];",
        "# saved today\n1.5,-2\n0.25,4",
        "a,b\n1.5,-2\n0.25,4",
        "Stiffness; 2024\n\nx1,x2\n1.5,-2\n0.25,4\nEnd of data",
        "Matrix 2 x 2\n1.5 -2\n0.25 4",
        ",0,1\n0,1.5,-2\n1,0.25,4",
        ",a,b\n7,1.5,-2\n3,0.25,4",
        "n,a,b\n1,1.5,-2\n2,0.25,4",
        "0,1\n1.5,-2\n0.25,4",
        "r1,1.5,-2\nr2,0.25,4",
        '"V1" "V2"\n"1" 1.5 -2\n"2" 0.25 4',
        ",,\n,1.5,-2\n,0.25,4",
        "% from a colleague\n%MatrixMarket matrix array real general\n2 2\n1.5\n0.25\n-2\n4",
        MARKET + "array real general\n% note\n2 2\n1.5\n0.25\n-2\n+4\n",
        MARKET + "coordinate real general\n2 2 4\n1 1 1.5\n1 2 -2\n2 1 2.5e-1\n2 2 4",
    ],
)
def test_spellings_of_a_real_matrix(saved, text):
    assert read_matrix(saved(text)).values.tolist() == REAL


@pytest.mark.parametrize(
    "text",
    [
        "1+2j,-j\n0.5-1e-3j,4",
        "1 + 2i;-1i\n0,5 - 0,001i;4",
        " (1+2j)  (0-1j)\n (5e-1+-1e-3j)  (4+0j)",
        "1.0 + 2.0i   0 - 1i\n0.5 - 0.001i   4 + 0i",
        MARKET + "array complex general\n2 2\n1 2\n0.5 -0.001\n0 -1\n4 0\n",
    ],
)
def test_spellings_of_a_complex_matrix(saved, text):
    assert read_matrix(saved(text)).values.tolist() == COMPLEX


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(saved, encoding):
    assert read_matrix(saved("Größe;Maß\n1,5;-2\n0,25;4", encoding)).values.tolist() == REAL
    assert read_matrix(saved("1,5;-2\n0,25;4", encoding)).values.tolist() == REAL


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n0.25",
        "1.5,-2,0.25",
        "1,5;-2;0,25",
        "b\n1,5\n-2\n0,25",
        ",0\n0,1.5\n1,-2\n2,0.25",
        "0\n1.5\n-2\n0.25",
        "b,1.5,-2,0.25",
    ],
)
def test_spellings_of_a_vector(saved, text):
    assert read_vector(saved(text), 3).values.ravel().tolist() == VECTOR


def test_guesses_come_with_a_notice(saved):
    assert "labels" in read_matrix(saved("0,1\n1.5,-2\n0.25,4")).notices[0].message
    assert "decimal commas" in read_vector(saved("4,5\n2,5"), 2).notices[0].message
    values, notices = read_matrix(saved("0,1\n1,0"))
    assert (values.tolist(), notices) == ([[0, 1], [1, 0]], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no numbers"),
        ("1,,3\n4,5,6\n7,8,9", ":1:3: an entry is missing"),
        (",1,2\n4,5,6\n7,8,9", ":1:1: an entry is missing"),
        ("1,2,3\n4,5\n7,8,9", ":2:4: an entry is missing"),
        ("1,2\n3,NaN", "missing: `NaN`"),
        ("nan,nan\n1,2\n3,4", "missing: `nan`"),
        ("1,2\n3,four", ":2:3: `four` is not a number"),
        ("1,2\nx\x1b,4", "`x\\x1b` is not a number"),
        ("(1.5),2\n3,4", "`(1.5)` is not a number"),
        ("#DIV/0!,2\n3,4", "missing: `#DIV/0!`"),
        ("1_0,2\n3,4", "`1_0` is not a number"),
        ("1,5;2\n3.5;4", "decimal point"),
        ("1,234\t5\n6\t7", "`1,234` is ambiguous"),
        ("1.234;5\n6;7", "`1.234` is ambiguous"),
        ("1,2\n3,4\n5,6", "not square"),
        ("PK\x03\x04", "zip archive"),
        (MARKET + "array real general\n2 2\n1,5\n2\n3\n4", ":3:1: this is not an entry"),
        (MARKET + "array real general\n2 2\n1\n2\n3", "not valid Matrix Market"),
        (MARKET + "coordinate real general\n2 2 1\n3 1 1", "not valid Matrix Market"),
        (
            MARKET + "coordinate real symmetric\n2 2 2\n2 1 5\n1 2 5",
            ":4:1: a symmetric file lists one triangle",
        ),
        (MARKET + "coordinate real general", "not valid Matrix Market"),
    ],
)
def test_bad_files(saved, text, message):
    with pytest.raises(MatrixError) as raised:
        read_matrix(saved(text))
    assert message in str(raised.value)


def test_an_index_or_decimal_commas_is_ambiguous(saved):
    with pytest.raises(MatrixError, match="could be an index"):
        read_vector(saved("0,5\n1,7\n2,3"), 3)


def test_a_huge_sparse_matrix_is_past_the_limit(saved):
    with pytest.raises(LimitError, match="entries"):
        read_matrix(saved(MARKET + "coordinate real general\n1000000 1000000 1\n1 1 1"))


def test_npy(tmp_path):
    np.save(path := tmp_path / "a.npy", COMPLEX)
    assert read_matrix(path).values.tolist() == COMPLEX
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(MatrixError, match=r"not a \.npy file"):
        read_matrix(path)
    np.save(path, np.array([[{}]], dtype=object))
    with pytest.raises(MatrixError, match=r"not a \.npy file"):
        read_matrix(path)
