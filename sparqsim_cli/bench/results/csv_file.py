"""Lines to CSV and back. The reader takes a file that a spreadsheet has saved again, or says why not."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from pydantic import ValidationError

from sparqsim_cli.bench.results.files import first_problem, read_text
from sparqsim_cli.bench.results.line import Line
from sparqsim_cli.errors import OptionError

_QUOTE = "'"
_FORMULA_STARTS = ("=", "+", "-", "@", " ", _QUOTE)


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


def read_lines(kind: type[Line], path: Path) -> list[Line]:
    text = read_text(path).lstrip()
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows = (cells for row in reader if any(cells := [cell.strip() for cell in row]))
    lines: dict[object, Line] = {}
    try:
        header = [name.lower() for name in next(rows, [])]
        if amiss := [column for column in kind.columns() if header.count(column) != 1]:
            raise ValueError(f"the first line must name the column `{amiss[0]}` once")
        for cells in rows:
            line = _line(kind, header, cells)
            if lines.setdefault((line.key, line.trial), line) is not line:
                raise ValueError(f"trial {line.trial} of this cell is listed twice")
    except (ValueError, csv.Error) as error:
        problem = first_problem(error) if isinstance(error, ValidationError) else error
        raise OptionError(f"{path}:{max(1, reader.line_num)}: {problem}") from None
    return list(lines.values())
