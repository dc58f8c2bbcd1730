"""What counts as a number in a cell."""

import re

_REAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?"
_SIGN = r"(?:\+?-|\+) *"  # old versions of NumPy write 1+-2j
_IMAGINARY = rf"{_REAL} *\*?[ijIJ]"
_COMPLEX = rf"{_IMAGINARY}|(?:[+-]?{_REAL} *)?{_SIGN}(?:{_IMAGINARY}|[ij])"
# Brackets around a real number are an accountant's minus sign, and are not taken.
_NUMBER = re.compile(rf"[+-]?{_REAL}|{_COMPLEX}|\( *(?:{_COMPLEX}) *\)", re.ASCII)
_MISSING = re.compile(r"|[-?.]|[+-]?(nan|inf|infinity)|#?n/?a|null|none|#[a-z/0]+[!?]", re.IGNORECASE)
_TO_PYTHON = str.maketrans(",dDiIJ", ".eejjj", " ()*")


def is_number(cell: str) -> bool:
    """A bare i is not one, since it is as likely to be a label."""
    return bool(_NUMBER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Text that could be a label, which a mistyped number is not."""
    return not (is_number(cell) or is_missing(cell) or re.match(r"[(+-]*[.,]?\d+[.,+]", cell))


def value_of(cell: str) -> complex:
    """A comma is a decimal mark here."""
    return complex(cell.translate(_TO_PYTHON).replace("+-", "-"))
