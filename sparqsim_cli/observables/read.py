"""Finds each observable's text, and tells its format."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from sparqsim_cli.errors import Notice, OptionError, Place
from sparqsim_cli.observables import literals, sparse_observable, sums
from sparqsim_cli.observables.terms import add_up
from sparqsim_cli.qasm.script import Fetch
from sparqsim_cli.simulate.observables import Observable
from sparqsim_cli.tabular.cells import COMMENT_MARK, is_filler, numbered_lines
from sparqsim_cli.tabular.files import as_option_errors, lines_of_file

_COMMENT = re.compile(rf"(?<![^\s,;])(?:(?!%)(?:{COMMENT_MARK})|//|% (?![IXYZ])).*")
_PLAIN_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")
_REMEDY = "save it as text, a term a line; in OpenFermion, with save_operator(..., plain_text=True)"


def _read(whole: list[Place]) -> tuple[Observable, list[Notice]]:
    bare = (line._replace(text=_COMMENT.sub("", line.text).translate(_PLAIN_QUOTES)) for line in whole)
    if not (lines := [line for line in bare if not is_filler(line.text)]):
        raise OptionError(f"{whole[0].file} holds no terms", remedy="write a term a line, as in 0.5 Z0 Z1")
    with as_option_errors():
        if terms := sparse_observable.read(lines) or literals.read(lines):
            return add_up(terms), []
        terms, notices = sums.read(lines)
        return add_up(terms), notices


def _text_of(name: str, given: object) -> str:
    if isinstance(given, str):
        return given
    if hasattr(given, "to_sparse_list"):  # Qiskit's operators, whose own print may be rounded
        return repr(given.to_sparse_list() or [("", [], 0)])
    if hasattr(given, "terms") and type(given).__name__ == "QubitOperator":
        return repr(
            [
                ("".join(p for _, p in term), [q for q, _ in term], weight)
                for term, weight in given.terms.items()
            ]
            or [("", [], 0)]
        )
    raise OptionError(
        f"the observable `{name}` cannot be of type {type(given).__name__}",
        remedy="give its text, a SparsePauliOp or a SparseObservable",
    )


def _lines_by_name(given: object, fetch: Fetch) -> dict[str, list[Place]]:
    if isinstance(given, Mapping):
        return {str(name): numbered_lines(_text_of(name, each), f"<{name}>") for name, each in given.items()}
    found = {}
    for path in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if not isinstance(path, str | os.PathLike):
            raise OptionError(
                f"--observable takes paths, and not the type {type(path).__name__}",
                remedy='give an operator a name, as in observables={"H": operator}',
            )
        if (name := os.fsdecode(path)) not in found:
            found[name] = lines_of_file(Path(name), _REMEDY, fetch)
    return found


def read_observables(given: object, fetch: Fetch) -> tuple[dict[str, Observable], list[Notice]]:
    """From a path, several, or a mapping from names to texts and Qiskit's operators."""
    observables, notices = {}, []
    for name, lines in _lines_by_name(given, fetch).items():
        observables[name], doubts = _read(lines)
        notices += doubts
    return observables, notices
