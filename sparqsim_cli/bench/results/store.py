"""A suite's results in a folder. Each trial is on disk as soon as it is added."""

import contextlib
import fcntl
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from sparqsim_cli.bench.results.csv_file import csv_text, read_lines
from sparqsim_cli.bench.results.files import append_whole, read_text, replace_files
from sparqsim_cli.bench.results.line import Key, Line
from sparqsim_cli.bench.results.record import FORMAT, Part, Record, read_record
from sparqsim_cli.errors import OptionError


@contextlib.contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Makes the folder, and keeps other runs out of it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise OptionError(f"cannot use `{folder}` as a folder: {error.strerror}") from None
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OptionError(f"another benchmark is writing to `{folder}`") from None
        yield
    finally:
        os.close(descriptor)


class Store:
    def __init__(self, folder: Path, suite: str, kind: type[Line]) -> None:
        """Starts empty, and touches no file until it is asked to."""
        self.folder, self.kind = folder, kind
        self.record = Record(format=FORMAT, suite=suite, conditions={}, parts={})
        self._cells: dict[Key, list[Line]] = {}

    def path(self, ending: str) -> Path:
        return self.folder / f"{self.record.suite}{ending}"

    def exists(self) -> bool:
        """A lone CSV of no trials does not count: a run that stopped at its very start may have left it."""
        if any(self.path(ending).exists() for ending in (".json", ".md", ".tex", ".png")):
            return True
        return self.path(".csv").exists() and read_text(self.path(".csv")) != csv_text(self.kind, [])

    def load(self) -> None:
        self.record = read_record(self.path(".json"), self.record.suite)
        for line in read_lines(self.kind, self.path(".csv")):
            if line.part not in self.record.parts:
                raise OptionError(
                    f"{self.path('.csv')} has part {line.part}, which {self.path('.json')} lacks"
                )
            self._cells.setdefault(line.key, []).append(line)

    def lines(self) -> list[Line]:
        return [line for cell in self._cells.values() for line in cell]

    def cell(self, key: Key) -> list[Line]:
        return self._cells.get(key, [])

    def add_part(self, part: Part, conditions: dict[str, str]) -> int:
        number = max(self.record.parts, default=0) + 1
        self.record.parts[number] = part
        self.record.conditions |= conditions
        record = f"{self.record.model_dump_json(indent=2)}\n".encode()
        # The lines go first, so that discarded ones can never stand under the new record.
        replace_files({self.path(".csv"): self._csv(), self.path(".json"): record})
        return number

    def add(self, line: Line) -> None:
        append_whole(self.path(".csv"), csv_text(self.kind, [line], header=False).encode())
        self._cells.setdefault(line.key, []).append(line)

    def revise(self, changed: Iterable[Line]) -> None:
        """Each line takes the place of the same trial of its cell."""
        for new in changed:
            self._cells[new.key] = [new if old.trial == new.trial else old for old in self._cells[new.key]]
        replace_files({self.path(".csv"): self._csv()})

    def forget(self, unwanted: Callable[[Line], bool]) -> None:
        """The file keeps these lines until a part is added."""
        for key, lines in self._cells.items():
            self._cells[key] = [line for line in lines if not unwanted(line)]

    def _csv(self) -> bytes:
        return csv_text(self.kind, self.lines()).encode()
