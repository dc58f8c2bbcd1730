import doctest
import inspect

import pytest

import sparqsim_cli
import sparqsim_cli.qiskit
from support.shared import ROOT


def test_examples_print_what_the_page_says():
    failed, attempted = doctest.testfile(
        str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8"
    )
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    "names",
    [
        sparqsim_cli.__all__,
        sparqsim_cli.qiskit.__all__,
        inspect.signature(sparqsim_cli.run).parameters,
        sparqsim_cli.qiskit.SparqSimBackend().options,
    ],
)
def test_the_reference_has_every_public_name(names):
    page = (ROOT / "docs" / "python-reference.md").read_text()
    assert not [name for name in names if not any(f in page for f in (f"`{name}`", f"`{name}(", f"({name},"))]
