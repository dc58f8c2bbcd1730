"""Finds the bracketed arrays in a text, and their names: `A = [4 1; 1 3];`, or what Python printed."""

import re
from typing import NamedTuple

import numpy as np

from sparqsim_cli.errors import MatrixError, Notice, Place
from sparqsim_cli.matrices.brackets import VALUE_START, Parser
from sparqsim_cli.matrices.labels import doubtful_text
from sparqsim_cli.matrices.variables import Array, Contents, Shape, Variable
from sparqsim_cli.tabular.cells import is_comment, words_of
from sparqsim_cli.tabular.numerals import is_number

_NUMBER_START = r"""["']?[-+(]*(?:\.?\d|\w+(?:\.\w+)*\(|True|False|true|false|[ijI]\b|pi\b|[\xbc-\xbe])"""
_ARRAY = re.compile(rf"\[\s*\[|(?<![\w\]])(?:[\[{{]|\(\s*\()(?:[\s\[({{]|\.\.\.|[#%].*\n)*{_NUMBER_START}")
_TUPLE = re.compile(r"\s*\([^()]*, [^()]*\)\s*")
_OPENS = re.compile(r"[\[{]|\([^()]*[(,]")
_TABLE_LABEL = re.compile(r" *\[\d*,?\d*\][ \t]+[^\s\[#%]|\s*\[,1\]")  # R's, or a note's
_PROMPT = re.compile(r"[ \t]*(?:>>>?|Out ?\[\d+\]:)?[ \t]*")
_LABEL = re.compile(rf"([^\W\d][\w .]*?) *(?::?=|:|<-| )\s*(?={VALUE_START})")
_END = re.compile(r"[ \t]*(?:[;,][ \t]*|(?=[#%\n\[]|$))")


class _Found(NamedTuple):
    name: str
    values: Array
    place: Place


def _name_in(heading: str) -> str:
    """Of a line such as `A =` or `b:` above an array."""
    label = re.fullmatch(r"\s*([^\W\d][\w .]*?) *[=:]\s*", heading)
    return label[1] if label else ""


def _read_statements(parser: Parser, heading: str) -> list[_Found]:
    """Those that start on the current line."""
    found = []
    parser.take(_PROMPT)
    while parser.rest_of_line().strip() and not is_comment(parser.rest_of_line()):
        label, place = parser.take(_LABEL), parser.place()
        if not parser.sees(VALUE_START):
            raise parser.unexpected("only an array, or a name and an array, can stand here")
        found.append(_Found(label[1] if label else _name_in(heading), parser.array(), place))
        if not parser.take(_END):
            raise parser.unexpected("nothing but a transpose can follow an array")
        heading = ""
    return found


def _other_line(line: Place, found: list[_Found]) -> list[Notice]:
    for name in {each.name for each in found} - {""}:
        if re.match(rf"\s*{re.escape(name)}\s*(?:[(\[].*[)\]]\s*)?[-+*/@]?=", line.text):
            raise MatrixError(
                f"this line changes `{name}`, and code is not run", line, "save the final array"
            )
    return doubtful_text([line])


def _variables(found: list[_Found]) -> list[Variable]:
    """Unnamed lists, one after another, are the rows of a matrix. Other unnamed arrays are numbered."""
    if (
        len(found) > 1
        and all(each.values.ndim == 1 for each in found)
        and not any(each.name for each in found[1:])
    ):
        for _, row, place in found:
            if len(row) != len(found[0].values):
                raise MatrixError(
                    f"this row has {len(row)} entries, and the first has {len(found[0].values)}", place
                )
        return [Variable.holding(found[0].name, np.array([each.values for each in found]))]
    return [
        Variable.holding(name or (str(number) if len(found) > 1 else ""), np.atleast_2d(values))
        for number, (name, values, _) in enumerate(found, 1)
    ]


def _without_comment(line: Place) -> Place:
    return line._replace(text="" if is_comment(line.text) else re.sub(r"\s[#%].*", "", line.text))


def _has_table_row(lines: list[Place]) -> bool:
    """Whether a line of numbers stands outside all brackets. Those of a table are then in its titles."""
    depth = 0
    for text in (_without_comment(line).text for line in lines):
        words = words_of(text)
        if not depth and not _OPENS.search(text) and 2 * sum(map(is_number, words)) > len(words):
            return True
        depth += sum(map(text.count, "[{")) - sum(map(text.count, "]}"))
    return False


def read(lines: list[Place], shape: Shape) -> Contents | None:
    parser = Parser(lines, shape)
    is_tuple = bool(_TUPLE.fullmatch(parser.text))
    if not is_tuple and (not _ARRAY.search(parser.text) or _has_table_row(lines)):
        return None
    found: list[_Found] = []
    notices: list[Notice] = []
    heading = ""
    while not parser.at_end():
        line = _without_comment(parser.place())
        if (is_tuple or parser.starts_on_line(_ARRAY, len(line.text))) and not _TABLE_LABEL.match(line.text):
            found += _read_statements(parser, heading)
            heading = ""
        elif line.text.strip():
            notices += _other_line(line, found)
            heading = line.text
        parser.next_line()
    return Contents(_variables(found), notices + parser.notices) if found else None
