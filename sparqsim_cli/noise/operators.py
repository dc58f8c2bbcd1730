"""The Kraus operators of a mixture of circuits. Qubit 0 is the lowest bit of an index."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sparqsim_cli.noise.instructions import Instruction
from sparqsim_cli.noise.mixtures import Circuit, Mixture
from sparqsim_cli.program import Channel, kraus_channel
from sparqsim_cli.program.channels import MAX_KRAUS_QUBITS, TRACE_TOLERANCE
from sparqsim_cli.program.faults import LimitFault
from sparqsim_cli.program.kraus import Square, split, trace_preserving
from sparqsim_cli.program.matrices import PAULIS
from sparqsim_cli.program.steps import Operator, Step, moved

_WIDEST_MULTIPLIED = 2  # qubits on which a circuit of unitaries becomes one matrix
_WIDEST_FACTORED = 4
_ROUNDING = 1e-14


def general_channels(mixture: Mixture, qubits: Sequence[int]) -> list[tuple[Channel, Sequence[int]]]:
    is_unitary = all(len(instruction.operators) <= 1 for circuit in mixture for instruction in circuit)
    if is_unitary and len(qubits) > _WIDEST_MULTIPLIED:
        operators = [
            Operator(chance, chance, tuple(_steps(circuit, qubits))) for circuit, chance in mixture.items()
        ]
        return [(Channel(len(qubits), operators), qubits)]
    if len(qubits) > MAX_KRAUS_QUBITS:
        raise LimitFault(
            f"an error that is no mixture of unitaries may join {MAX_KRAUS_QUBITS} qubits, not {len(qubits)}"
        )
    stack = np.concatenate(
        [math.sqrt(chance) * _kraus(circuit, qubits) for circuit, chance in mixture.items()]
    )
    return _factors(stack, qubits)


def _pieces(instruction: Instruction, qubits: Sequence[int]) -> Iterator[tuple[Square, list[int]]]:
    """Stacks of Kraus operators, each with the positions of its qubits."""
    if instruction.operators:
        positions = [qubits.index(qubit) for qubit in instruction.qubits]
        yield trace_preserving(instruction.operators, TRACE_TOLERANCE), positions
    for qubit, letter in zip(instruction.qubits, instruction.letters, strict=False):
        if letter != "I":
            yield np.array(PAULIS[letter], np.complex128).reshape(1, 2, 2), [qubits.index(qubit)]


def _steps(circuit: Circuit, qubits: Sequence[int]) -> Iterator[Step]:
    for instruction in circuit:
        for unitary, positions in _pieces(instruction, qubits):
            yield from moved(kraus_channel(unitary).operators[0].steps, positions)


def _kraus(circuit: Circuit, qubits: Sequence[int]) -> Square:
    size = 1 << len(qubits)
    stack = np.eye(size, dtype=np.complex128)[None]
    for instruction in circuit:
        for operators, positions in _pieces(instruction, qubits):
            stack = (_widened(operators, positions, size)[:, None] @ stack).reshape(-1, size, size)
            stack = stack[stack.any(axis=(1, 2))]
            stack = _fewest(stack) if len(stack) > size**2 else stack
    return stack


def _widened(operators: Square, positions: Sequence[int], size: int) -> Square:
    index = np.arange(size)
    own = np.sum([(index >> position & 1) << place for place, position in enumerate(positions)], axis=0)
    others = index & ~sum(1 << position for position in positions)
    return np.asarray(operators[:, own[:, None], own] * (others[:, None] == others))


def _factors(stack: Square, qubits: Sequence[int]) -> list[tuple[Channel, Sequence[int]]]:
    """Takes out each qubit whose channel is independent of the rest."""
    size = stack.shape[-1]
    for position, qubit in enumerate(qubits if 1 < len(qubits) <= _WIDEST_FACTORED else ()):
        above, below = size >> position + 1, 1 << position
        # The axes are the operator, then the qubit's row and column, then the others' rows and columns.
        parts = stack.reshape(-1, above, 2, below, above, 2, below).transpose(0, 2, 5, 1, 3, 4, 6)
        parts = parts.reshape(len(stack), 4, -1)
        if chois := split(np.einsum("kab,kcd->acbd", parts, parts.conj()).reshape(16, -1), _ROUNDING):
            own, rest = (_of_choi(choi.reshape(math.isqrt(len(choi)), -1)) for choi in chois)
            return _factors(own, [qubit]) + _factors(rest, [other for other in qubits if other != qubit])
    channel = kraus_channel(stack)
    # Trajectories are cheapest where the likeliest operator is a unitary, which this would seldom keep.
    if len(channel.operators) > size**2 and channel.operators[0].effect:
        channel = kraus_channel(_fewest(stack))
    return [(channel, qubits)]


def _fewest(stack: Square) -> Square:
    vectors = stack.reshape(len(stack), -1)
    return _of_choi(vectors.T @ vectors.conj())


def _of_choi(choi: Square) -> Square:
    """From any multiple of it. Each block is taken alone, so that diagonal operators stay diagonal."""
    size = math.isqrt(len(choi))
    choi = choi * size / choi.trace()
    linked = abs(choi) > _ROUNDING / 100
    blocks = np.arange(len(choi))
    while ((lowest := np.minimum(blocks, np.where(linked, blocks, len(choi)).min(axis=1))) != blocks).any():
        blocks = lowest
    found = []
    for block in np.unique(blocks):
        members = np.flatnonzero(blocks == block)
        values, vectors = np.linalg.eigh(choi[np.ix_(members, members)])
        kept = values > _ROUNDING / 10
        operators = np.zeros((kept.sum(), len(choi)), np.complex128)
        operators[:, members] = (vectors[:, kept] * np.sqrt(values[kept])).T
        found.append(operators)
    return np.concatenate(found).reshape(-1, size, size)
