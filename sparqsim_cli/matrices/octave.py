"""The text that Octave's `save` writes: for each variable, `# keyword: value` lines and then its entries."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from sparqsim_cli.errors import MatrixError, Place
from sparqsim_cli.matrices.variables import (
    Array,
    Contents,
    Variable,
    are_whole,
    from_coordinates,
    require_small,
)
from sparqsim_cli.tabular.cells import is_comment

_KEYWORD = re.compile(r"\s*[#%]\s*(name|type|rows|columns|ndims|nnz|size|orient|length)\s*:\s*(.*?)\s*")
_QUALIFIER = r"float|complex|sparse|bool|u?int\d+|diagonal|permutation"
_NUMERIC_TYPE = re.compile(rf"(?:(?:{_QUALIFIER}) )*(?:matrix|scalar)|bool|(?:double_)?range")
_WORD = re.compile(r"\([^)]*\)|\S+")
_DIGITS = re.compile(r"[0-9]{1,18}")
_RANGE_SLACK = 1e-12  # a limit such as 0.3 may be just short of the last entry


@dataclass
class _Section:
    start: Place
    keywords: dict[str, str] = field(default_factory=dict)
    body: list[Place] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.keywords.get("name", "")

    @property
    def type(self) -> str:
        return self.keywords.get("type", "").removeprefix("global ")

    def is_unmistakable(self) -> bool:
        """A person's own comments may give a name, and say that the type is matrix."""
        sized = bool(self.keywords.keys() - {"name", "type"})
        return bool(_NUMERIC_TYPE.fullmatch(self.type)) and (sized or self.type != "matrix")

    def invalid(self, problem: str, place: Place | None = None) -> MatrixError:
        return MatrixError(f"this is not a valid `{self.type}` of Octave's: {problem}", place or self.start)

    def count(self, keyword: str) -> int:
        if not _DIGITS.fullmatch(self.keywords.get(keyword, "")):
            raise self.invalid(f"it needs a line `# {keyword}:` with a whole number")
        return int(self.keywords[keyword])

    def numbers(self, lines: list[Place], expected: int) -> Array:
        values = []
        for line in lines:
            for word in _WORD.finditer(line.text):
                try:
                    parts = word[0].strip("()").split(",") if "(" in word[0] else [word[0]]
                    values.append(complex(*map(float, parts)))
                except (ValueError, TypeError):
                    place = line._replace(column=word.start() + 1)
                    raise self.invalid(f"`{word[0]}` is not a number", place) from None
        if len(values) != expected:
            raise self.invalid(f"it has {len(values):,} numbers, and its header calls for {expected:,}")
        return np.array(values, complex)

    def whole(self, values: Array) -> Array:
        if not are_whole(values):
            raise self.invalid("a size or an index is not a whole number")
        return np.asarray(values.real.astype(np.int64))

    def sides(self) -> tuple[int, ...]:
        if "ndims" in self.keywords:
            return tuple(self.whole(self.numbers(self.body[:1], self.count("ndims"))).tolist())
        if "size" in self.keywords:
            return (self.count("size"),) * 2
        if self.type.endswith("range"):
            base, limit, increment = self.numbers(self.body, 3).real.tolist()
            if not increment or not math.isfinite(steps := (limit - base) / increment * (1 + _RANGE_SLACK)):
                raise self.invalid("it has no end")
            return 1, max(0, math.floor(steps) + 1)
        return (
            (self.count("rows"), self.count("columns")) if self.type.endswith(("matrix", "cell")) else (1, 1)
        )

    def load(self) -> Array:
        file, sides = self.start.file, self.sides()
        require_small(file, math.prod(max(1, side) for side in sides))
        if "sparse" in self.type:
            triples = self.numbers(self.body, 3 * self.count("nnz")).reshape(-1, 3).T
            return from_coordinates(file, sides, self.whole(triples[:2]) - 1, triples[2])
        if "diagonal" in self.type:
            return from_coordinates(file, sides, [range(min(sides))] * 2, self.numbers(self.body, min(sides)))
        if "permutation" in self.type:
            rows = self.whole(self.numbers(self.body, sides[0])) - 1
            by_columns = from_coordinates(file, sides, [rows, np.arange(len(rows))], np.ones(len(rows)))
            return by_columns.T if self.keywords.get("orient") == "r" else by_columns
        if self.type.endswith("range"):
            base, _, increment = self.numbers(self.body, 3)
            return np.asarray(base + increment * np.arange(sides[1]).reshape(sides))
        if "ndims" in self.keywords:
            return self.numbers(self.body[1:], math.prod(sides)).reshape(sides, order="F")
        return self.numbers(self.body, math.prod(sides)).reshape(sides)

    def member_count(self) -> int:
        """The sections that follow and belong to it."""
        if self.type == "cell":
            return math.prod(self.sides())
        return self.count("length") if "length" in self.keywords and "string" not in self.type else 0


def _sections(lines: list[Place]) -> list[_Section]:
    sections: list[_Section] = []
    for line in lines:
        keyword = _KEYWORD.fullmatch(line.text)
        if not keyword and (not line.text.strip() or is_comment(line.text)):
            continue
        starts = keyword and keyword[1] in ("name", "type")
        if not sections or (starts and (sections[-1].type or sections[-1].body)):
            sections.append(_Section(line))
        if keyword:
            sections[-1].keywords[keyword[1]] = keyword[2]
        else:
            sections[-1].body.append(line)
    return sections


def _variables(section: _Section, following: Iterator[_Section], prefix: str = "") -> list[Variable]:
    """A structure gives its fields, with names such as `Problem.A`."""
    name = prefix + section.name
    if _NUMERIC_TYPE.fullmatch(section.type):
        return [Variable(name, section.sides(), section.load)]
    members = zip(range(section.member_count()), following, strict=False)
    fields = [each for _, member in members for each in _variables(member, following, f"{name}.")]
    if section.type == "scalar struct":
        return fields
    return [
        Variable.unusable(
            name, f"`{name}` in {section.start.file} is Octave's `{section.type}`, not a matrix"
        )
    ]


def read(lines: list[Place]) -> Contents | None:
    if not any(_KEYWORD.fullmatch(line.text) for line in lines):
        return None
    sections = _sections(lines)
    created = "Created by Octave" in lines[0].text
    if not any(section.type and (created or section.is_unmistakable()) for section in sections):
        return None
    if sections[0].body and not sections[0].type:
        raise MatrixError("this line is in Octave's text, but belongs to no variable", sections[0].start)
    remaining = iter(sections)
    try:
        return Contents([each for section in remaining for each in _variables(section, remaining)])
    except RecursionError:
        raise MatrixError(f"the structures in {lines[0].file} are nested too deeply") from None
