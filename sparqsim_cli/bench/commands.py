"""The two things that `sparqsim bench` does. Each returns its report, and whether all is well."""

import pkgutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli.bench.output import write_output
from sparqsim_cli.bench.regression.check import Check, request_for
from sparqsim_cli.bench.report.live import LiveView
from sparqsim_cli.bench.report.table import terminal_lines
from sparqsim_cli.bench.request import Discard, Request
from sparqsim_cli.bench.results.line import describe
from sparqsim_cli.bench.results.store import Store, claimed
from sparqsim_cli.bench.runner import Runner
from sparqsim_cli.bench.suites import SUITES
from sparqsim_cli.bench.suites.suite import Suite
from sparqsim_cli.bench.temporary import temporary_folder
from sparqsim_cli.display.terminal import Screen
from sparqsim_cli.errors import OptionError
from sparqsim_cli.units import counted


class Outcome(NamedTuple):
    lines: list[str]
    passed: bool


def _suite_kind(name: str) -> type[Suite]:
    kind: type[Suite] = pkgutil.resolve_name(SUITES[name])
    return kind


def run_suite(
    name: str, request: Request, folder: Path, discard: Discard, command: Sequence[str], screen: Screen
) -> Outcome:
    with temporary_folder() as scratch, LiveView() as view:
        suite = _suite_kind(name)(name, request, scratch)
        store = Store(folder, name, suite.line)
        runner = Runner(suite, store, command, view)
        with claimed(folder):
            runner.resume(discard)
            wrong = [line for line in runner.run() if line.status == "wrong"]
            tables = write_output(suite, store)
    report = [line for shown in tables for line in terminal_lines(shown, screen)]
    report += [f"WRONG: {describe(line.key)}, trial {line.trial}: {line.detail}" for line in wrong]
    return Outcome(
        [*report, f"Saved as {store.path('.csv')}, with .json, .md, .tex and .png beside it."], not wrong
    )


def check_suite(name: str, request: Request, folder: Path) -> Outcome:
    kind = _suite_kind(name)
    baseline = Store(folder, name, kind.line)
    baseline.load()
    with temporary_folder() as scratch, LiveView() as view:
        suite = kind(name, request_for(baseline, request), scratch)
        verdicts = list(Check(suite, baseline, view).verdicts())
    report = [f"skipped: {verdict.cell}: {verdict.skipped}" for verdict in verdicts if verdict.skipped]
    if not (measured := len(verdicts) - len(report)):
        raise OptionError(f"no cell of `{name}` can be checked: {verdicts[0].cell}: {verdicts[0].skipped}")
    report += [f"REGRESSION: {verdict.cell}: {change}" for verdict in verdicts for change in verdict.changes]
    failed = sum(bool(verdict.changes) for verdict in verdicts)
    return Outcome(
        [*report, f"{name}: {counted(measured, 'cell')} checked, {failed or 'none'} regressed"], not failed
    )
