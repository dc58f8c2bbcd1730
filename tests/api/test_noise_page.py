"""The examples of docs/noise.md."""

import doctest
import shlex

import pytest

from support.command import sparqsim
from support.shared import ROOT

PAGE = ROOT / "docs" / "noise.md"


def test_examples_print_what_the_page_says_and_draw_its_plot(tmp_path, monkeypatch):
    pytest.importorskip("qiskit_aer")
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
    (plot,) = tmp_path.glob("*.png")
    assert PAGE.with_name(plot.name).exists()


def test_the_command_runs_without_a_warning(monkeypatch):
    monkeypatch.chdir(ROOT)
    (command,) = (line for line in PAGE.read_text().splitlines() if line.startswith("sparqsim "))
    done = sparqsim(*shlex.split(command)[1:])
    assert (done.returncode, done.stderr) == (0, "")
