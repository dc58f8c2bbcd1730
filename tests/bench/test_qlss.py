import numpy as np
import pytest

from sparqsim_cli.bench.systems import FORMS, random_matrix
from support.bench import bench, edit_csv, needs, read_csv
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


@needs("pysparq")
def test_a_step_is_timed_beside_pysparq_and_can_be_checked(folder):
    assert bench("walk", "--sizes", 4, "--trials", 1, "--out", ".") == 0
    ours, theirs = (float(line["seconds"]) for line in read_csv(folder / "walk.csv"))
    shown = next(row for row in (folder / "walk.md").read_text().splitlines() if row.startswith("| 4 "))
    figures = [float(text.replace(",", "")) for text in shown.split("|")[2:-1]]
    assert figures == pytest.approx([20 * ours, 20 * theirs, theirs / ours], rel=0.01)
    edit_csv(folder / "walk.csv", branches=1)
    assert bench("walk", "--sizes", 4, "--check", ".") == 1
