import ctypes
import ctypes.util

import pytest

from support.bench import BELL


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, which holds `bell.qasm`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bell.qasm").write_text(BELL)
    return tmp_path


@pytest.fixture(autouse=True)
def floating_point_environment():
    """qsim leaves denormals flushed to zero, which breaks Qiskit's decompositions in later tests."""
    libm, saved = ctypes.CDLL(ctypes.util.find_library("m")), ctypes.create_string_buffer(256)
    libm.fegetenv(saved)
    yield
    libm.fesetenv(saved)
