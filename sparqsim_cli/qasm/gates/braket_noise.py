"""The channels that Braket's `noise` pragma names."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from sparqsim_cli.program import Channel, kraus_channel, pauli_channel
from sparqsim_cli.program.faults import Fault


class NamedChannel(NamedTuple):
    parameters: int
    qubits: int
    make: Callable[..., Channel]


def _any_but_identity(letters: str, qubits: int = 1) -> NamedChannel:
    """With the given probability, one of the products of these letters, each as likely."""
    identity, *others = map("".join, product("I" + letters, repeat=qubits))

    def make(chance: float) -> Channel:
        return pauli_channel({identity: 1 - chance, **dict.fromkeys(others, chance / len(others))})

    return NamedChannel(1, qubits, make)


def _paulis(x: float, y: float, z: float) -> Channel:
    if (total := math.fsum((x, y, z))) > 1 + 1e-12:
        raise Fault(f"the probabilities add up to {total:.9g}, which is more than 1")
    return pauli_channel({"I": 1 - total, "X": x, "Y": y, "Z": z})


def _amplitude_damping(gamma: float, towards_0: float = 1) -> Channel:
    stay, jump = math.sqrt(1 - gamma), math.sqrt(gamma)
    down, up = math.sqrt(towards_0), math.sqrt(1 - towards_0)
    operators: list[list[list[float]]] = [
        [[down, 0], [0, down * stay]],
        [[0, down * jump], [0, 0]],
        [[up * stay, 0], [0, up]],
        [[0, 0], [up * jump, 0]],
    ]
    return kraus_channel(operators)


def _phase_damping(gamma: float) -> Channel:
    """The same channel as a phase flip, which is the cheaper to simulate."""
    flip = gamma / (1 + math.sqrt(1 - gamma)) / 2
    return pauli_channel({"I": 1 - flip, "Z": flip})


CHANNELS = {
    "bit_flip": _any_but_identity("X"),
    "phase_flip": _any_but_identity("Z"),
    "depolarizing": _any_but_identity("XYZ"),
    "two_qubit_depolarizing": _any_but_identity("XYZ", 2),
    "two_qubit_dephasing": _any_but_identity("Z", 2),
    "pauli_channel": NamedChannel(3, 1, _paulis),
    "amplitude_damping": NamedChannel(1, 1, _amplitude_damping),
    "generalized_amplitude_damping": NamedChannel(2, 1, _amplitude_damping),
    "phase_damping": NamedChannel(1, 1, _phase_damping),
}


@lru_cache(maxsize=1024)
def named_channel(name: str, chances: tuple[float, ...]) -> Channel:
    for chance in chances:
        if not 0 <= chance <= 1:
            raise Fault(f"`{name}` takes probabilities from 0 to 1, not {chance:g}")
    return CHANNELS[name].make(*chances)
