"""What a noisy trial answers: in how many shots each of some parities of its bits is odd."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.bench.measure.trial import Columns

_MOST_PLACES = 48


def of_packed(rows: NDArray[np.uint8], bits: int, repeats: NDArray[np.int64] | int = 1) -> Columns:
    """A row is an outcome, lowest bit first. At places spread evenly along it, the parities are of the bit,
    and of it and the next."""

    def bit(place: int) -> NDArray[np.uint8]:
        return (rows[:, place // 8] >> place % 8 & 1).astype(np.uint8)

    places = range(0, bits, -(-bits // _MOST_PLACES))
    parities = (odd for place in places for odd in (bit(place), bit(place) ^ bit((place + 1) % bits)))
    return {"odd_shots": " ".join(str((odd * repeats).sum()) for odd in parities)}


def of_file(path: Path, bits: int) -> Columns:
    return of_packed(np.fromfile(path, np.uint8).reshape(-1, (bits + 7) // 8), bits)


def of_tally(tally: Mapping[int, int], bits: int) -> Columns:
    packed = b"".join(outcome.to_bytes((bits + 7) // 8, "little") for outcome in tally)
    rows = np.frombuffer(packed, np.uint8).reshape(len(tally), -1)
    return of_packed(rows, bits, np.array(list(tally.values()), np.int64))
