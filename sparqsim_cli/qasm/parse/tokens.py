"""A cursor over the words, numbers and symbols of a source."""

import re

from sparqsim_cli.program.faults import Fault, quoted

NAME, NUMBER, STRING, SYMBOL, STRAY, END = range(1, 7)

_TOKEN = re.compile(
    r"""\s*(?:
      ([^\W\d]\w*|\$[0-9]+)
    | ((?:[0-9][0-9_]*\.?|\.[0-9])[0-9_]*(?:[eE][-+][0-9])?\w*)
    | ("[^"\n]*"|'[^'\n]*')
    | ([][(){},;:@~]|->|\+\+|&&|\|\||(?:\*\*|<<|>>|/(?!\*)|[-+*%&|^<>=!])=?|\#(?:pragma|dim)\b)
    | (/\*|.)
    | ()
    )""",
    re.VERBOSE,
)
_REMEDIES_FOR_STRAYS = {
    "#": "comments start with `//`",
    "`": "remove the Markdown around the program",
    "\\": "if this was copied from a string in Python or JSON, print the string and save that",
}


class Mismatch(Fault):
    """Text that our reader does not take. In version 3 the `openqasm3` package may."""


class Tokens:
    """`word`, `kind` and `at` describe the token that comes next."""

    __slots__ = ("_base", "_code", "_end", "_previous_end", "at", "kind", "word")

    def __init__(self, code: str, base: int) -> None:
        self._code = code
        self._base = base
        self.word = ""
        self.seek(base)

    def seek(self, at: int) -> None:
        self._end = at - self._base
        self.take()

    def take(self) -> str:
        taken = self.word
        self._previous_end = self._end
        match = _TOKEN.match(self._code, self._end)
        assert match
        self.kind = kind = match.lastindex or END
        self.word = match[kind]
        start, self._end = match.span(kind)
        self.at = self._base + start
        return taken

    @property
    def after_taken(self) -> int:
        return self._base + self._previous_end

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self._code, self.at - self._base)

    def text(self, start: int, end: int) -> str:
        return self._code[start - self._base : end - self._base]

    def take_line(self) -> str:
        start, end = self.at - self._base, self._code.find("\n", self._end)
        line = self._code[start:end] if end >= 0 else self._code[start:]
        self.seek(self.at + len(line))
        return line

    def accept(self, word: str) -> bool:
        if self.word != word:
            return False
        self.take()
        return True

    def expect(self, word: str) -> None:
        if self.word != word:
            raise self.mismatch(f"`{word}`")
        self.take()

    def name(self) -> str:
        if self.kind != NAME or self.word[0] == "$":
            raise self.mismatch("a name")
        return self.take()

    def mismatch(self, wanted: str) -> Mismatch:
        if self.kind == STRAY:
            return Mismatch(*self._stray())
        found = "the end of the file" if self.kind == END else quoted(self.word)
        # A missing semicolon belongs to the line that lacks it.
        ends_line = wanted == "`;`" and "\n" in self.text(self.after_taken, self.at)
        at = self.after_taken if ends_line or self.kind == END else self.at
        return Mismatch(f"expected {wanted}, found {found}", at)

    def _stray(self) -> tuple[str, int, str | None]:
        from unicodedata import name

        if self.word == "/*":
            return "this comment is never closed", self.at, "end it with `*/`"
        if self.word in "\"'":
            return "this quotation mark is never closed", self.at, None
        description = f"U+{ord(self.word):04X} {name(self.word, '')}".rstrip()
        remedy = _REMEDIES_FOR_STRAYS.get(self.word)
        return f"unexpected character {quoted(self.word)} ({description})", self.at, remedy
