"""A run's counts or else its queries, and the size of its state along the circuit."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sparqsim_cli.display.figures import new_figure
from sparqsim_cli.display.summary import likeliest_outcomes, most_frequent
from sparqsim_cli.display.terminal import shorten
from sparqsim_cli.simulate import Result
from sparqsim_cli.text import printable
from sparqsim_cli.units import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BARS_SHOWN = 24
_LABEL_WIDTH = 41


def _draw_bars(axes: "Axes", bars: Sequence[tuple[str, float]]) -> None:
    places, labels = range(len(bars)), [shorten(printable(label), _LABEL_WIDTH) for label, _ in bars]
    axes.barh(places, [value for _, value in bars])
    axes.set_yticks(places, labels, family="monospace", size=8, parse_math=False)
    axes.invert_yaxis()


def _draw_counts(axes: "Axes", result: Result) -> None:
    shown = sorted(most_frequent(result.counts, _BARS_SHOWN))
    _draw_bars(axes, shown)
    axes.locator_params("x", integer=True)
    axes.set_xlabel("shots")
    everything = counted(len(result.counts), "outcome")
    axes.set_title(
        everything if len(shown) == len(result.counts) else f"The {len(shown)} most frequent of {everything}"
    )


def _draw_probabilities(axes: "Axes", result: Result) -> None:
    shown, outcomes = sorted(likeliest_outcomes(result, _BARS_SHOWN)), len(result.probabilities or ())
    _draw_bars(axes, shown)
    axes.set_xlabel("probability")
    everything = counted(outcomes, "outcome")
    axes.set_title(everything if len(shown) == outcomes else f"The {len(shown)} likeliest of {everything}")


def _draw_observables(axes: "Axes", result: Result) -> None:
    values = list((result.observables or {}).items())
    _draw_bars(axes, values[:_BARS_SHOWN])
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_xlabel("expectation")
    everything = counted(len(values), "observable")
    axes.set_title(everything if len(values) <= _BARS_SHOWN else f"The first {_BARS_SHOWN} of {everything}")


def _draw_branches(axes: "Axes", result: Result) -> None:
    branches = dict(result.top or ()) | (result.amplitudes or {})
    shown = [(bits, abs(value) ** 2) for bits, value in branches.items()][:_BARS_SHOWN]
    _draw_bars(axes, shown)
    axes.set_xlabel("probability")
    everything = counted(len(branches), "basis state")
    axes.set_title(everything if len(shown) == len(branches) else f"The first {len(shown)} of {everything}")


def _draw_marginals(axes: "Axes", result: Result) -> None:
    marginals = result.marginals or []
    axes.plot(marginals, ".")
    axes.locator_params("x", integer=True, min_n_ticks=1)
    axes.set(xlabel="qubit", ylabel="probability of 1", ylim=(-0.03, 1.03), title="Marginals")
    axes.grid(alpha=0.3)


def _draw_expectations(axes: "Axes", result: Result) -> None:
    values = result.expectations or {}
    if len(values) <= _BARS_SHOWN:
        _draw_bars(axes, list(values.items()))
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set(xlabel="expectation", xlim=(-1.05, 1.05))
    else:
        axes.plot(list(values.values()), ".")
        axes.locator_params("x", integer=True)
        axes.set(xlabel="product, in the order asked", ylabel="expectation", ylim=(-1.05, 1.05))
        axes.grid(alpha=0.3)
    axes.set_title(counted(len(values), "Pauli product"))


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


def _panels(result: Result) -> list[Callable[["Axes", Result], None]]:
    queries = {
        _draw_probabilities: result.probabilities,
        _draw_branches: result.top or result.amplitudes,
        _draw_marginals: result.marginals,
        _draw_expectations: result.expectations,
        _draw_observables: result.observables,
    }
    panels = [_draw_counts] if result.counts else [draw for draw, answer in queries.items() if answer]
    return [*panels, _draw_size] if result.trace else [*panels]


def draw_result(result: Result, name: str) -> "Figure":
    panels = _panels(result)
    figure = new_figure(max(7, 5.5 * len(panels)), 4.8)
    shots = f", {counted(result.shots, 'shot')}" if result.shots else ""
    figure.suptitle(f"{printable(name)}: {counted(result.qubits, 'qubit')}{shots}", parse_math=False)
    for number, draw in enumerate(panels, 1):
        draw(figure.add_subplot(1, len(panels), number), result)
    return figure
