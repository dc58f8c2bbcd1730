"""Steps for the operations that Qiskit would synthesise slowly, or so that a sparse state spreads."""

from collections.abc import Iterator, Sequence

import numpy as np

from sparqsim_cli.program.steps import Step, apply, swap


def preparation(amplitudes: Sequence[complex]) -> Iterator[Step]:
    """From all qubits 0. Each qubit, from the highest down, is rotated once for each value of those above it
    that has any weight."""
    levels = [np.array(amplitudes, np.complex128)]
    while len(levels[-1]) > 1:
        levels.append(np.hypot(abs(levels[-1][::2]), abs(levels[-1][1::2])))
    qubits = len(levels) - 1
    for qubit in reversed(range(qubits)):
        prefixes = np.flatnonzero(levels[qubit + 1])
        varying = int(np.bitwise_or.reduce(prefixes ^ prefixes[0]))
        controls = [bit for bit in range(varying.bit_length()) if varying >> bit & 1]
        columns = levels[qubit].reshape(-1, 2)[prefixes] / levels[qubit + 1][prefixes, None]
        for prefix, (low, high) in zip(prefixes.tolist(), columns.tolist(), strict=True):
            if low != 1 or high:
                literals = [2 * (qubit + 1 + bit) + (prefix >> bit & 1) for bit in controls]
                yield apply((low, -high.conjugate(), high, low.conjugate()), qubit, *literals)


def permutation(pattern: Sequence[int]) -> Iterator[Step]:
    """Moves qubit `pattern[i]` to position i."""
    placed = set()
    for start in range(len(pattern)):
        position = start
        while position not in placed:
            placed.add(position)
            if (source := int(pattern[position])) != start:
                yield swap(position, source)
            position = source
