"""A count of stored amplitudes is not shown as one of branches."""

import pytest

from sparqsim_cli import run
from support.command import sparqsim

PRODUCT = "qubit[40] q; h q;"


@pytest.mark.parametrize(
    ("program", "method", "branches", "stored"),
    [(PRODUCT, "auto", 2**40, 80), ("qubit[10] q; h q[0]; cx q[0], q[1:9];", "dense", 2, 1024)],
)
def test_the_plot_names_what_it_draws(program, method, branches, stored):
    result = run(program, method=method, top=1)
    axes = result.plot().axes[1]
    assert result.branches == branches
    assert (axes.get_ylabel(), max(axes.lines[0].get_ydata())) == ("stored amplitudes", stored)


def test_the_profile_names_what_it_counts():
    profile = sparqsim("run", "-", "--top", 1, "--profile", program=PRODUCT).stdout.split("\n\n")[-1]
    assert "at most 80 amplitudes stored at once" in profile
    assert "branch" not in profile
