"""The forecast for a run whose gates keep getting dearer."""

import math

import pytest

from sparqsim_cli.engine import Usage
from sparqsim_cli.simulate.trend import Trend


def forecast_at(fraction, cost_until):
    trend = Trend()
    for step in range(1, round(1000 * fraction)):
        cost = cost_until(step / 1000)
        trend.note(Usage(cost, cost, step / 1000, 0))
    return trend.forecast()


def test_exponential_growth_is_carried_on():
    assert math.log(forecast_at(0.2, lambda done: math.exp(60 * done))) == pytest.approx(60, rel=0.05)


def test_a_steady_rate_has_no_trend():
    assert forecast_at(0.5, lambda done: 1e9 * done) == 0


def test_growth_that_has_ended_has_no_trend():
    assert forecast_at(0.5, lambda done: math.exp(60 * min(done, 0.2)) * (1 + 60 * max(0, done - 0.2))) == 0
