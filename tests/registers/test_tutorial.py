import doctest

import pytest

from support.shared import ROOT


@pytest.mark.parametrize("page", ["registers.md", "solver.md"])
def test_examples_print_what_the_page_says(page):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
