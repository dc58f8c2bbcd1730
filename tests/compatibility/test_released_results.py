"""Results that version 0.1.0 stored still open, and give the figures that it reported.

`released_results/` has a few trials of each of its suites, and its own report of those.
"""

import io
import pkgutil
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from sparqsim_cli.bench.output import current_tables, write_output
from sparqsim_cli.bench.report.table import markdown_lines
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.results.csv_file import csv_text
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.suites import SUITES
from support.bench import read_csv
from support.shared import ROOT

RELEASE = "baa5ab5"
RELEASED_SUITES = ["gates", "kernels", "qlss", "sweep", "tables", "threads", "walk"]


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    archive = subprocess.run(["git", "archive", RELEASE, "results"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"the history of this copy lacks the commit {RELEASE}")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for file in filter(tarfile.TarInfo.isfile, files):
            (folder / file.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / file.name).write_bytes(files.extractfile(file).read())
    return folder / "results"


def figures(text):
    """The means with their deviations, or in a report that has none, its plain figures."""
    text = text.partition("## How these were made")[0]
    return set(re.findall(r"[\d.,]+ ± [\d.,]+", text) or re.findall(r"(?<=\| )\d[\d.e-]*(?= \|)", text))


def assert_opens_whole(folder, name, capsys):
    kind = pkgutil.resolve_name(SUITES[name])
    store = Store(folder, name, kind.line)
    stored, reported = read_csv(store.path(".csv")), figures(store.path(".md").read_text())
    store.load()

    (folder / "rewritten.csv").write_text(csv_text(kind.line, store.lines()))
    kept = [tuple(row[column] for column in stored[0]) for row in read_csv(folder / "rewritten.csv")]
    assert sorted(kept) == sorted(tuple(row.values()) for row in stored)

    suite = kind(name, Request(), folder)
    report = "\n".join(line for table in current_tables(suite, store) for line in markdown_lines(table))
    assert reported
    assert reported <= figures(report)
    assert not capsys.readouterr().err
    return suite, store


@pytest.mark.parametrize("name", [*RELEASED_SUITES, "circuits"])
def test_some_trials_of_each_suite(name, tmp_path, capsys):
    shutil.copytree(Path(__file__).with_name("released_results"), tmp_path, dirs_exist_ok=True)
    write_output(*assert_opens_whole(tmp_path, name, capsys))
    assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("path", [*RELEASED_SUITES, "dense/circuits", "sparse/circuits"])
def test_all_that_the_released_commit_holds(path, history, capsys):
    assert_opens_whole((history / path).parent, (history / path).name, capsys)
