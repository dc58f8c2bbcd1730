"""Reads the table of `--sweep`: a column for each of a program's inputs, and a row for each run."""

import cmath
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sparqsim_cli.errors import Notice, OptionError, Place
from sparqsim_cli.program.faults import suggestion
from sparqsim_cli.tabular.cells import Row, cells_of, is_comment, is_filler, left_out_line, words_of
from sparqsim_cli.tabular.files import as_option_errors
from sparqsim_cli.tabular.marks import doubtful_mark
from sparqsim_cli.tabular.numerals import (
    ELLIPSES,
    could_be_entry,
    is_missing,
    is_number,
    not_an_entry,
    value_of,
)

_SEPARATORS = ";,\t| "  # the first also leaves a lone column's decimal commas alone
_INDEX_NAMES = ("", "unnamed: 0")
_MOST_LISTED = 20
# As expressions these would have a value, though not the one that was meant.
_NOT_EXPRESSIONS = re.compile(r"\d+([-/])\d+\1\d+|\([\d.,]+\)|[\d.,]+-|[+-]?\d[\d .,'\u2019]*[ .,'\u2019]\d+")


class SweepRow(NamedTuple):
    values: dict[str, object]
    """Numbers and truth values, and else the cell's text."""
    texts: dict[str, str]
    """For the cells of only 0 and 1, which are bit strings if their input is of bits."""
    place: Place


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + " and more" * (len(names) > _MOST_LISTED)


def _split(line: Place, separator: str) -> Row:
    return Row(cells_of(line, separator), line, separator)


def _by_spelling(inputs: Sequence[str]) -> dict[str, str]:
    """Each input under its name, and under that in lower case if no other input has the same."""
    folded = Counter(name.lower() for name in inputs)
    return {name.lower(): name for name in inputs if folded[name.lower()] == 1} | {
        name: name for name in inputs
    }


def _input_for(cell: str, spellings: Mapping[str, str]) -> str | None:
    return spellings.get(cell) or spellings.get(cell.lower())


def _header_in(line: Place, spellings: Mapping[str, str]) -> tuple[int, Row]:
    """How many inputs it names, under the separator that finds the most."""
    if is_comment(line.text):  # as numpy.savetxt writes a header
        line = line._replace(text=re.sub("[#%]", " ", line.text, count=1))
        if not all(_input_for(word, spellings) for word in words_of(line.text)):
            return 0, Row([], line, ",")
    splits = (_split(line, separator) for separator in _SEPARATORS)
    scored = ((len({_input_for(cell, spellings) for cell in row.cells} - {None}), row) for row in splits)
    return max(scored, key=lambda pair: pair[0])


def _is_data(line: Place) -> bool:
    return not is_comment(line.text) and all(map(is_number, words_of(line.text) or [""]))


def _find_header(lines: list[Place], inputs: Sequence[str]) -> Row:
    """The line above the numbers that names the most inputs. Of several, the last."""
    spellings, best, header = _by_spelling(inputs), 0, None
    for line in lines:
        if _is_data(line):
            break
        named, row = _header_in(line, spellings)
        if named and (named > best or (named == best and header and row.cells != header.cells)):
            best, header = named, row
    if header:
        return header
    first = next((line for line in lines if not is_filler(line.text)), None)
    if first is None:
        raise OptionError(f"{lines[0].file} is empty")
    close = next(filter(None, (suggestion(word.strip('"'), inputs) for word in words_of(first.text))), None)
    raise OptionError(
        "no header names an input of the program",
        first,
        close or f"start the file with a line that names the columns; the inputs are: {_listed(inputs)}",
    )


def _columns(
    header: Row, inputs: Sequence[str], bound: Collection[str]
) -> tuple[dict[str, int], list[Notice]]:
    columns: dict[str, int] = {}
    others, spellings = [], _by_spelling(inputs)
    for index, cell in enumerate(header.cells):
        name = _input_for(cell, spellings) or cell
        if name in columns:
            raise OptionError(f"two columns are named `{name}`", header.place(index))
        if name in bound:
            raise OptionError(f"`{name}` has both a column and an --input", header.place(index))
        if name in spellings:
            columns[name] = index
        elif name.lower() not in _INDEX_NAMES:
            others.append((name, header.place(index)))
    given = {*columns, *bound}  # the name of Qiskit's ParameterVector binds all its elements
    if missing := [name for name in inputs if given.isdisjoint((name, name.partition("[")[0]))]:
        close = next(filter(None, (suggestion(name, missing) for name, _ in others)), None)
        remedy = close or "add a column for each, or give it one value with --input"
        raise OptionError(f"these inputs have no column: {_listed(missing)}", header.line, remedy)
    return columns, [
        Notice(f"left out the column `{name}`, which is not an input", at) for name, at in others
    ]


