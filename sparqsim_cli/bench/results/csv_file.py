"""Lines to CSV and back. The reader takes a file that a spreadsheet has saved again, or says why not."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from pydantic import ValidationError

from sparqsim_cli.bench.results.files import first_problem, read_text
from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.errors import Notice, OptionError

_QUOTE = "'"
_FORMULA_STARTS = ("=", "+", "-", "@", " ", _QUOTE)
_BLANKS = " ,;\t"


class _DamageError(Exception):
    """Holds the number of a line, and what is wrong with it."""


def _guarded(value: object) -> object:
    """A spreadsheet shows a text that starts with an apostrophe, and never runs it."""
    return _QUOTE + value if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def csv_text(kind: type[Line], lines: Iterable[Line], header: bool = True) -> str:
    text, columns = io.StringIO(), kind.columns()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(columns)
    writer.writerows([_guarded(getattr(line, column)) for column in columns] for line in lines)
    return text.getvalue()


def _line(kind: type[Line], header: list[str], cells: list[str]) -> Line:
    if len(cells) < len(header) or any(cells[len(header) :]):
        raise ValueError(f"there are {len(cells)} fields under {len(header)} columns")
    known = kind.model_fields
    line = kind.model_validate(
        {
            name: cell.removeprefix(_QUOTE)
            for name, cell in zip(header, cells, strict=False)
            if cell and name in known
        }
    )
    if line.status == "ok" and None in (line.seconds, line.peak_rss_bytes):
        raise ValueError("a trial that is `ok` needs `seconds` and `peak_rss_bytes`")
    return line


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that has any, after its number."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise _DamageError(reader.line_num, error) from None


def _parse(kind: type[Line], text: str) -> list[Line]:
    rows = _rows(text, max(",;\t", key=text.partition("\n")[0].count))
    lines: dict[object, Line] = {}
    number, names = next(rows, (1, []))
    header = [name.lower() for name in names]
    expected = [column for column in kind.columns() if column in header or column not in kind.OPTIONAL]
    if amiss := [column for column in expected if header.count(column) != 1]:
        raise _DamageError(number, f"the first line must name the column `{amiss[0]}` once")
    for number, cells in rows:
        try:
            line = _line(kind, header, cells)
        except ValueError as error:
            problem = first_problem(error) if isinstance(error, ValidationError) else error
            raise _DamageError(number, problem) from None
        if lines.setdefault((line.key, line.trial), line) is not line:
            raise _DamageError(number, f"trial {line.trial} of this cell is listed twice")
    return list(lines.values())


def _is_whole(kind: type[Line], text: str) -> bool:
    """Whether a last line with no line end is as an editor saved it, and not a write that broke off."""
    try:
        return _parse(kind, text)[-1].ends_blank()
    except (_DamageError, IndexError):
        return False


def read_lines(kind: type[Line], path: Path) -> list[Line]:
    text = read_text(path).lstrip()
    *ended, last = re.split(r"\r\n?|\n", text)
    if ended and last.strip(_BLANKS) and not _is_whole(kind, text):
        text = text.removesuffix(last)
        problem = "has no line end and may be cut short, so its trial is left out"
        print(Notice(f"the last line of {path} {problem}: {last}"), file=sys.stderr)
    try:
        return _parse(kind, text)
    except _DamageError as error:
        raise OptionError("{}:{}: {}".format(path, *error.args)) from None
