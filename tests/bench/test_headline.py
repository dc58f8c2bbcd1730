import hashlib

import pytest

from sparqsim_cli import qasm
from sparqsim_cli.bench.circuit_cases import DENSE_CIRCUITS, SPARSE_CIRCUITS
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.suites import headline
from sparqsim_cli.generators import modular, random_circuits
from support.bench import bench, needs, read_csv


def test_the_circuits_are_the_same_everywhere_and_have_the_qubits_of_their_names():
    digest = hashlib.sha256()
    for name, generate in (SPARSE_CIRCUITS | DENSE_CIRCUITS).items():
        digest.update((text := generate()).encode())
        assert name.endswith(f"_n{qasm.read_text(text).qubits}")
    assert digest.hexdigest()[:12] == "26ca0f7883e5"  # stored results name their circuits by content


@pytest.mark.parametrize(("cores", "threads"), [(1, [1]), (12, [1, 12])])
def test_by_default_the_whole_state_is_formed_on_one_thread_and_on_all(tmp_path, monkeypatch, cores, threads):
    monkeypatch.setattr(headline, "usable_cores", lambda: cores)
    suite = headline.DenseSuite("dense", Request(only=["qnn_n23"]), tmp_path)
    (row,) = suite.rows()
    assert sorted({cell.job.threads for cell in row.cells}) == threads
    assert all(cell.job.arguments["whole_state"] for cell in row.cells)
    assert suite.trials == 3


def measured(tmp_path, suite):
    assert bench(suite, "--only", "toy", "--trials", 1, "--threads", 1, "--out", tmp_path) == 0
    assert "best peer" in (tmp_path / f"{suite}.md").read_text()
    rows = read_csv(tmp_path / f"{suite}.csv")
    assert all(row["status"] == "ok" and row["checked"] in ("sample", "amplitudes") for row in rows), rows
    return {row["simulator"] for row in rows}


@needs("qblaze")
def test_the_sparse_suite(tmp_path, monkeypatch):
    monkeypatch.setitem(SPARSE_CIRCUITS, "toy", lambda: modular.modular_exponentiation(2, 21, 3))
    assert measured(tmp_path, "sparse") == {"sparqsim", "qblaze"}


@needs("prism")
@needs("qevedo")
@needs("qsim")
def test_the_dense_suite(tmp_path, monkeypatch):
    monkeypatch.setitem(DENSE_CIRCUITS, "toy", lambda: random_circuits.mixed_gates(7, 30))
    peers = {"prism", "qevedo", "qevedo-single", "qsim"}
    assert measured(tmp_path, "dense") == {"sparqsim", "sparqsim-single", *peers}
