"""Compares counts with the distribution that they should come from."""

from scipy.stats import binom

_FALSE_ALARM = 1e-9


def assert_frequency(count, shots, probability):
    """An exact binomial test, so it also holds for outcomes that are certain, impossible or rare."""
    probability = min(1, max(0, probability))
    tail = min(binom.cdf(count, shots, probability), binom.sf(count - 1, shots, probability))
    assert tail > _FALSE_ALARM, f"{count:,} of {shots:,} shots, at a probability of {probability}"


def assert_drawn_from(counts, probabilities):
    shots = sum(counts.values())
    assert shots
    for outcome in counts.keys() | probabilities.keys():
        assert_frequency(counts.get(outcome, 0), shots, probabilities.get(outcome, 0))
