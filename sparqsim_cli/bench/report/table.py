"""A table of plain text, and its form in the terminal, in Markdown and in LaTeX."""

import itertools
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sparqsim_cli.display.terminal import Screen, shorten, table

PLUS_MINUS = "±"
_NAME_WIDTH = 32
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<>|&~$@#:]|(?<![^\W_])_|_(?![^\W_])|(?<=www)\.")
_LATEX_WORDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break, these two would be read as its arguments
    "*": "{*}",
    "-": "-{}",
    PLUS_MINUS: r"$\pm$",
} | {mark: f"\\{mark}" for mark in "&%$#_{}"}


class Table(NamedTuple):
    title: str
    columns: Sequence[tuple[str, str]]
    """Each column's group and name. Those that describe the row come first, and have no group."""
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    published: bool = False
    """Whether its figures are the paper's, and not measured here."""

    def groups(self) -> list[tuple[str, list[int]]]:
        places = range(len(self.columns))
        return [(name, list(run)) for name, run in itertools.groupby(places, lambda at: self.columns[at][0])]


def _terminal_block(shown: Table, places: list[int]) -> list[str]:
    firsts = {run[0]: name for name, run in shown.groups()}
    rows = [[shown.columns[at][1] for at in places]]
    rows += [[shorten(row[at], _NAME_WIDTH) for at in places] for row in shown.rows]
    return table([[firsts.get(at, "") for at in places], *rows], "<" + ">" * (len(places) - 1))


def terminal_lines(shown: Table, screen: Screen) -> list[str]:
    """Groups that do not fit the screen go into further blocks, which repeat the first column."""
    if not screen.unicode:
        shown = shown._replace(rows=[[text.replace(PLUS_MINUS, "+-") for text in row] for row in shown.rows])
    blocks: list[list[int]] = [[]]
    for number, (_, run) in enumerate(shown.groups()):
        if number > 1 and max(map(len, _terminal_block(shown, blocks[-1] + run))) >= screen.columns:
            blocks.append([0])
        blocks[-1] += run
    lines = [shown.title]
    for places in blocks:
        lines += ["", *_terminal_block(shown, places)]
    notes = [
        line
        for note in shown.notes
        for line in textwrap.wrap(note, screen.columns - 1, subsequent_indent="  ")
    ]
    return [*lines, *([""] if notes else []), *notes, ""]


def markdown_text(text: str) -> str:
    return _MARKDOWN_MARKS.sub(r"\\\g<0>", text)


def markdown_lines(shown: Table) -> Iterator[str]:
    def line(texts: Sequence[str]) -> str:
        return f"| {' | '.join(map(markdown_text, texts))} |"

    yield from (f"## {markdown_text(shown.title)}", "")
    yield line([f"{group} {name}".strip() for group, name in shown.columns])
    yield "|---|" + "--:|" * (len(shown.columns) - 1)
    yield from map(line, shown.rows)
    yield ""
    if shown.notes:
        yield from (*(f"- {markdown_text(note)}" for note in shown.notes), "")


def _latex_text(text: str) -> str:
    """Beyond Latin-1, a character becomes its escape sequence: pdfLaTeX would stop at it."""
    plain = "".join(c if ord(c) < 0x100 else c.encode("unicode_escape").decode() for c in text)
    return "".join(_LATEX_WORDS.get(c, c) for c in plain)


def latex_lines(shown: Table) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    groups = shown.groups()
    yield from (r"\begin{table*}", r"\centering\scriptsize")
    yield rf"\caption{{{_latex_text(' '.join([f'{shown.title}.', *shown.notes]))}}}"
    yield from (rf"\begin{{tabular}}{{l{'r' * (len(shown.columns) - 1)}}}", r"\toprule")
    yield line([rf"\multicolumn{{{len(run)}}}{{c}}{{{_latex_text(name)}}}" for name, run in groups])
    yield "".join(rf"\cmidrule(lr){{{run[0] + 1}-{run[-1] + 1}}}" for name, run in groups if name)
    yield from (line([_latex_text(name) for _, name in shown.columns]), r"\midrule")
    yield from (line([_latex_text(text) for text in row]) for row in shown.rows)
    yield from (r"\bottomrule", r"\end{tabular}", r"\end{table*}", "")
