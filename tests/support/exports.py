"""Comparing our state for an exported text with the exporter's own."""

import numpy as np
import pytest

from sparqsim_cli import run

ANGLES = (0.7, -1.9, 2.3, 0.2, 1.1, -0.4)


def tilts(qubits):
    """For each qubit the angles of an `ry` and an `rz`, so that no mistake in a later gate stays hidden."""
    return [(qubit, 0.9 + 0.3 * qubit, 0.5 * qubit + 0.4) for qubit in range(qubits)]


def lowest_qubit_first(state):
    """For the tools that make qubit 0 the highest bit of an index."""
    state = np.asarray(state)
    return state.reshape([2] * (state.size.bit_length() - 1)).T.ravel()


def distance(text, wanted, **options):
    """Up to a global phase, which most exporters drop. Also gives the warnings."""
    notices = []
    found = run(
        text, shots=1, threads=1, keep="statevector", on_notice=notices.append, **options
    ).statevector()
    overlap = np.vdot(found, wanted)
    return abs(found * np.exp(1j * np.angle(overlap)) - wanted).max(), [n.message for n in notices]


def assert_same_state(text, wanted, error=1e-9, **options):
    assert distance(text, wanted, **options)[0] == pytest.approx(0, abs=error), text


def assert_differs_and_warns_of_u(text, wanted):
    """Version 3 gives `U` another phase than the exporter does, and a control shows it."""
    gap, warnings = distance(text, wanted)
    assert gap > 0.01
    assert any("`U` follows the specification" in warning for warning in warnings)
