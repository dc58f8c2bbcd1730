"""Checking and scaling the vectors and matrices that users pass."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparqsim_cli.errors import MatrixError

Array = NDArray[Any]
"""Of real or complex doubles."""


def numbers(what: str, given: ArrayLike) -> Array:
    """Real unless an entry has an imaginary part."""
    try:
        array = np.array(given, complex)
    except (TypeError, ValueError, OverflowError):
        raise MatrixError(f"{what} is not an array of numbers") from None
    if not array.size:
        raise MatrixError(f"{what} is empty")
    if not np.isfinite(array).all():
        place = ", ".join(str(index + 1) for index in np.argwhere(~np.isfinite(np.atleast_1d(array)))[0])
        raise MatrixError(f"entry ({place}) of {what}, counting from 1, is missing or not finite")
    return array if array.imag.any() else array.real


def normalised(what: str, array: Array) -> Array:
    parts = np.array([array.real, array.imag])
    if not parts.any():
        raise MatrixError(f"{what} is zero, and so cannot be normalised")
    # An exact scaling first keeps the squares from overflowing or vanishing.
    parts = np.ldexp(parts, -np.frexp(abs(parts).max())[1])
    real, imaginary = parts / np.linalg.norm(parts)
    return np.asarray(real + 1j * imaginary if np.iscomplexobj(array) else real)


def shape_text(array: Array) -> str:
    return " x ".join(map(str, array.shape)) or "a single number"
