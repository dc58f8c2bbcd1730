"""Matrices as terminals, spreadsheets and web services save them: the same values, or the cause."""

import re

import pytest

from sparqsim_cli.errors import MatrixError
from sparqsim_cli.matrices import read_matrix


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('{"A": [["4.5", "-1/4"], [1, "3+2j"]], "b": ["1", "2"], "unit": "m"}', [[4.5, -0.25], [1, 3 + 2j]]),
        ('{"A": [[1, 2], [3, 4]], "names": [["a", "b"], ["c", "d"]]}', [[1, 2], [3, 4]]),
        ('{"A": [[1, 2], [3, 4]], "runs": [{"x": 1}, {"x": 2}]}', [[1, 2], [3, 4]]),
        ("\x1b[32m4.5\x1b[0m \x1b[1;31m-1\x1b[m\n1 3", [[4.5, -1], [1, 3]]),
        ("\x1b[32m%%MatrixMarket matrix array real general\x1b[0m\n2 2\n1\n2\n3\n4", [[1, 3], [2, 4]]),
    ],
)
def test_values(saved, text, values):
    assert read_matrix(saved(text)).values.tolist() == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"A": [[1, null], [3, 4]], "b": [1, 2]}', "entry (1, 2) of `A`"),
        ('{"A": [[1, 2], ["n/a", 4]], "b": [1, 2]}', 'is not a number: `"n/a"`'),
        ('{"A": [[1, 2], ["1,200", 4]]}', 'is not a number: `"1,200"`'),
        ('{"A": [[1, null], [3, 4]], "B": [[1, 2], [3, 4]]}', "more than one is square"),
        ('{"A": [[1, 2], [3, 4]],\n}', "comma"),
        ('1,2\n"1,200.5",3', "grouped in thousands"),
        ("1;2\n1.200,5;3", "grouped in thousands"),
        ("1;2\n1 200,5;3", "grouped in thousands"),
        ("1,(1.25)\n2,3", "minus sign in front"),
        ("1,1.25-\n2,3", "minus sign in front"),
    ],
)
def test_causes(saved, text, cause):
    with pytest.raises(MatrixError, match=re.escape(cause)):
        read_matrix(saved(text))
