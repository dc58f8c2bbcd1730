"""What became of each cell of a baseline, and the lines that say so."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sparqsim_cli.errors import OptionError
from sparqsim_cli.units import counted


class Verdict(NamedTuple):
    cell: str
    changes: Sequence[str] = ()
    skipped: str = ""
    """Why it was not measured."""


def all_pass(verdicts: Sequence[Verdict]) -> bool:
    return not any(verdict.changes for verdict in verdicts)


def require_a_measurement(name: str, verdicts: Sequence[Verdict]) -> None:
    """A check that compared nothing must not pass."""
    if all(verdict.skipped for verdict in verdicts):
        raise OptionError(f"no cell of `{name}` can be checked: {verdicts[0].cell}: {verdicts[0].skipped}")


def findings(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """A line for each reason to skip, and one for each change."""
    skipped = defaultdict(list)
    for verdict in verdicts:
        if verdict.skipped:
            skipped[verdict.skipped].append(verdict.cell)
    for reason, (first, *others) in skipped.items():
        more = f", and {counted(len(others), 'other cell')}" if others else ""
        yield f"skipped: {first}{more}: {reason}"
    for verdict in verdicts:
        yield from (f"REGRESSION: {verdict.cell}: {change}" for change in verdict.changes)


def totals(name: str, verdicts: Sequence[Verdict]) -> str:
    skipped = sum(bool(verdict.skipped) for verdict in verdicts)
    failed = sum(bool(verdict.changes) for verdict in verdicts)
    line = f"{name}: {counted(len(verdicts) - skipped, 'cell')} checked, {failed or 'none'} regressed"
    return f"{line}, {skipped:,} skipped" if skipped else line
