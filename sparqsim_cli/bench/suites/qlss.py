"""`qlss`: the error of the solver's walk against 1/T, averaged over random systems."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd
from pydantic import create_model

from sparqsim_cli.bench.adapters.ours_walk import ERROR_COLUMNS
from sparqsim_cli.bench.measure.process import Job
from sparqsim_cli.bench.report.cells import figure_text
from sparqsim_cli.bench.report.table import Table
from sparqsim_cli.bench.request import choose
from sparqsim_cli.bench.results.line import Line, Name, Positive
from sparqsim_cli.bench.simulators import Simulator
from sparqsim_cli.bench.suites.suite import Cell, Row, Suite
from sparqsim_cli.bench.systems import FORMS, matrix_sizes
from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.simulate.machine import default_threads

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAPER_KAPPAS = (10, 30, 50)
_SETTING = ["form", "size", "kappa"]
_TITLES = {"definite": "Positive definite", "general": "Non-Hermitian"}
_FIT_BELOW = 0.1  # the error is proportional to 1/T only once it is small
_INVERSE_LENGTHS = np.array([1 / steps for steps in ERROR_COLUMNS])


class _SystemLine(Line):
    """A trial is one random system. `branches` is its peak, and `seconds` covers all the lengths."""

    LEADING = (*_SETTING, "trial", "kappa_frobenius", *ERROR_COLUMNS.values())
    KEY = (*_SETTING, *Line.KEY)

    form: Name
    size: Positive
    kappa: Positive
    kappa_frobenius: float | None = None


_ERROR_FIELDS: dict[str, Any] = dict.fromkeys(ERROR_COLUMNS.values(), (float | None, None))


def _curves(trials: pd.DataFrame) -> list[tuple[Any, pd.DataFrame]]:
    """For each setting, a row of errors for each system. More thread counts add no new systems."""
    systems = trials[trials["status"] == "ok"].drop_duplicates([*_SETTING, "trial"])
    return [
        (key, group[list(ERROR_COLUMNS.values())].astype(float)) for key, group in systems.groupby(_SETTING)
    ]


def fitted_slope(errors: pd.DataFrame) -> float:
    means = errors.mean().to_numpy()
    late = means < _FIT_BELOW
    late[-2:] = True
    return float(np.polyfit(np.log(_INVERSE_LENGTHS[late]), np.log(means[late]), 1)[0])


class QlssSuite(Suite):
    line = create_model("SystemLine", __base__=_SystemLine, **_ERROR_FIELDS)
    simulators: ClassVar = {"sparqsim": Simulator("ours_walk:walk_errors")}
    default_trials = 50
    options = ("sizes",)

    def _cell(self, setting: dict[str, Any], threads: int) -> Cell:
        job = Job(self.simulators["sparqsim"].entry, setting | {"systems": self.trials}, threads)
        return Cell(setting | {"simulator": "sparqsim", "threads": threads}, job, shares_process=True)

    def rows(self) -> list[Row]:
        return [
            Row([self._cell({"form": form, "size": size, "kappa": kappa}, threads)])
            for threads in self.request.threads or [default_threads()]
            for size in matrix_sizes(self.request.sizes)
            for form in choose("--only", self.request.only, FORMS)
            for kappa in _PAPER_KAPPAS
        ]

    def tables(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> list[Table]:
        shown = {steps: column for steps, column in ERROR_COLUMNS.items() if math.log10(steps).is_integer()}
        columns = [("", name) for name in ("Form", "N", "kappa", "systems", "slope")]
        columns += [("mean error", f"T={steps}") for steps in shown]
        rows = [
            [
                *map(str, (*setting, len(errors))),
                f"{fitted_slope(errors):.2f}",
                *(figure_text(errors[column].mean()) for column in shown.values()),
            ]
            for setting, errors in _curves(trials)
        ]
        notes = [
            "The slope is of log mean error against log 1/T, for the two longest walks"
            f" and all whose error is below {_FIT_BELOW}."
        ]
        for line in trials[trials["status"] != "ok"].itertuples():
            setting = f"{line.form}, N = {line.size}, kappa = {line.kappa}"
            notes.append(f"{setting} stopped at system {line.trial}: {line.status} {line.detail}".rstrip())
        return [Table("Error of the walk", columns, rows, notes)]

    def figure(self, trials: pd.DataFrame, conditions: Mapping[str, str]) -> "Figure":
        forms, sizes = sorted(set(trials["form"])), sorted(set(trials["size"]))
        figure = new_figure(1 + 3.8 * len(sizes), 0.6 + 3.4 * len(forms))
        figure.suptitle("Error of the walk: mean and range", size=12)
        grid = figure.subplots(len(forms), len(sizes), squeeze=False, sharex=True, sharey=True)
        for (form, size, kappa), errors in _curves(trials):
            axes = grid[forms.index(form), sizes.index(size)]
            label = f"κ = {kappa}: slope {fitted_slope(errors):.2f}"
            (curve,) = axes.loglog(_INVERSE_LENGTHS, errors.mean(), marker="o", markersize=4, label=label)
            axes.fill_between(
                _INVERSE_LENGTHS, errors.min(), errors.max(), color=curve.get_color(), alpha=0.15, linewidth=0
            )
            axes.set_title(f"{_TITLES.get(form, form)}, N = {size}", size=10, parse_math=False)
            axes.legend(fontsize=9, loc="lower right")
        for axes in grid.flat:
            axes.set(xlabel="1 / T", ylabel="error")
            axes.label_outer()
            axes.grid(alpha=0.3)
        return figure
