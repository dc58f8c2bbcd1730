"""What a suite provides. Measuring, saving, resuming and the output formats are the same for all."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import Request, choose
from sparqsim_cli.bench.results.line import Key, Line
from sparqsim_cli.bench.simulators import Simulator
from sparqsim_cli.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COMMON_OPTIONS = ("threads", "simulators", "only", "trials", "timeout", "max_memory")


@dataclass(frozen=True)
class Cell:
    """One job, to be timed several times."""

    columns: Columns
    """What is known before it runs, which includes its key."""
    job: Job
    absence: str | None = None
    """How to install the simulator, if it is missing."""
    shares_process: bool = False
    """Whether one process runs all its trials, because starting one costs far more than the job."""
    harder_than: Key | None = None
    """This cell is not tried if that one passed a limit."""


@dataclass(frozen=True)
class Row:
    """Cells that are compared with each other, so their trials take turns."""

    cells: Sequence[Cell]
    conditions: dict[str, str] = field(default_factory=dict)
    """What identifies the row's input."""


class Suite(ABC):
    line: ClassVar[type[Line]]
    simulators: ClassVar[Mapping[str, Simulator]]
    default_simulators: ClassVar[Sequence[str]] = ()
    """All of them, if empty."""
    default_trials: ClassVar[int] = 10
    options: ClassVar[Sequence[str]] = ()
    """The fields of `Request` that it takes besides the common ones."""
    row_order: ClassVar[Sequence[str]] = ()
    """Values of the key's first column, as the tables list them. Others follow as they were measured."""

    def __init__(self, name: str, request: Request, scratch: Path) -> None:
        for option in fields(request):
            if getattr(request, option.name) and option.name not in (*_COMMON_OPTIONS, *self.options):
                what = "files" if option.name == "sources" else f"--{option.name.replace('_', '-')}"
                raise OptionError(f"the suite `{name}` takes no {what}")
        self.name, self.request, self.scratch = name, request, scratch
        self.trials = request.trials or self.default_trials
        self.chosen = choose("--simulators", request.simulators or self.default_simulators, self.simulators)

    def key(self, cell: Cell) -> Key:
        return tuple(cell.columns[column] for column in self.line.KEY)

    def conditions(self) -> dict[str, str]:
        """What results must share to be in one folder, besides the machine and the rows' inputs."""
        return {
            package: version
            for name in self.chosen
            for package, version in self.simulators[name].versions().items()
        }

    @abstractmethod
    def rows(self) -> list[Row]: ...

    def job(self, cell: Cell, earlier: Sequence[Line]) -> Job:
        """The job for a cell's next trial, given its row's trials so far."""
        return cell.job

    def job_variants(self, cell: Cell, earlier: Sequence[Line]) -> list[Job]:
        """Ways to do that job. The fastest of them counts as the trial."""
        return [self.job(cell, earlier)]

    def verify(self, row: Row, lines: Sequence[Line], run: Callable[[Job], Columns]) -> Iterable[Line]:
        """Once a row is measured: those of its lines that change when their answers are checked."""
        return ()

    def frame(self, lines: Sequence[Line]) -> pd.DataFrame:
        """The trials in the order of the tables, whatever the order of the parts."""
        places = {name: place for place, name in enumerate(self.row_order)}
        ordered = sorted(lines, key=lambda line: places.get(str(line.key[0]), len(places)))
        trials = pd.DataFrame(
            [line.model_dump() for line in ordered], columns=self.line.columns(), dtype=object
        )
        return trials.astype(dict.fromkeys(("seconds", "peak_rss_bytes", "rss_before_bytes"), float))

    @abstractmethod
    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        """`trials` is all that the folder holds, which may be more than this request covers."""

    @abstractmethod
    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure": ...
