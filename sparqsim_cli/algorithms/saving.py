"""Writes the solution of a linear system to a file."""

from pathlib import Path

import numpy as np

from sparqsim_cli.algorithms.arrays import Array
from sparqsim_cli.files import check_output_path, replacing, require_ending, write_array

_FORMATS = (".npy", ".csv", ".txt")


def check_solution_path(path: Path) -> None:
    require_ending("--save-solution", path, _FORMATS)
    check_output_path(path, size=1)


def save_solution(x: Array, path: Path) -> None:
    """Text has an entry a line, with all its digits."""
    with replacing(path) as file:
        if path.suffix.lower() == ".npy":
            write_array(file, x)
        else:
            texts = (f"{e.real}{e.imag:+}j" if np.iscomplexobj(x) else str(e) for e in (x + 0).tolist())
            file.write("".join(f"{text}\n" for text in texts).encode())
