"""A run's result, as a caller in Python gets it."""

import os
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparqsim_cli import simulate
from sparqsim_cli.display.summary import headline, summary
from sparqsim_cli.display.terminal import Screen
from sparqsim_cli.errors import Notice, OptionError, SparqSimWarning
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.simulate.arrays import Branches, Outcomes, outcomes_of

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

_OUR_PACKAGES = "sparqsim_cli.api", "sparqsim_cli.entry"  # whose frames can lie between a caller and `warn`


def warn(notice: Notice) -> None:
    """Issues a warning at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") in _OUR_PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(SparqSimWarning(notice), stacklevel=level)


@dataclass(frozen=True, repr=False, eq=False)
class Result(simulate.Result):
    """What `run` returns. The state that it describes is the one just before the final measurements."""

    name: str
    """Of the program's file or circuit."""
    parse_seconds: float
    _run_again: Callable[[str], simulate.Result] | None = field(default=None)
    inputs: dict[str, object] = field(default_factory=dict, kw_only=True)
    """The values that it ran with: those given, and those of its row of a sweep."""

    def count_arrays(self) -> Outcomes:
        """The counts as NumPy arrays."""
        return outcomes_of(self.counts)

    def branch_arrays(self) -> Branches:
        """The non-zero amplitudes. Without `keep="branches"` the program is simulated again."""
        found: Branches = self._read_out("branches")
        return found

    def statevector(self) -> "NDArray[np.complex128]":
        """All 2^qubits amplitudes. Without `keep="statevector"` the program is simulated again."""
        found: NDArray[np.complex128] = self._read_out("statevector")
        return found

    def _read_out(self, form: str) -> Any:
        if form not in self.kept:
            if self._run_again is None:
                raise OptionError(
                    "this result was copied or pickled, and no longer has its program",
                    remedy=f'pass keep="{form}" to `run`',
                )
            with keyword_notes():
                again = self._run_again(form)
            self.kept.update(again.kept)
            for notice in again.notices:
                warn(notice)
        return self.kept[form]

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draws the counts and the stored amplitudes along the circuit. Saves them if given a path."""
        from sparqsim_cli.display.figures import check_figure_path, save_figure, show_in_notebooks
        from sparqsim_cli.display.plot import draw_result

        figure = draw_result(self, Path(self.name).name)
        if path is not None:
            check_figure_path(Path(path))
            save_figure(figure, Path(path))
        show_in_notebooks(figure)
        return figure

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_run_again": None}

    def __repr__(self) -> str:
        return f"<Result of {headline(self)}>"

    def __str__(self) -> str:
        return summary(self, Screen.of(sys.stdout), profile=False, in_full="the result")

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        from sparqsim_cli.display.notebook import result_html

        return result_html(self)