def _is_note(row: Row, width: int) -> bool:
    cells = [cell for cell in row.cells if cell]
    is_prose = not any(could_be_entry(cell) or is_missing(cell) for cell in cells)
    return is_prose and (len(cells) < width or any(re.search(r"[^\W\d]:? [^\W\d]", cell) for cell in cells))


def _rows_below(header: Row, lines: list[Place]) -> tuple[list[Row], list[Notice]]:
    separator, width = header.separator, len(header.cells)
    for line in lines if width == 1 else ():
        if line.text.strip() == '""':  # as pandas writes a missing value that is alone in its row
            raise not_an_entry("", line)
    split = (_split(line, separator) for line in lines if not is_filler(line.text))
    rows = [row for row in split if row.cells and row.cells != header.cells]
    notices = []
    while rows and _is_note(rows[-1], width):
        notices.append(left_out_line(rows.pop().line))
    if not rows:
        raise OptionError("the sweep has no rows below its header", header.line)
    is_printed = separator == " " and header.line.text.startswith(" ")  # pandas leaves its index unnamed
    if is_printed and all(len(row.cells) > width and row.cells[0] == str(i) for i, row in enumerate(rows)):
        rows = [row.without_first() for row in rows]
    for row in rows:
        if len(row.cells) > width:
            raise OptionError(
                f"this row has {len(row.cells)} cells, and the header has {width}",
                row.place(width),
                "name every column, and put a cell that holds the separator in double quotes",
            )
    return rows, notices


def _check_lone_column(rows: list[Row]) -> list[Notice]:
    """It has no separator to show that its commas are not separators."""
    marked = [row for row in rows if "," in row.cells[0] and is_number(row.cells[0])]
    if not marked:
        return []
    starts = [row.cells[0].partition(",")[0] for row in rows]
    if len(rows) > 1 and starts in ([str(first + i) for i in range(len(rows))] for first in (0, 1)):
        raise OptionError(
            "this could be an index and a value, or one number with a decimal comma",
            marked[0].place(0),
            "remove the index, or write the numbers with decimal points",
        )
    return [Notice("read the commas in this column as decimal commas", marked[0].place(0))]


def _value(cell: str, row: Row, index: int) -> object:
    if re.fullmatch(r"[+-]?[0-9]{1,4000}", cell):
        return int(cell)
    if is_number(cell):
        if not cmath.isfinite(value := value_of(cell)):
            raise OptionError(f"`{cell}` is not a finite number", row.place(index))
        return value if value.imag else value.real
    if is_missing(cell) or cell in ELLIPSES or _NOT_EXPRESSIONS.fullmatch(cell):
        raise not_an_entry(cell, row.place(index))
    return {"true": True, "false": False}.get(cell.lower(), cell)


def _sweep_rows(rows: list[Row], columns: dict[str, int]) -> list[SweepRow]:
    found = [SweepRow({}, {}, row.line) for row in rows]
    for name, index in columns.items():
        cells = [re.sub(r"(?<=\d)_(?=\d)", "", "".join(row.cells[index : index + 1])) for row in rows]
        are_bits = all(cell and not cell.strip("01") for cell in cells)
        padded = are_bits and any(len(cell) > 1 and cell[0] == "0" for cell in cells)
        for cell, row, each in zip(cells, rows, found, strict=True):
            each.values[name] = cell if padded else _value(cell, row, index)
            if cell and not cell.strip("01"):
                each.texts[name] = cell
    return found


def read_sweep(
    lines: list[Place], inputs: Sequence[str], bound: Collection[str]
) -> tuple[list[SweepRow], list[Notice]]:
    """`inputs` are the program's, of which those that are `bound` already have a value."""
    if not inputs:
        raise OptionError(
            "--sweep has nothing to vary, since the program has no inputs",
            remedy="declare one in OpenQASM 3, as in: input float theta;",
        )
    with as_option_errors():
        header = _find_header(lines, inputs)
        columns, notices = _columns(header, inputs, bound)
        above = [line for line in lines[: header.line.line - 1] if not is_filler(line.text)]
        notices += [left_out_line(line) for line in above if any(map(could_be_entry, words_of(line.text)))]
        rows, notes = _rows_below(header, lines[header.line.line :])
        is_lone = len(header.cells) == 1
        indices = set(columns.values())
        used = [
            row._replace(
                cells=[cell if index in indices else "" for index, cell in enumerate(row.cells)],
                separator="\0" if is_lone else row.separator,
            )
            for row in rows
        ]
        if doubt := doubtful_mark(used):
            raise doubt
        return _sweep_rows(rows, columns), notices + notes + (_check_lone_column(rows) if is_lone else [])
