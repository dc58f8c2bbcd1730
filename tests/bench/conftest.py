import pytest

from support.bench import BELL


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, which holds `bell.qasm`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bell.qasm").write_text(BELL)
    return tmp_path
