"""From a mixture of circuits to channels that are as small as they can be."""

from collections import defaultdict
from collections.abc import Sequence

from sparqsim_cli.noise.mixtures import Mixture, independent_parts, is_pauli, qubits_of
from sparqsim_cli.program import Channel, pauli_channel

_LETTERS = "IXZY"  # up to a phase, a product's place here is the XOR of its factors' places


def channels_of(mixture: Mixture) -> list[tuple[Channel, Sequence[int]]]:
    """In order, each with its qubits."""
    found: list[tuple[Channel, Sequence[int]]] = []
    for part in independent_parts(mixture):
        if not (qubits := qubits_of(part)):
            continue
        if is_pauli(part):
            found.append((_pauli_channel(part, qubits), qubits))
        else:
            from sparqsim_cli.noise.operators import general_channels

            found += general_channels(part, qubits)
    return [(channel, qubits) for channel, qubits in found if not channel.is_identity]


def _pauli_channel(mixture: Mixture, qubits: Sequence[int]) -> Channel:
    terms: dict[str, float] = defaultdict(float)
    for circuit, chance in mixture.items():
        product: dict[int, int] = defaultdict(int)
        for instruction in circuit:
            for qubit, letter in zip(instruction.qubits, instruction.letters, strict=True):
                product[qubit] ^= _LETTERS.index(letter)
        terms["".join(_LETTERS[product[qubit]] for qubit in qubits)] += chance
    return pauli_channel(terms)
