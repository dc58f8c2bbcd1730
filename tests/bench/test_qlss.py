import numpy as np
import pytest

from sparqsim_cli.bench.adapters.ours_walk import FORMS, random_matrix
from support.bench import read_csv
from support.command import sparqsim
from support.walk import walk_error


@pytest.mark.parametrize("form", FORMS)
def test_random_matrices_have_their_condition_number(form):
    matrix = random_matrix(form, 8, 30, 1)
    assert np.linalg.cond(matrix) == pytest.approx(30)
    assert np.allclose(matrix, matrix.T) == (form == "definite")
    assert not np.allclose(matrix, random_matrix(form, 8, 30, 2))


def test_each_system_gets_its_own_line(folder):
    words = ["bench", "qlss", "--sizes", 2, "--only", "general", "--threads", 2, "--out", "out"]
    done = sparqsim(*words, "--trials", 3)
    assert done.returncode == 0, done.stderr
    lines = read_csv(folder / "out" / "qlss.csv")
    assert [(line["kappa"], line["trial"]) for line in lines] == [
        (k, t) for k in ("10", "30", "50") for t in "123"
    ]
    for line in lines:
        matrix = random_matrix("general", 2, int(line["kappa"]), int(line["trial"]))
        assert float(line["error_30"]) == pytest.approx(walk_error(matrix, np.ones(2), 30, True))
    first_row = next(line for line in done.stdout.splitlines() if line.startswith("general")).split()
    assert float(first_row[4]) == pytest.approx(1, abs=0.2)
    assert (folder / "out" / "qlss.png").stat().st_size
