"""Terms written out, such as `0.5 Z0 Z1`, OpenFermion's `0.5 [Z0 Z1] +`, or the rows of a table."""

import re
from collections.abc import Iterator
from itertools import takewhile

from sparqsim_cli.errors import Notice, OptionError, Place
from sparqsim_cli.observables.terms import Term
from sparqsim_cli.tabular.cells import Row, left_out_line, words_of
from sparqsim_cli.tabular.marks import doubtful_mark
from sparqsim_cli.tabular.numerals import could_be_entry, is_missing, is_number, not_an_entry, value_of

_FACTOR = r"[IXYZixyz](?:_?[0-9]{1,9}|\([0-9]{1,9}\)|\[[0-9]{1,9}\])"
_FACTORS = rf"{_FACTOR}(?:[\s,;*@\u2297]*{_FACTOR})*"
_PRODUCT = re.compile(
    rf"(?<![A-Za-z])(?:{_FACTORS}|(?P<label>[IXYZ]+))(?!\w)|\[\s*(?:{_FACTORS})?\s*\]|\(\s*{_FACTORS}\s*\)"
)
_SEPARATORS = " \t,;:|"
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# A sign starts a term, unless it is that of an exponent, or of an imaginary part as in 1+0j.
_TERM_START = re.compile(
    rf"(?<=[^{_SEPARATORS}*/+-])(?<![\d.][eEdD])(?:(?<![\d.])|(?! *[+-] *[\d.]+(?:[eE][+-]?\d+)?[ij](?!\w)))"
    r"[ \t]*(?=[+-])"
)
_CELL_BORDER = re.compile(r'[\d.)j"] *[,;\t|][ "]*[IXYZ]|[IXYZ]\d*[ "]*[,;\t|][ "]*[-+(\d.]')
_NAME = re.compile(r"^\s*(?![IXYZ]+\d*\b)[^\W\d]\w*\s*=(?=.*\S)")  # as in `H =`
_SIGNS = re.compile(r"(?:[+-]\s*)*")
_QUOTED = re.compile(r'"([^"]*)"')
_EXAMPLE = "write a coefficient and then its factors, as in 0.5 Z0 Z1, and start any other line with #"


def _is_text(line: Place) -> bool:
    """A title, a header or a note. Any product in it is a name among words, as in `XXZ spin chain`."""
    words = words_of(line.text.replace('"', " "))
    prose = [word for word in words if re.search(r"[^\W\d_]{3}", word) and word.strip("IXYZixyz")]
    if not prose or could_be_entry(words[0]) or re.search(rf"\b{_FACTOR}", line.text):
        return False
    return len(prose) > 1 or not _PRODUCT.search(line.text)


def _blanked(pattern: re.Pattern[str], line: Place) -> Place:
    """The columns stay as they were."""
    return line._replace(text=pattern.sub(lambda found: " " * len(found[0]), line.text))


def _trim_text(lines: list[Place]) -> tuple[list[Place], list[Notice]]:
    above = list(takewhile(_is_text, lines))
    if len(above) == len(lines):
        raise OptionError("no line of this observable is a term", lines[0], _EXAMPLE)
    below = list(takewhile(_is_text, reversed(lines)))[::-1]
    terms = lines[len(above) : len(lines) - len(below)]
    doubtful = [line for line in above + below if re.search(r"\d", line.text) or _PRODUCT.search(line.text)]
    if above and (index := re.match(r'(?:""|id|index)?([,;\t])', above[-1].text, re.IGNORECASE)):
        cell = re.compile(rf'^"?\d+"?(?={index[1]})')  # pandas and R number their rows
        terms = [_blanked(cell, line) for line in terms]
    terms = [line for line in terms if not above or line.text != above[-1].text]  # a repeated header
    return terms, [left_out_line(line) for line in doubtful]


def _without_quotes(text: str) -> str:
    """Of the same length. Commas beside a quoted cell become bars, so one inside can be a decimal mark."""
    return _QUOTED.sub(r" \1 ", re.sub(r',(?= *")|(?<="),', "|", text))


def _pieces(line: Place) -> Iterator[tuple[str, Place]]:
    """The text of each term."""
    text = _without_quotes(line.text).rstrip(_SEPARATORS).removesuffix("+")
    start = len(text) - len(text.lstrip(_SEPARATORS))
    product = _PRODUCT.match(text, start)
    ends = [len(text)]
    # In `ZZ -0.5` the number is the coefficient, and in `ZZ - 0.5` a term of its own.
    rest = text[product.end() :] if product else ""
    if not (re.match(rf"[{_SEPARATORS}]+[+-]\S", rest) and is_number(rest.strip(_SEPARATORS))):
        masked = _BRACKETED.sub(lambda inside: "_" * len(inside[0]), text)
        ends = [cut.end() for cut in _TERM_START.finditer(masked)] + ends
    for end in ends:
        place = line._replace(column=start + 1)
        if re.fullmatch(r"[\d.]-[\s,;].*", text[end - 1 : end + 2]):
            raise not_an_entry(text[start : end + 1], place)  # an accountant's minus sign
        yield text[start:end].strip(), place
        start = end


