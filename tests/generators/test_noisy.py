"""What the noisy benchmarks' circuits do without their noise."""

import math

import numpy as np
import pytest

from sparqsim_cli import qasm
from sparqsim_cli.generators import noisy
from sparqsim_cli.generators.models import Relaxation
from sparqsim_cli.simulate import Options, simulate


def outcomes(text):
    """With bit 0 first."""
    return {bits[::-1] for bits in simulate(qasm.read_text(text), Options(seed=1, shots=300)).counts}


def test_the_adder_adds():
    def registers(text):
        return {(int(bits[:0:-1][::2], 2), int(bits[:0:-1][1::2], 2)) for bits in outcomes(text)}

    text = noisy.depolarised_adder(12, 3, 0.1).text
    inputs = registers("\n".join(line for line in text.splitlines() if not line.startswith(("cx", "ccx"))))
    assert len(inputs) == 8
    assert registers(text) == {(a, (a + b) % 2**12) for a, b in inputs}


def test_the_mirror_returns_to_zero():
    assert outcomes(noisy.clifford_mirror(21, 4, 0.1).text) == {"0" * 21}


def test_the_surface_codes_checks_repeat_and_its_logical_qubit_stays():
    shots = outcomes(noisy.noisy_surface_code(5, 3, 0.1).text)
    assert sum(any(bits[check] == "1" for bits in shots) for check in range(24)) == 12  # the X checks
    for bits in shots:
        assert bits[:24] == bits[24:48] == bits[48:72]
        assert bits[72:77].count("1") % 2 == 0


def test_relaxation_decays_at_t1_and_t2():
    density = sum(np.array(k) @ np.full((2, 2), 0.5) @ np.array(k).T for k in Relaxation(5, 7, 2).kraus())
    one, coherence = math.exp(-2 / 5) / 2, math.exp(-2 / 7) / 2
    assert density == pytest.approx(np.array([[1 - one, coherence], [coherence, one]]))
