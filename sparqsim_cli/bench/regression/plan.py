"""Which of a baseline's cells are measured again, and why the others are not."""

import math
import statistics
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli.bench.regression.verdicts import Verdict
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.results.line import LIMIT_STATUSES, Key, Line, describe
from sparqsim_cli.bench.results.record import Record
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.simulators import KERNEL_SIMULATORS, OURS
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.engine import supported_levels
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.budget import Budget

SAMPLE_SECONDS = 15
_START_SECONDS = 0.5  # of a measuring process
_TELLING_SECONDS = 0.2  # a far shorter job is mostly set-up, and a far longer one shows no more
_MEMORY_ROOM = 1.2
_OWN = {*OURS, *KERNEL_SIMULATORS}


class Repeat(NamedTuple):
    """A cell to measure again."""

    suite: Suite
    row: Row
    cell: Cell
    old: Sequence[Line]
    """Its trials in the baseline, in order."""

    @property
    def name(self) -> str:
        return describe(self.old[0].key)

    @property
    def seconds(self) -> float:
        return statistics.median(line.seconds or 0 for line in self.old)


class Plan(NamedTuple):
    repeats: Sequence[Repeat]
    skipped: Sequence[Verdict]

    def sampled(self) -> "Plan":
        """Cut to `SAMPLE_SECONDS` by the baseline's times, so that every machine takes the same cells."""

        def priority(repeat: Repeat) -> tuple[int, float]:
            """Every row's first cell goes before any row's second."""
            distance = abs(math.log(max(repeat.seconds, 1e-9) / _TELLING_SECONDS))
            return repeat.row.cells.index(repeat.cell), distance

        repeats, skipped, left = [], list(self.skipped), float(SAMPLE_SECONDS)
        for repeat in sorted(self.repeats, key=priority):
            if (cost := repeat.seconds + _START_SECONDS) <= left:
                repeats.append(repeat)
                left -= cost
            else:
                reason = f"past the sample of {SAMPLE_SECONDS} s (name `{repeat.suite.name}` to check all)"
                skipped.append(Verdict(repeat.name, skipped=reason))
        return Plan(repeats, skipped)


def _wanted_lines(baseline: Store, request: Request) -> list[Line]:
    if peers := [name for name in request.simulators if name not in _OWN]:
        raise OptionError(f"--check measures only our own simulator, not `{peers[0]}`")
    return [
        line
        for line in baseline.lines()
        if line.simulator in (request.simulators or _OWN)
        and (not request.threads or line.threads in request.threads)
    ]


def _qasmbench_folders(record: Record) -> list[Path]:
    return [Path(part.qasmbench) for part in record.parts.values() if part.qasmbench]


def _completed(request: Request, lines: Sequence[Line], record: Record) -> Request:
    """What the options leave open is taken from the baseline."""
    return replace(
        request,
        simulators=list(dict.fromkeys(line.simulator for line in lines)),
        threads=sorted({line.threads for line in lines}),
        sizes=request.sizes or sorted({getattr(line, "size", 1) for line in lines} - {1}),
        qasmbench=request.qasmbench or next(filter(Path.is_dir, _qasmbench_folders(record)), None),
    )


def _require_same_job(record: Record, conditions: Mapping[str, str]) -> None:
    if differences := record.differences(conditions):
        command = next(iter(record.parts.values())).command
        raise OptionError(
            f"the baseline is of another job: {differences}", remedy=f"it was made by: {command}"
        )


def _of_mqt_bench(conditions: Mapping[str, str]) -> dict[str, str]:
    """These circuits are known by the versions that made them, and not by their contents."""
    return {name: value for name, value in conditions.items() if value.startswith("MQT Bench")}


def _obstacle(repeat: Repeat, record: Record, memory: int) -> str:
    """Why this machine cannot repeat a cell, if it cannot."""
    name = repeat.old[0].simulator
    simulator = repeat.suite.simulators[name]
    level = name if name in KERNEL_SIMULATORS else simulator.options.get("level")
    if repeat.cell.absence:
        return f"a package is missing ({repeat.cell.absence})"
    if differences := record.differences(simulator.versions()):
        return f"a package has another version ({differences})"
    if record.differences(_of_mqt_bench(repeat.row.conditions)):
        return "its circuit is from another version of MQT Bench"
    if level and level not in supported_levels():
        return f"the processor lacks {level}"
    if any(line.status in LIMIT_STATUSES for line in repeat.old):
        return "it passed a limit of the baseline's machine"
    if _MEMORY_ROOM * max(line.peak_rss_bytes or 0 for line in repeat.old) > memory:
        return "it needs more memory than there is here"
    return ""


def _repeats(suite: Suite, baseline: Store, keys: Container[Key]) -> Iterator[Repeat]:
    for row in suite.rows():
        for cell in row.cells:
            if (key := suite.key(cell)) in keys:
                yield Repeat(suite, row, cell, sorted(baseline.cell(key), key=lambda line: line.trial))


def _skipping(keys: Sequence[Key], reason: str) -> list[Verdict]:
    return [Verdict(describe(key), skipped=reason) for key in keys]


def plan_check(kind: type[Suite], baseline: Store, request: Request, scratch: Path) -> Plan:
    """Each cell of our own simulator that the options choose is either repeated or skipped."""
    record = baseline.record
    if not (lines := _wanted_lines(baseline, request)):
        return Plan([], [])
    keys = list(dict.fromkeys(line.key for line in lines))
    if "sources" in kind.options and not request.sources:
        return Plan([], _skipping(keys, f"its circuits are not named (give them after `{record.suite}`)"))

    suite = kind(record.suite, _completed(request, lines, record), scratch)
    packages = {package for name in suite.chosen for package in suite.simulators[name].packages}
    job = {name: value for name, value in suite.conditions().items() if name not in packages}
    lacks_qasmbench = bool(_qasmbench_folders(record)) and not suite.request.qasmbench
    needs_data = "its circuit is from QASMBench (give --qasmbench DIR)"
    if lacks_qasmbench and record.differences(job):
        return Plan([], _skipping(keys, needs_data))
    _require_same_job(record, job)

    repeats, skipped, memory = [], [], Budget.choose(request.max_memory).size
    for repeat in _repeats(suite, baseline, set(keys)):
        keys.remove(repeat.old[0].key)
        if not _of_mqt_bench(repeat.row.conditions):
            _require_same_job(record, repeat.row.conditions)
        if reason := _obstacle(repeat, record, memory):
            skipped.append(Verdict(repeat.name, skipped=reason))
        else:
            repeats.append(repeat)
    if not (request.only or request.sizes or request.sources):
        skipped += _skipping(keys, needs_data if lacks_qasmbench else "the suite has no such row here")
    return Plan(repeats, skipped)
