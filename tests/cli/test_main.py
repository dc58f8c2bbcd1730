"""What all the commands share."""

import importlib
import subprocess
import sys

import click
import pytest

import sparqsim_cli
from sparqsim_cli.cli.main import Commands
from support.command import sparqsim


def test_the_package_runs_as_a_module(tmp_path):
    def module(*words):
        command = [sys.executable, "-m", "sparqsim_cli", *words]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    assert module("--version").stdout == sparqsim("--version").stdout
    assert module("run", "nowhere.qasm").returncode == 2


def test_every_numeric_option_takes_exponents_and_underscores():
    commands = Commands()
    options = [
        option
        for name in commands.list_commands(None)
        for option in commands.get_command(None, name).params
        if option.type.name.split()[0] in ("integer", "float", "size")
    ]
    assert len(options) > 15
    for option in options:
        assert not isinstance(option.type, click.types.IntParamType), option.name
        assert [option.type.convert(text, option, None) for text in ("1e1", "1_0")] == [10, 10], option.name


def test_a_build_without_openmp_warns_when_asked_for_threads(monkeypatch):
    monkeypatch.setattr(importlib.import_module("sparqsim_cli.simulate.run"), "has_openmp", lambda: False)
    with pytest.warns(sparqsim_cli.SparqSimWarning, match="no OpenMP, so it runs on one thread, not 4"):
        assert sparqsim_cli.run("qubit q;", threads=4).threads == 1
    assert not sparqsim_cli.run("qubit q;", threads=1).notices
    assert not sparqsim_cli.run("qubit q;").notices
