"""Writes a suite's Markdown, LaTeX and figure beside its CSV."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sparqsim_cli.bench.report.table import Table, latex_lines, markdown_lines, markdown_text
from sparqsim_cli.bench.results.files import replace_files
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.suites.suite import Suite
from sparqsim_cli.text import printable
from sparqsim_cli.units import format_size

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def _provenance(store: Store) -> Iterator[str]:
    yield from ("## How these were made", "")
    for number in sorted({line.part for line in store.lines()}):
        part = store.record.parts[number]
        limits = f"time-out {part.timeout:g} s, memory limit {format_size(part.memory_limit)}"
        date, command = markdown_text(printable(part.date)), _code(printable(part.command))
        yield f"- Part {number} ({date}, {limits}): {command}"
    yield from ("", "| Condition | Value |", "|---|---|")
    for condition in store.record.conditions.items():
        yield f"| {' | '.join(markdown_text(printable(text)) for text in condition)} |"


def _png(figure: "Figure") -> bytes:
    with io.BytesIO() as picture, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a circuit's name may be in any script
        figure.savefig(picture, format="png")
        return picture.getvalue()


def current_tables(suite: Suite, store: Store) -> list[Table]:
    if not (lines := store.lines()):
        return []
    trials = suite.frame(lines)
    trials["timeout"] = [store.record.parts[part].timeout for part in trials["part"]]
    return suite.tables(trials, store.record.conditions)


def write_output(suite: Suite, store: Store) -> list[Table]:
    tables = current_tables(suite, store)
    markdown = [f"# sparqsim bench {suite.name}", "", *(line for t in tables for line in markdown_lines(t))]
    latex = [r"% Needs \usepackage{booktabs}.", "", *(line for t in tables for line in latex_lines(t))]
    figure = suite.figure(suite.frame(store.lines()), store.record.conditions)
    replace_files(
        {
            store.path(".md"): "\n".join([*markdown, *_provenance(store), ""]).encode(),
            store.path(".tex"): "\n".join(latex).encode(),
            store.path(".png"): _png(figure),
        }
    )
    return tables
