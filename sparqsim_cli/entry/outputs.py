"""The names of the files that runs write. `{file}` and `{row}` in them give each run its own."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sparqsim_cli.errors import OptionError


def _stem(program: str) -> str:
    return "stdin" if program in ("-", "<stdin>") else Path(program.removesuffix(".gz")).stem


class OutputNames:
    def __init__(self, by_flag: Mapping[str, Path | None]) -> None:
        self.by_flag = dict(by_flag)

    def require_distinct(self, field: str, cause: str) -> None:
        for flag, path in self.by_flag.items():
            if path and f"{{{field}}}" not in str(path):
                raise OptionError(
                    f"with {cause}, every run would write {flag} to the same file",
                    remedy=f"put {{{field}}} in its name, as in {path.stem}-{{{field}}}{path.suffix}",
                )

    def require_distinct_programs(self, programs: Sequence[str]) -> None:
        if len(programs) < 2 or not any(self.by_flag.values()):
            return
        self.require_distinct("file", "several programs")
        first: dict[str, str] = {}
        for program in programs:
            if (stem := _stem(program)) in first:
                raise OptionError(
                    f"{{file}} is `{stem}` for both {first[stem]} and {program}",
                    remedy="run them one at a time",
                )
            first[stem] = program

    def filled(self, program: str, row: int | None) -> list[Path | None]:
        """In the order of the flags. Rows count from 1."""

        def fill(path: Path) -> Path:
            name = str(path) if row is None else str(path).replace("{row}", str(row))
            return Path(name.replace("{file}", _stem(program)))

        return [path and fill(path) for path in self.by_flag.values()]
