"""What counts as a number in a cell."""

import math
import re
import unicodedata

from sparqsim_cli.errors import MatrixError, Place

IMAGINARY_UNITS = ("i", "j", "I", "J", "im")
ELLIPSES = ("...", "..", ":", "\u2026", "\u22ee", "\u22ef", "\u22f1")

_DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?"
_POINTED = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_VULGAR = "[\xbc-\xbe\u2150-\u215e]"  # the fractions that have a character of their own
# Spreadsheets write 1.5 as 1 1/2.
_FRACTION = rf"\d+ +\d+/\d+|{_POINTED} */ *{_POINTED}|(?:\d+ ?)?{_VULGAR}"
_UNIT = "(?:im|[ijIJ])"
# 1/2i is left out: it is -0.5i to Python and MATLAB, and 0.5i to Octave's `format rat`.
_IMAGINARY = rf"(?:{_DECIMAL} *\*? *|(?:{_FRACTION}) *\* *)?{_UNIT}(?:/{_POINTED})?"
_NUMBER = re.compile(
    rf"(?:(?P<real>[+-]?(?:{_DECIMAL}|{_FRACTION})) *(?=[+-]|$))?"
    rf"(?:(?:\+?(?P<minus>-) *|\+ *)?(?P<imaginary>{_IMAGINARY}))?",  # old versions of NumPy write 1+-2j
    re.ASCII,
)
_MISSING = re.compile(r"|[-?.]|[+-]?(nan|inf|infinity)|#?n/?a|null|none|#[a-z/0]+[!?]", re.IGNORECASE)
_ENTRY_START = re.compile(
    rf"""[-+(\[{{'"$\u20ac\xa3~<> ]*(?:[.,]?\d|{_VULGAR}|=.|[\u03c0\u221a]|"""
    r"(?:\w+\.)?(?:pi|true|false|(?:sqrt|exp|log|ln|sin|cos|tan)(?= *[(\d]))(?![a-z_]))",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[., '\u2019]\d{3})+(?:[.,]\d*)?")
_ACCOUNTANTS_MINUS = re.compile(rf"\({_DECIMAL}\)|{_DECIMAL}-")
_R_LABEL = re.compile(r"\[(?:\d+,?|,\d+)\]")
_TO_PYTHON = str.maketrans(",dD", ".ee")


def _parse(cell: str) -> re.Match[str] | None:
    bracketed = cell.startswith("(") and cell.endswith(")")
    parts = _NUMBER.fullmatch(cell[1:-1].strip() if bracketed else cell)
    # Brackets around a real number are an accountant's minus sign, and are not taken.
    return parts if parts and (parts["imaginary"] or (parts["real"] and not bracketed)) else None


def is_number(cell: str) -> bool:
    """A bare i is not one, since it is as likely to be a label."""
    return cell not in IMAGINARY_UNITS and bool(_parse(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Text that could be a label, which a mistyped number is not."""
    return not (is_number(cell) or is_missing(cell) or re.match(r"[(+-]*[.,]?\d+[.,+]", cell))


def could_be_entry(cell: str) -> bool:
    """Whether it may have been meant as a number, like `sqrt(2)`, `50%` or a spreadsheet's `2-Jan`."""
    return is_number(cell) or cell == "-" or bool(_ENTRY_START.match(cell) and not _R_LABEL.fullmatch(cell))


def _size(text: str) -> float:
    """Of an unsigned decimal or fraction."""
    if not text.isascii():
        return float(text[:-1] or 0) + unicodedata.numeric(text[-1])
    above, *divisors = text.translate(_TO_PYTHON).split("/")
    *whole, numerator = map(float, above.split())
    divisor = math.prod(map(float, divisors))
    return sum(whole) + numerator / divisor if divisor else math.nan


def value_of(cell: str) -> complex:
    """Of a number or a bare i. A comma is a decimal mark here."""
    parts = _parse(cell)
    assert parts
    real = imaginary = 0.0
    if text := parts["real"]:
        real = _size(text.lstrip("+-")) * (-1 if text[0] == "-" else 1)
    if text := parts["imaginary"]:
        times, over = re.split(_UNIT, text)
        imaginary = _size(times.rstrip("* ") or "1") * _size(f"1{over}") * (-1 if parts["minus"] else 1)
    return complex(real, imaginary)


def is_entry(cell: str) -> bool:
    """Where only a number can stand, a bare i is one."""
    return bool(_parse(cell))


def not_an_entry(cell: str, place: Place) -> MatrixError:
    if cell in ELLIPSES:
        return MatrixError(
            f"this print is elided: `{cell}` stands for entries that are not in the file",
            place,
            "save the array itself, as with numpy.save, numpy.savetxt or to_csv",
        )
    if is_missing(cell):
        return MatrixError(
            "an entry is missing" + (f": `{cell}` is not a finite number" if cell else ""), place
        )
    remedy = None
    if re.search(rf"/ *{_POINTED}{_UNIT}", cell):
        remedy = "the i could be above or below the line: write 3i/2, or use decimals"
    elif _GROUPED.fullmatch(cell):
        remedy = "if its digits are grouped in thousands, leave out the marks between the groups"
    elif _ACCOUNTANTS_MINUS.fullmatch(cell):
        remedy = "if it is negative, write a minus sign in front instead"
    elif all(map(is_number, cell.split())):
        remedy = "use one separator throughout, or put the rows in brackets: [4 1; 1 3]"
    elif could_be_entry(cell):
        remedy = "write a decimal, a fraction such as 1/3, or a complex number such as 1+2i"
    return MatrixError(f"`{cell}` is not a number", place, remedy)
