"""Steps for the operations that Qiskit would synthesise slowly, or so that a sparse state spreads."""

from collections.abc import Iterator, Sequence

from sparqsim_cli.program.steps import Step, swap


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
