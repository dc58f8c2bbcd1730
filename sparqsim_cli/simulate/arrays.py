"""Counts and whole states as NumPy arrays. NumPy is slow to import, so nothing loads it until it is used."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from sparqsim_cli.engine import Simulation, words_for
from sparqsim_cli.simulate.budget import require_room

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_AMPLITUDE_BYTES = 16


class Branches(NamedTuple):
    """A state's non-zero amplitudes, in rising order of their keys."""

    keys: "NDArray[np.uint64]"
    """A row for each branch. Qubit i is bit i % 64 of column i // 64."""
    amplitudes: "NDArray[np.complex128]"


class Outcomes(NamedTuple):
    """Counts, in rising order of their keys."""

    keys: "NDArray[np.uint64]"
    """A row for each outcome. Bit i from the right of its string is bit i % 64 of column i // 64."""
    shots: "NDArray[np.int64]"


def outcomes_of(counts: Mapping[str, int]) -> Outcomes:
    import numpy as np

    strings = [key.replace(" ", "") for key in counts]
    words = words_for(len(strings[0]) if strings else 0)
    data = bytearray().join(int(bits or "0", 2).to_bytes(8 * words, "little") for bits in strings)
    return Outcomes(np.frombuffer(data, "<u8").reshape(-1, words), np.array(list(counts.values()), np.int64))


def require_room_for_vector(qubits: int) -> None:
    require_room(
        _AMPLITUDE_BYTES << qubits,
        f"a state vector of {qubits:,} qubits",
        "take the non-zero amplitudes alone, with `branch_arrays`",
    )


def read_vector(simulation: Simulation, qubits: int) -> "NDArray[np.complex128]":
    import numpy as np

    require_room_for_vector(qubits)
    vector = np.zeros(1 << qubits, np.complex128)
    simulation.read_vector(vector.data)
    return vector


def read_branches(
    simulation: Simulation, qubits: int, count: int, remedy: str = "ask for the heaviest with --top"
) -> Branches:
    import numpy as np

    words = words_for(qubits)
    require_room(
        count * (2 * (8 * words + _AMPLITUDE_BYTES) + 8),  # sorting makes a copy
        "listing all the branches",
        remedy,
    )
    keys, amplitudes = np.empty((count, words), np.uint64), np.empty(count, np.complex128)
    simulation.read_branches(keys.data, amplitudes.data)
    order = np.argsort(keys[:, 0]) if words == 1 else np.lexsort(keys.T)
    return Branches(keys[order], amplitudes[order])
