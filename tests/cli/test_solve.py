import numpy as np
import pytest

from support.command import sparqsim, sparqsim_json


@pytest.fixture
def files(tmp_path):
    def write(matrix, rhs=None):
        (tmp_path / "a.csv").write_text(matrix)
        (tmp_path / "b.csv").write_text(rhs or "")
        return [tmp_path / "a.csv", *(["--rhs", tmp_path / "b.csv"] if rhs else [])]

    return write


def test_json(files):
    found = sparqsim_json("solve", *files("2;1i;0\n0;1,5;0\n1;0;1", "1 2 3"))
    exact = np.linalg.solve([[2, 1j, 0], [0, 1.5, 0], [1, 0, 1]], [1, 2, 3])
    np.testing.assert_allclose(
        np.array(found["solution"]) @ [1, 1j], exact / np.linalg.norm(exact), atol=1e-6
    )
    assert list(found) == [
        *(
            "format",
            "form",
            "kappa_frobenius",
            "steps",
            "walk_error",
            "solution",
            "error",
            "success_probability",
        ),
        *("qram_queries", "peak_qubits", "peak_branches", "seconds", "x", "norm", "residual"),
    ]
    assert 0 < found["seconds"]["simulate"] < found["seconds"]["total"]


@pytest.mark.parametrize(
    ("matrix", "rhs", "name"),
    [
        ([[200, 100], [100, 300]], [3e-3, -4e-3], "x.csv"),
        ([[-2, 0.5, 0], [0.5, -1, 0], [0, 0, -3]], [1, 2, 3], "x.npy"),
        ([[2, 1j, 0], [0, -1.5, 0], [1, 0, 1j]], [1j, 2, 3], "x.txt"),
        ([[-4e200]], [2e200], "x.csv"),
    ],
)
def test_the_solution_is_saved_at_its_true_scale(files, tmp_path, matrix, rhs, name):
    path, exact = tmp_path / name, np.linalg.solve(matrix, rhs)
    found = sparqsim_json("solve", *files(str(matrix), str(rhs)), "--save-solution", path)
    saved = np.load(path) if name == "x.npy" else np.loadtxt(path, exact.dtype, ndmin=1)
    assert saved.dtype == exact.dtype
    assert np.linalg.norm(saved - exact) < 1e-6 * np.linalg.norm(exact)
    assert (np.array(found["x"]) @ [1, 1j] == saved).all()
    assert found["norm"] == pytest.approx(np.linalg.norm(exact), rel=1e-6)
    assert found["residual"] < 1e-6


def test_a_solution_beyond_double_precision_has_only_a_direction(files, tmp_path):
    system = files("[[1e-200]]", "[1e200]")
    found = sparqsim_json("solve", *system)
    assert (found["x"], found["norm"], found["solution"]) == (None, None, [pytest.approx([1, 0])])
    assert sparqsim("solve", *system, "--save-solution", tmp_path / "x.npy").returncode == 3


def test_a_doubtful_scale_gets_a_warning(files):
    assert "took it for a decimal mark" in sparqsim("solve", *files("2,000\t1,000\n1,000\t3,000")).stderr


def test_options_reach_the_solver(files):
    found = sparqsim_json("solve", *files("2,1\n1,3"), "--steps", 10, "--no-filter", "--angle-bits", 20)
    assert (found["form"], found["steps"], found["peak_qubits"]) == ("definite", 10, 25)
    assert found["qram_queries"] == 2 + 10 * 16


def test_text_and_a_warning_when_the_target_is_missed(files):
    done = sparqsim("solve", *files("2,1\n1,3"), "--angle-bits", 8)
    assert done.stdout.startswith("2 x 2, definite form")
    assert "above --epsilon 1e-06" in done.stderr


@pytest.mark.parametrize(
    ("matrix", "rhs", "options", "status", "message"),
    [
        ("1,2\n2,4", None, [], 2, "singular"),
        ("1,2,3\n4,5,6", None, [], 2, "not square: it is 2 x 3"),
        ("1,2\n3,", None, [], 2, "a.csv:2:3: an entry is missing"),
        ("1,2\n3,1e999", None, [], 2, "entry (2, 2)"),
        ("1,2\n3,4", "1 2 3", [], 2, "1 x 3, so it is not of the matrix's size, 2"),
        ("1,2\n3,4", "5,7,9", [], 2, "sizes do not match"),
        ("1,2\n3,4", "0\n0", [], 2, "right-hand side is zero"),
        ("1,2\n3,4", None, ["--steps", 7], 2, "must be even"),
        ("1,2\n3,4", None, ["--epsilon", "nan"], 2, "epsilon is nan"),
        ("1,2\n3,4", None, ["--rhs", "nowhere.csv"], 2, "cannot read nowhere.csv"),
        ("1,2\n3,4", None, ["--save-solution", "x.xlsx"], 2, "end it in .npy"),
        ("1,0\n0,1e-12", None, [], 3, "steps, or roughly"),
        ("1,0\n0,1e-7", None, [], 3, "the filter may take at most"),
    ],
)
def test_errors(files, matrix, rhs, options, status, message):
    done = sparqsim("solve", *files(matrix, rhs), *options)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


def test_help_does_not_load_numpy():
    imports = sparqsim("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "sparqsim_cli.cli.solution" in imports
    assert "numpy" not in imports


def test_standard_input_and_names(files):
    wanted = sparqsim_json("solve", *files("2,1\n0,3", "1\n5"))["solution"]
    system = "M = [1 0; 0 1];\nK = [2 1; 0 3];\nf = [1; 5];"
    named = sparqsim_json("solve", "-", "--matrix-name", "K", "--rhs-name", "f", program=system)
    piped_rhs = sparqsim_json("solve", *files("2,1\n0,3"), "--rhs", "-", program="[1, 5]")
    assert named["solution"] == piped_rhs["solution"] == wanted
    assert sparqsim("solve", "-", program="1,2\n3,x").stderr.startswith("<stdin>:2:3: `x` is not")
