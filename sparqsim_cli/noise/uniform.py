"""Noise that is the same on every qubit."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import product

from sparqsim_cli.program import Channel, pauli_channel
from sparqsim_cli.program.noise import Error, Matches, Operation

_WIDEST_LISTED = 4  # qubits of a channel that lists its 4^n Pauli products


class GateError:
    """Aer's `depolarizing_error` after every gate."""

    def __init__(self, on_one_qubit: float, on_more: float) -> None:
        self._chances = on_one_qubit, on_more

    def names(self, name: str) -> bool:
        return False

    def errors(self, operation: Operation) -> Sequence[Error]:
        chance = self._chances[len(operation.qubits) > 1]
        return (_depolarizing_error(chance, len(operation.qubits)),) if operation.is_gate and chance else ()

    def misreads(self, qubit: int) -> Sequence[tuple[float, float]]:
        return ()

    def warnings(self, matches: Matches, gates: Collection[str]) -> Sequence[str]:
        return () if matches.gates else ("the gate error has no effect, since it matches no gate",)


class ReadoutError:
    """Flips every recorded bit with one probability."""

    def __init__(self, chance: float) -> None:
        self._chance = chance

    def names(self, name: str) -> bool:
        return False

    def errors(self, operation: Operation) -> Sequence[Error]:
        return ()

    def misreads(self, qubit: int) -> Sequence[tuple[float, float]]:
        return ((self._chance, self._chance),)

    def warnings(self, matches: Matches, gates: Collection[str]) -> Sequence[str]:
        return () if matches.others else ("the readout error has no effect, since nothing is measured",)


@lru_cache(maxsize=256)
def _depolarizing_error(chance: float, qubits: int) -> Error:
    if qubits <= _WIDEST_LISTED:
        return Error([(_depolarizing_channel(chance, qubits), range(qubits))])
    scramble = _depolarizing_channel(1, 1)
    return Error([(scramble, (qubit,)) for qubit in range(qubits)], chance)


def _depolarizing_channel(chance: float, qubits: int) -> Channel:
    terms = dict.fromkeys(map("".join, product("IXYZ", repeat=qubits)), chance / 4**qubits)
    terms["I" * qubits] += 1 - chance
    return pauli_channel(terms)
