"""The runs of one `sparqsim run`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sparqsim_cli.cluster import job_for
from sparqsim_cli.cluster.launcher import Launch
from sparqsim_cli.display.figures import check_figure_path
from sparqsim_cli.display.progress import ProgressBar
from sparqsim_cli.entry.outputs import OutputNames
from sparqsim_cli.entry.request import Request
from sparqsim_cli.errors import Notice, OptionError, SparqSimError
from sparqsim_cli.units import counted

from .common import program_source, warn
from .failures import report
from .printing import Printer


class Runs:
    """Runs each file, on each row of the sweep if there is one."""

    def __init__(self, files: Sequence[str], plot: Path | None, printer: Printer, **options: Any) -> None:
        if files.count("-") > 1:
            raise OptionError("standard input can be read only once")
        self._files, self._printer, self._options = files, printer, options
        self._is_sweep = options["sweep"] is not None
        self._plots = OutputNames({"--plot": plot})
        self._bar = ProgressBar()
        self._named: str | None = None
        """The file that is running, if it is one of several."""

    def _show_progress(self, fraction: float, stored: int) -> None:
        self._bar.show(fraction, counted(stored, "stored amplitude"))

    def _warn(self, notice: Notice) -> None:
        self._bar.clear()
        if self._named and not notice.place:
            notice = Notice(f"{self._named}: {notice.message}")
        warn([notice])

    def _run_file(self, request: Request, file: str) -> None:
        (first_plot,) = self._plots.filled(file, 1 if self._is_sweep else None)
        if first_plot and not (
            request.options.distributed and Launch.read().rank
        ):  # the first rank alone draws
            check_figure_path(first_plot)
        with self._bar:
            for row, result in enumerate(request.results(program_source(file)), 1):
                if result.rank:
                    continue
                self._bar.clear()
                swept = {name: v for name, v in result.inputs.items() if name not in self._options["inputs"]}
                self._printer.show(result, self._named, swept)
                for plot in filter(None, self._plots.filled(file, row if self._is_sweep else None)):
                    result.plot(plot)

    def run_all(self) -> int:
        """Returns the exit status: that of the first file that failed."""
        status = 0
        with job_for(self._options["distributed"]) as job:
            on_progress = self._show_progress if self._bar.enabled else None
            request = Request(job, on_progress=on_progress, on_notice=self._warn, **self._options)
            for names in (request.output_names(), self._plots):
                names.require_distinct_programs(self._files)
            if self._is_sweep:
                self._plots.require_distinct("row", "--sweep")
            for file in self._files:
                self._named = file if len(self._files) > 1 else None
                try:
                    self._run_file(request, file)
                except (SparqSimError, MemoryError) as error:
                    if job:  # the ranks can agree on a failure only by ending
                        raise
                    failure = report(error, self._named)
                    status = status or failure
        return status
