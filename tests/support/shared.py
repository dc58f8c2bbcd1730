"""Reference circuits and answers, which are kept beside the project."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

NO_REFERENCE_DATA = "the reference data is not beside the project"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason=NO_REFERENCE_DATA)
