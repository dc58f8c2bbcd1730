"""Results can be resumed after the same source is built again, and not after it has changed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sparqsim_cli
from sparqsim_cli.bench.results import conditions

SHOW = "from sparqsim_cli.bench.results.conditions import *; print(machine_conditions()['sparqsim'])"


def test_the_build_follows_the_sources_and_not_the_binary(tmp_path):
    def build():
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", SHOW], cwd=tmp_path, env=environment, text=True)

    def append_to(pattern):
        with next(copy.glob(pattern)).open("ab") as file:
            file.write(b"# more\n")

    copy = shutil.copytree(Path(sparqsim_cli.__file__).parent, tmp_path / "sparqsim_cli")
    append_to("engine/*.so")
    assert build().strip() == conditions.machine_conditions()["sparqsim"]
    append_to("registers/state.py")
    assert build().strip() != conditions.machine_conditions()["sparqsim"]


def test_the_build_follows_the_engines_recipe(monkeypatch):
    before, recipe = conditions.machine_conditions(), conditions.build_recipe()
    assert recipe.partition(b" ")[2], "it names the compiler's version"
    monkeypatch.setattr(conditions, "build_recipe", lambda: recipe + b".1")
    assert conditions.machine_conditions() != before


def test_the_recipe_has_the_sources_and_the_flags_but_no_folder(tmp_path):
    pytest.importorskip("setuptools")
    from sparqsim_cli.engine.build import recipe_digest

    def digest(source, command):
        (tmp_path / "a.c").write_text(source)
        return recipe_digest([str(tmp_path / "a.c")], command.split())

    first = digest("int a;", "gcc -O3 -ffile-prefix-map=/tmp/one=. -isystem /one/include")
    assert first == digest("int a;", "ccache gcc -O3 -ffile-prefix-map=/tmp/two=. -isystem /two/include")
    assert first != digest("int b;", "gcc -O3 -ffile-prefix-map=/tmp/one=. -isystem /one/include")
    assert first != digest("int a;", "gcc -O2 -ffile-prefix-map=/tmp/one=. -isystem /one/include")
