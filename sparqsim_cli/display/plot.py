"""A run's counts, and the size of its state along the circuit."""

from typing import TYPE_CHECKING

from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.display.summary import most_frequent
from sparqsim_cli.display.terminal import shorten
from sparqsim_cli.simulate import Result
from sparqsim_cli.text import printable
from sparqsim_cli.units import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_OUTCOMES_SHOWN = 24
_LABEL_WIDTH = 41


def _draw_counts(axes: "Axes", result: Result) -> None:
    shown = sorted(most_frequent(result.counts, _OUTCOMES_SHOWN))
    places = range(len(shown))
    axes.barh(places, [count for _, count in shown])
    axes.set_yticks(places, [shorten(key, _LABEL_WIDTH) for key, _ in shown], family="monospace", size=8)
    axes.invert_yaxis()
    axes.locator_params("x", integer=True)
    axes.set_xlabel("shots")
    everything = counted(len(result.counts), "outcome")
    axes.set_title(
        everything if len(shown) == len(result.counts) else f"The {len(shown)} most frequent of {everything}"
    )


def _draw_size(axes: "Axes", result: Result) -> None:
    steps, sizes = zip(*result.trace, strict=True)
    axes.plot(steps, sizes, marker=".", markersize=4)
    axes.set_yscale("log", base=2)
    axes.set_ylim(0.7, 1.5 * max(2, *sizes))
    axes.locator_params("x", integer=True)
    axes.set_xlabel("gates applied, after fusion and reordering")
    axes.set_ylabel("stored amplitudes")
    axes.set_title("Size of the state")
    axes.grid(alpha=0.3)


def draw_result(result: Result, name: str) -> "Figure":
    figure = new_figure(11, 4.8)
    title = f"{printable(name)}: {counted(result.qubits, 'qubit')}, {counted(result.shots, 'shot')}"
    figure.suptitle(title, parse_math=False)
    _draw_counts(figure.add_subplot(1, 2, 1), result)
    _draw_size(figure.add_subplot(1, 2, 2), result)
    return figure
