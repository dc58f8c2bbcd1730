"""What `sparqsim bench` does: measuring and checking. Each returns its report, and whether all is well."""

import pkgutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli.bench.output import write_output
from sparqsim_cli.bench.regression.check import Check
from sparqsim_cli.bench.regression.plan import plan_check
from sparqsim_cli.bench.regression.verdicts import Verdict, all_pass, findings, require_a_measurement, totals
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


def _verdicts(baseline: Store, request: Request, sampling: bool) -> list[Verdict]:
    name = baseline.record.suite
    with temporary_folder() as scratch, LiveView() as view:
        plan = plan_check(_suite_kind(name), baseline, request, scratch)
        if sampling:
            plan = plan.sampled()
        return [*plan.skipped, *Check(baseline.record, view).verdicts(plan.repeats)]


def _baseline(name: str, folder: Path) -> Store:
    baseline = Store(folder, name, _suite_kind(name).line)
    baseline.load()
    return baseline


def _judged(name: str, verdicts: Sequence[Verdict]) -> Outcome:
    return Outcome([*findings(verdicts), totals(name, verdicts)], all_pass(verdicts))


def check_suite(name: str, request: Request, folder: Path) -> Outcome:
    """Every cell that can be repeated here."""
    baseline = _baseline(name, folder)
    if not (verdicts := _verdicts(baseline, request, sampling=False)):
        raise OptionError(f"{baseline.path('.csv')} has none of the cells that were asked for")
    require_a_measurement(name, verdicts)
    return _judged(name, verdicts)


def check_folder(request: Request, folder: Path) -> Iterator[Outcome]:
    """A sample of each suite that the folder holds, and then the totals."""
    verdicts: list[Verdict] = []
    for name in SUITES:
        if not (folder / f"{name}.csv").exists():
            continue
        if found := _verdicts(_baseline(name, folder), request, sampling=True):
            verdicts += found
            yield _judged(name, found)
    if not verdicts:
        raise OptionError(f"`{folder}` has none of the cells that were asked for")
    require_a_measurement(str(folder), verdicts)
    yield Outcome([totals("In all", verdicts)], all_pass(verdicts))
