"""The Dolph-Chebyshev filter. It keeps the walk's eigenvalues at 1 and -1, and damps the rest."""

import math

import numpy as np

from sparqsim_cli.algorithms.arrays import Array


def filter_order(kappa: float, epsilon: float) -> int:
    """L, the even degree of the Chebyshev polynomial."""
    # The divisor is acosh(1 / cos(gap)), in a form that stays accurate when the gap is small.
    return 2 * math.ceil(math.acosh(1 / epsilon) / math.atanh(1 / (math.sqrt(2) * kappa)) / 2)


def filter_weights(order: int, epsilon: float) -> Array:
    """w[j] for j from -L/2 to L/2, where epsilon T_L(beta cos(phi)) is the sum of w[j] exp(2 i j phi)."""
    phi = np.pi * np.fft.fftfreq(order + 1)
    # beta cos(phi) - 1. Subtracting would lose the digits that matter, since the gap is where this is near 0.
    excess = 2 * math.sinh(math.acosh(1 / epsilon) / order / 2) ** 2 * np.cos(phi) - 2 * np.sin(phi / 2) ** 2
    root, peak = np.sqrt(abs(excess) / 2), excess > 0
    values = np.empty(order + 1)
    values[peak] = np.cosh(2 * order * np.arcsinh(root[peak]))
    values[~peak] = np.cos(2 * order * np.arcsin(root[~peak]))
    return np.fft.fftshift(np.fft.fft(epsilon * values).real) / (order + 1)
