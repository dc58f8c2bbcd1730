import cmath
import math
import re

import pytest

from sparqsim_cli import generators, qasm
from sparqsim_cli.simulate import Options, simulate


def run(text, **options):
    return simulate(qasm.read_text(text), Options(seed=1, **options))


def test_ghz_is_all_zeros_or_all_ones():
    assert run(generators.ghz(70)).counts.keys() == {"0" * 70, "1" * 70}


@pytest.mark.parametrize("address", range(8))
def test_qram_reads_its_cell_and_leaves_no_token(address):
    memory = [0, 1, 1, 0, 1, 0, 1, 1]
    cells = "".join(map(str, reversed(memory)))
    counts = run(generators.bucket_brigade_qram(memory, address)).counts
    assert counts.keys() == {f"{memory[address]}{cells}{'0' * 8}{address:03b}"}


def test_fourier_transform_of_a_basis_state():
    text = generators.fourier_transform(4).replace("qreg q[4];", "qreg q[4]; x q[0]; x q[1]; x q[3];")
    expected = {f"{k:04b}"[::-1]: cmath.exp(2j * math.pi * 11 * k / 16) / 4 for k in range(16)}
    assert dict(run(text, top=16).top) == pytest.approx(expected)


def test_swap_test_measures_the_overlap():
    text = generators.swap_test(3)
    angles = [float(angle) for angle in re.findall(r"rx\((.*?)\)", text)]
    overlap = math.prod(math.cos((a - b) / 2) ** 2 for a, b in zip(angles[:3], angles[3:], strict=True))
    result = run(text, marginals=True, top=1)
    assert result.marginals[0] == pytest.approx((1 - overlap) / 2)
    assert result.branches == 2**7 - 2**3  # equal halves cannot give a 1
