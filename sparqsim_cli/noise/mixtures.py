"""An error as Aer has it, a mixture of circuits, and its parts that are independent of each other."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from sparqsim_cli.noise.instructions import Instruction

Circuit = tuple[Instruction, ...]
Mixture = dict[Circuit, float]
"""Each circuit's probability."""
Cut = Callable[[Circuit], tuple[Circuit, Circuit]]

_ROUNDING = 1e-14
_MOST_CUTS = 8  # that are tried by position


def independent_parts(mixture: Mixture) -> list[Mixture]:
    """To be applied in order. Aer multiplies out `compose` and `tensor`, and this undoes that."""
    if _is_worth_splitting(mixture):
        for cut in _cuts(mixture):
            if halves := _split(mixture, cut):
                return [part for half in halves for part in independent_parts(half)]
    return [mixture]


def is_pauli(mixture: Mixture) -> bool:
    return all(instruction.letters for circuit in mixture for instruction in circuit)


def qubits_of(mixture: Mixture) -> list[int]:
    """Those that it may change."""
    return sorted(
        {
            qubit
            for circuit in mixture
            for qubits, letters, _ in circuit
            for place, qubit in enumerate(qubits)
            if not letters or letters[place] != "I"
        }
    )


def _is_worth_splitting(mixture: Mixture) -> bool:
    """One record is best for a Pauli channel, and for one on one qubit that most often does nothing."""
    if is_pauli(mixture):
        return False
    return len(qubits_of(mixture)) > 1 or not is_pauli({max(mixture, key=mixture.__getitem__): 1})


def _cuts(mixture: Mixture) -> Iterator[Cut]:
    qubits = qubits_of(mixture)
    for qubit in qubits if len(qubits) > 1 else ():
        yield partial(_ending_on, qubit)
    for count in range(1, min(max(map(len, mixture)), _MOST_CUTS + 1)):
        yield partial(_cut_at, count)
        yield partial(_cut_at, -count)


def _cut_at(place: int, circuit: Circuit) -> tuple[Circuit, Circuit]:
    return circuit[:place], circuit[place:]


def _ending_on(qubit: int, circuit: Circuit) -> tuple[Circuit, Circuit]:
    """Takes apart what acts on one qubit alone, after all that it shares with others."""
    shared = [at for at, each in enumerate(circuit) if qubit in each.qubits and len(each.qubits) > 1]
    start = shared[-1] + 1 if shared else 0
    rest = circuit[start:]
    others = tuple(each for each in rest if qubit not in each.qubits)
    return circuit[:start] + others, tuple(each for each in rest if qubit in each.qubits)


def _split(mixture: Mixture, cut: Cut) -> tuple[Mixture, Mixture] | None:
    joint: dict[tuple[Circuit, Circuit], float] = defaultdict(float)
    first: Mixture = defaultdict(float)
    second: Mixture = defaultdict(float)
    for circuit, chance in mixture.items():
        head, tail = cut(circuit)
        joint[head, tail] += chance
        first[head] += chance
        second[tail] += chance
    if not any(first) or not any(second):
        return None
    # Both add up to 1, so the pairs that never occur can have no more weight than this.
    distance = sum(abs(chance - first[head] * second[tail]) for (head, tail), chance in joint.items())
    return (first, second) if distance < _ROUNDING else None
