"""The random linear systems that the walk is measured on."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.errors import OptionError

FORMS = ("definite", "general")

_PAPER_SIZES = (4, 8, 16)
_LARGEST_SIZE = 4096


def matrix_sizes(wanted: Sequence[int]) -> list[int]:
    for size in wanted:
        if not 2 <= size <= _LARGEST_SIZE:
            raise OptionError(f"--sizes has {size:,}, but a matrix must have 2 to {_LARGEST_SIZE:,} rows")
    return sorted(wanted or _PAPER_SIZES)


def random_matrix(form: str, size: int, kappa: int, number: int) -> NDArray[np.float64]:
    """Singular values 1, 1 / kappa and uniform draws between them, in uniformly random orthogonal bases."""
    draw = np.random.default_rng([FORMS.index(form), size, kappa, number])

    def basis() -> NDArray[np.float64]:
        q, r = np.linalg.qr(draw.normal(size=(size, size)))
        return np.asarray(q * np.sign(np.diag(r)))

    values, left = np.array([1, 1 / kappa, *draw.uniform(1 / kappa, 1, size - 2)]), basis()
    return np.asarray(left * values @ (left if form == "definite" else basis()).T)
