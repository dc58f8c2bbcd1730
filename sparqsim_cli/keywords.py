"""Errors name the command's options. This tells a caller in Python which arguments those are."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from sparqsim_cli.errors import SparqSimError

_IRREGULAR = {
    "--input": 'inputs={"NAME": VALUE}',
    "--amplitude": "amplitudes=[...]",
    "--expect": "expectations=[...]",
    "--observable": "observables=[...]",
    "--probabilities": "probabilities=True",
    "--marginals": "marginals=True",
}
_REGULAR = (
    "shots seed threads samples save-state sweep top method precision tolerance"
    " max-memory max-operations max-turns distributed noise gate-error readout-error"
)
_KEYWORDS = _IRREGULAR | {f"--{name}": name.replace("-", "_") for name in _REGULAR.split()}


@contextmanager
def keyword_notes(renamed: Mapping[str, str] | None = None) -> Iterator[None]:
    """The notes show in a traceback, and are no part of the error's text."""
    try:
        yield
    except SparqSimError as error:
        keywords = {**_KEYWORDS, **(renamed or {})}
        for flag in dict.fromkeys(re.findall(r"--[a-z-]+", f"{error.message} {error.remedy}")):
            if flag in keywords:
                error.add_note(f"In Python, {flag} is the argument {keywords[flag]}")
        raise
