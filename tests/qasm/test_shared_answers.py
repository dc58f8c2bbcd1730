"""The reference circuits that are small enough for the NumPy simulator give their stored answers."""

import json

import numpy as np
import pytest

from sparqsim_cli.errors import ProgramError
from sparqsim_cli.program import Kind
from sparqsim_cli.qasm import read_file
from support.reference import distribution, final_state
from support.shared import SHARED, needs_shared

MOST_QUBITS = 13
CIRCUITS = sorted(
    path for folder in ("conformance", "mqtbench") for path in (SHARED / folder).rglob("*.qasm")
)


@needs_shared
@pytest.mark.parametrize("path", CIRCUITS, ids=lambda path: path.stem)
def test_answer(path):
    want = json.loads(path.with_suffix(".json").read_text())
    if "error_line" in want:
        with pytest.raises(ProgramError) as caught:
            read_file(path)
        assert caught.value.place.line == want["error_line"]
        return
    program = read_file(path)
    if program.qubits > MOST_QUBITS:
        pytest.skip("too wide for a state vector; the engine's tests run it")
    if "amplitudes" in want and all(record.kind < Kind.RESET for record in program.outline):
        found = final_state(program)[[int(bits, 2) for bits in want["amplitudes"]]]
        wanted = np.array([complex(*parts) for parts in want["amplitudes"].values()])
        overlap = np.vdot(found, wanted)
        assert found * overlap / abs(overlap) == pytest.approx(wanted, abs=want.get("tolerance", 1e-6))
    if "distribution" in want:
        found = distribution(program)
        for key in found.keys() | want["distribution"].keys():
            assert found.get(key, 0) == pytest.approx(want["distribution"].get(key, 0), abs=1e-6)
