import doctest
import inspect
import re

import pytest

import sparqsim_cli
import sparqsim_cli.qiskit
from support.shared import ROOT


@pytest.mark.parametrize("page", ["python.md", "qiskit.md", "saving.md"])
def test_examples_print_what_the_page_says(page):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    "names",
    [
        sparqsim_cli.__all__,
        sparqsim_cli.qiskit.__all__,
        inspect.signature(sparqsim_cli.run).parameters,
    ],
)
def test_the_reference_has_every_public_name(names):
    page = (ROOT / "docs" / "python-reference.md").read_text()
    assert not [name for name in names if not any(f in page for f in (f"`{name}`", f"`{name}(", f"({name},"))]


def test_the_qiskit_page_has_every_option_of_the_backend():
    page = (ROOT / "docs" / "qiskit.md").read_text()
    assert not [name for name in sparqsim_cli.qiskit.SparqSimBackend().options if f"`{name}`" not in page]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
