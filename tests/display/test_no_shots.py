"""A run with no counts, or whose state was never formed, shows what it does have."""

from xml.etree import ElementTree

import pytest

from sparqsim_cli import run
from support.command import RING_Z, ising_ring

SIZE = "Size of the state"


@pytest.mark.parametrize(
    ("program", "options", "titles"),
    [
        ("qubit q; h q;", {}, [SIZE]),
        ("OPENQASM 3;", {"marginals": True}, [SIZE]),
        (
            "qubit[5] q; h q;",
            {"top": 30, "marginals": True},
            ["The first 24 of 30 basis states", "Marginals", SIZE],
        ),
        ("qubit q; h q;", {"amplitudes": "1"}, ["1 basis state", SIZE]),
        (ising_ring(50), {"expectations": "Z0"}, ["1 Pauli product"]),
        (ising_ring(50), {"expectations": [f"Z{i}" for i in range(50)]}, ["50 Pauli products"]),
    ],
    ids=["nothing", "no_qubits", "top", "amplitude", "one_cone", "many_cones"],
)
def test_the_plot_has_a_panel_for_each_answer(tmp_path, program, options, titles):
    figure = run(program, shots=0, **options).plot(tmp_path / "run.png")
    assert [axes.get_title() for axes in figure.axes] == titles


def test_the_plot_draws_the_values():
    marginals, products = run(ising_ring(50), shots=0, marginals=True, expectations="Z3").plot().axes
    assert list(marginals.lines[0].get_ydata()) == pytest.approx([(1 - RING_Z) / 2] * 50)
    assert [bar.get_width() for bar in products.patches] == pytest.approx([RING_Z])


def test_a_notebook_shows_the_queries_and_the_explanation():
    page = ElementTree.fromstring(run(ising_ring(50), shots=0, expectations="Z0", explain=True)._repr_html_())
    assert [table.findtext("thead/tr/th") for table in page.iter("table")] == ["product", "candidate"]
    assert ["light cones", "answered"] in [[cell.text for cell in row[:2]] for row in page.iter("tr")]
