"""Writes a run's state to a file."""

from pathlib import Path
from typing import Any

from sparqsim_cli.errors import OptionError
from sparqsim_cli.files import check_output_path, replacing, write_array
from sparqsim_cli.simulate.budget import require_room

_AMPLITUDE_BYTES = 16


def check_saving(path: Path, form: str, qubits: int, is_mixed: bool) -> None:
    """For use before the work. Only a vector's size is known then."""
    if is_mixed:
        raise OptionError(
            "--save-state needs amplitudes, and under noise or --method density"
            " the state is mixed and has none",
            remedy="ask for --probabilities, --observable, --expect or --marginals",
        )
    size = 1
    if form == "statevector":
        size = _AMPLITUDE_BYTES << qubits
        require_room(
            size, f"a state vector of {qubits:,} qubits", "save the non-zero amplitudes alone, as .npz"
        )
    check_output_path(path, size)


def save_state(path: Path, form: str, state: Any) -> None:
    import numpy as np

    with replacing(path) as file:
        if form == "statevector":
            write_array(file, state)
        else:
            np.savez(file, keys=state.keys, amplitudes=state.amplitudes)
