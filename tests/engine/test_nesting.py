"""Conditions as deep as the engine allows, on a thread's stack."""

import threading

import pytest

from sparqsim_cli.engine import Rewrites
from sparqsim_cli.engine.native import lib
from sparqsim_cli.program import Kind
from sparqsim_cli.simulate.direct import Direct
from support.circuits import Circuit, H, in_segments, off
from support.engine import CANDIDATES, run

DIRECT = [candidate for candidate in CANDIDATES.values() if isinstance(candidate, Direct)]
LIFTED = Direct("lifted", "factors", Rewrites.POSTPONE | Rewrites.LIFT)


def nested(depth):
    """Lifting the swap renames the qubits at every level."""
    circuit = Circuit(2, 2).gate(H, 0).add(Kind.SWAP, 0, 1)
    for level in range(depth):
        circuit.add(Kind.TEST, depth - level, 0, off(1))
    return circuit.measure(1, 0)


@pytest.mark.parametrize("candidate", [*DIRECT, LIFTED], ids=lambda candidate: candidate.name)
def test_the_deepest_conditions(candidate):
    program = in_segments(2, (nested(lib.SQ_MAX_TEST_DEPTH), []), (Circuit(2, 2), []))
    results = []
    thread = threading.Thread(
        target=lambda: results.append(run(program, candidate=candidate, shots=100, budget=64 << 20))
    )
    thread.start()
    thread.join()
    assert list(results[0].counts) == ["00", "01"]


def test_deeper_ones_are_refused():
    with pytest.raises(ValueError, match="malformed"):
        run(nested(lib.SQ_MAX_TEST_DEPTH + 1).program())