def _coefficient(text: str, place: Place, numbers: list[Row]) -> complex:
    cell = re.sub(r"(?<=\d)_(?=\d)", "", text.strip(_SEPARATORS + "*\xb7\xd7"))
    signs = _SIGNS.match(cell)
    assert signs
    if (size := cell[signs.end() :]).startswith("(") or not size:
        sign, cell = (-1) ** signs[0].count("-"), size or "1"
    else:
        sign, cell = 1, "-" * (signs[0].count("-") % 2) + size  # it belongs to the real part alone
    is_bracketed = cell[0] + cell[-1] == "()" and is_number(cell[1:-1])
    if is_bracketed and (cell[1] in "+-" or not re.search(r"[,;\t|]", place.text)):
        cell = cell[1:-1]  # only in a table could the brackets be an accountant's minus sign
    if not is_number(cell):
        error = not_an_entry(cell, place)
        is_near_number = (could_be_entry(cell) or is_missing(cell)) and not re.search(r"\s\D|\[", cell)
        raise OptionError(error.message, place, error.remedy if is_near_number else _EXAMPLE)
    if "," in cell and "," in text.replace(cell.lstrip("-"), ""):
        raise OptionError(
            f"`{cell}` could be two cells, or one number with a decimal comma", place, "use a decimal point"
        )
    numbers.append(Row([cell], place, ";" if ";" in text else ","))
    return complex(sign) * value_of(cell)


def _term(text: str, place: Place, numbers: list[Row]) -> Term:
    """Adds its coefficient's cell to `numbers`."""
    if not text.strip("+-" + _SEPARATORS):
        raise OptionError("this sign has no term", place, _EXAMPLE)
    if re.search(r"\[[^\]]*\d\^", text):
        raise OptionError(
            "this is a term of fermions or bosons", place, "map it to qubits first, as with jordan_wigner"
        )
    if not (product := _PRODUCT.search(text)):
        if text[-1] in "*\xb7\xd7":
            raise OptionError("this coefficient has no factors", place, "keep each term on one line")
        return Term(_coefficient(text, place, numbers), (), place)
    before, after = text[: product.start()], text[product.end() :]
    if after and (before or after[0] not in _SEPARATORS + "*" or _PRODUCT.search(after)):
        at = place._replace(column=place.column + len(text) - len(after.lstrip()))
        raise OptionError(f"`{after.strip()}` cannot follow a term's factors", at, _EXAMPLE)
    coefficient = _coefficient(before or after, place, numbers)
    if product["label"]:
        return Term.of_label(coefficient, product["label"], place)
    factors = re.findall(r"([IXYZ])\D?(\d+)", product[0].upper())
    return Term(coefficient, [(int(qubit), letter) for letter, qubit in factors], place)


def _check_cells(lines: list[Place]) -> list[Notice]:
    """In a table, a product or a number that stands alone may have lost the cell beside it."""
    if not any(_CELL_BORDER.search(line.text) for line in lines):
        return []
    for line in lines:
        if _PRODUCT.fullmatch(line.text.strip(_SEPARATORS + '"')):
            raise OptionError("this row's coefficient is missing", line, "write 1 if that is meant")
    alone = (line for line in lines if not _PRODUCT.search(line.text))
    return [Notice("took this row, which has no factors, for a constant", line) for line in alone]


def read(lines: list[Place]) -> tuple[list[Term], list[Notice]]:
    lines, notices = _trim_text(lines)
    lines[0] = _blanked(_NAME, lines[0])
    if (last := lines[-1]).text.rstrip(_SEPARATORS + '"').endswith("+"):
        end = last._replace(column=last.text.rindex("+") + 1)
        raise OptionError("the sum ends with a +, so terms may be missing", end, "remove it if none are")
    numbers: list[Row] = []
    terms = [_term(text, place, numbers) for line in lines for text, place in _pieces(line)]
    if doubt := doubtful_mark(numbers):
        raise doubt
    if len(lines) > 1 and not any(_PRODUCT.search(line.text) for line in lines):
        raise OptionError("these lines have only numbers, and no factors", lines[0], _EXAMPLE)
    return terms, notices + _check_cells(lines)
