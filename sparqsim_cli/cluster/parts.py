"""Cuts a noisy run's shots into parts. The cut never depends on the ranks, so neither does the output."""

import hashlib
import struct
from typing import NamedTuple

_MOST_PARTS = 64
_SHOTS_FOR_TWO_PARTS = 64


class Part(NamedTuple):
    number: int
    shots: int
    seed: int


def _seed_of(number: int, seed: int) -> int:
    """Hashed, since runs with neighbouring seeds would otherwise have parts in common."""
    return int.from_bytes(hashlib.sha256(struct.pack("<2Q", seed, number)).digest()[:8])


def cut_shots(shots: int, seed: int) -> list[Part]:
    """Four times the shots make twice the parts. Each part is planned anew, and shots share a trajectory only
    within one, so the parts must grow too."""
    count = 1
    while count < _MOST_PARTS and shots >= _SHOTS_FOR_TWO_PARTS * count**2:
        count *= 2
    size, spare = divmod(shots, count)
    return [Part(number, size + (number < spare), _seed_of(number, seed)) for number in range(count)]
