"""NumPy's, SciPy's and MATLAB's binary files, and choosing among their arrays."""

import gzip
import io
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from sparqsim_cli.errors import LimitError, MatrixError
from sparqsim_cli.matrices import read_matrix, read_system, read_vector

A, B = np.array([[4, 1j, 0], [0, 3, 0], [2, 0, 5]]), np.array([1.0, 0, 3])


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def npz(**arrays):
    return written(np.savez, **arrays)


def mat(**variables):
    return written(scipy.io.savemat, variables)


FILES = {
    "npy in columns": written(np.save, np.asfortranarray(A.astype(">c8"))),
    "gzipped npy": gzip.compress(written(np.save, A)),
    "npz": written(np.savez, A),
    "compressed npz": written(np.savez_compressed, K=A),
    **{
        f"{form} {kind.__name__}": written(scipy.sparse.save_npz, kind(A).asformat(form))
        for form in ("csr", "csc", "bsr", "dia", "coo")
        for kind in (scipy.sparse.coo_array, scipy.sparse.coo_matrix)
    },
    "mat 4": written(scipy.io.savemat, {"A": A}, format="4"),
    "mat 4 sparse": written(scipy.io.savemat, {"A": scipy.sparse.csc_array(A)}, format="4"),
    "mat 5 sparse": mat(A=scipy.sparse.csc_array(A)),
    "mat 7 structure": written(scipy.io.savemat, {"Problem": {"A": A}}, do_compression=True),
}


@pytest.mark.parametrize("form", FILES)
def test_formats(saved, form):
    values, notices = read_matrix(saved(FILES[form]))
    assert (values.tolist(), notices) == (A.tolist(), [])


def test_a_sparse_right_hand_side(saved):
    data = written(scipy.sparse.save_npz, scipy.sparse.coo_array(B[:, None]))
    assert read_vector(saved(data), 3).values.ravel().tolist() == B.tolist()


@pytest.mark.parametrize("container", [npz, mat])
def test_the_only_square_array_is_taken_with_a_notice(saved, container):
    values, (notice,) = read_matrix(saved(container(n=3, b=B, K=A, title="x")))
    assert values.tolist() == A.tolist()
    assert all(
        part in notice.message for part in ("took `K`", "`b` (", "`title` (not numbers)", "--rhs-name")
    )


def test_one_stream_can_hold_both_sides():
    stream = io.BytesIO(npz(b=B, A=A))
    matrix, rhs, notices = read_system(stream, stream)
    assert (matrix.tolist(), rhs.tolist(), notices) == (A.tolist(), B.tolist(), [])


def test_a_name_chooses(saved):
    path = saved(npz(K=A, M=2 * A, f=B, g=2 * B))
    matrix, rhs, notices = read_system(path, None, "M", "g")
    assert (matrix.tolist(), rhs.tolist(), notices) == ((2 * A).tolist(), (2 * B).tolist(), [])
    with pytest.raises(MatrixError, match=r"(?s)`K` \(3 x 3\), `M`.*more than one is square.*--matrix-name"):
        read_matrix(path)
    with pytest.raises(MatrixError, match=r"choose one with --rhs-name"):
        read_vector(path, 3)
    with pytest.raises(MatrixError, match=r"has no `A`\nit holds `K`"):
        read_matrix(path, "A")
    with pytest.raises(MatrixError, match="has no name"):
        read_matrix(saved("1,2\n3,4"), "A")


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(saved, tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")])
    for data in (
        written(np.save, trap),
        npz(A=trap),
        pickle.dumps(trap),
        npz(format=trap, shape=[1, 1], data=[1]),
    ):
        with pytest.raises(MatrixError, match="pickle"):
            read_matrix(saved(data))
    assert read_matrix(saved(npz(A=A, extra=trap))).values.tolist() == A.tolist()
    assert not (tmp_path / "sprung").exists()


def csr(**changes):
    return npz(
        **{"format": "csr", "shape": [2, 2], "data": [1, 2], "indices": [0, 1], "indptr": [0, 1, 2]} | changes
    )


def spreadsheet(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", "")


def with_unknown_element_type(data):
    """SciPy 1.17 crashes on it."""
    return data[:176] + b"\xf0" + data[177:]


BAD_FILES = {
    "holds no arrays": npz(),
    "none is square": npz(a=B, b=B),
    r"damaged \.npz": npz(A=A)[:-30],
    "more follows its first array": 2 * written(np.save, A),
    "not a valid sparse matrix": csr(indices=[0, 1 << 30]),
    "office document": written(spreadsheet),
    "damaged gzip": gzip.compress(npz(A=A))[:-9],
    "damaged": with_unknown_element_type(mat(A=A.real)),
    "`A` in .* is damaged": mat(A=A)[:-9],
    "not an array of numbers": mat(A=np.array([A, "x"], object)),
    r"version 7\.3(?s:.*)save -v7": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "Octave's binary format": b"Octave-1-L\0\1\0\0\0A",
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_bad_files(saved, message):
    with pytest.raises(MatrixError, match=message):
        read_matrix(saved(BAD_FILES[message]))


def test_a_huge_sparse_matrix_is_past_the_limit(saved):
    huge = scipy.sparse.eye(1 << 16, format="csc")
    for data in (written(scipy.sparse.save_npz, huge), mat(A=huge)):
        with pytest.raises(LimitError, match="4,294,967,296 entries"):
            read_matrix(saved(data))
