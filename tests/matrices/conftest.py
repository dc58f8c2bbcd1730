import pytest


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        (path := tmp_path / "a.csv").write_bytes(
            content.encode(encoding) if isinstance(content, str) else content
        )
        return path

    return save
