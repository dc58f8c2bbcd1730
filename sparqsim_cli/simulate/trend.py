"""Forecasts the cost of a run whose gates keep getting dearer."""

import itertools
import math

from sparqsim_cli.engine import Usage

_SPACING = 4  # how much the cost grows between the points that are kept
_STRETCHES = 3
_LEAST_GROWTH = 1.5  # of the rate, from each stretch to the next
_MOST_EXPONENT = 100


class Trend:
    def __init__(self) -> None:
        self._points = [Usage(0, 0, 0, 0)]

    @property
    def next_look(self) -> float:
        """The projected cost at which it wants to see the run again."""
        return _SPACING * self._points[-1].projected

    def note(self, usage: Usage) -> None:
        if usage.projected < self.next_look:
            return
        if usage.fraction <= self._points[-1].fraction and len(self._points) > 1:
            self._points.pop()
        self._points = [*self._points[-_STRETCHES:], usage]

    def forecast(self) -> float:
        """Supposes that the rate goes on growing exponentially. It is 0 unless the rate has grown throughout
        the latest stretches."""
        stretches = [(a, b) for a, b in itertools.pairwise(self._points) if b.fraction > a.fraction]
        rates = [(b.projected - a.projected) / (b.fraction - a.fraction) for a, b in stretches]
        if len(rates) < 2 or any(b < _LEAST_GROWTH * a for a, b in itertools.pairwise(rates)):
            return 0
        first, last = ((a.fraction + b.fraction) / 2 for a, b in (stretches[0], stretches[-1]))
        growth, now = math.log(rates[-1] / rates[0]) / (last - first), self._points[-1]
        return now.projected + rates[-1] / growth * math.expm1(
            min(_MOST_EXPONENT, growth * (1 - now.fraction))
        )
