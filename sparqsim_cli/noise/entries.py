"""The entries in a model's list of errors."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from sparqsim_cli.noise.compile import channels_of
from sparqsim_cli.noise.fields import listed, reals
from sparqsim_cli.noise.instructions import instructions_of
from sparqsim_cli.noise.mixtures import Circuit, Mixture, is_pauli
from sparqsim_cli.program.channels import normalised
from sparqsim_cli.program.faults import Fault, counted
from sparqsim_cli.program.noise import Error


class QuantumError:
    """It is checked at once, but compiled only when needed: a device has thousands."""

    def __init__(self, entry: Mapping[str, Any]) -> None:
        circuits = [
            _circuit(given, f"instructions[{number}]")
            for number, given in enumerate(listed(entry["instructions"], "`instructions`"))
        ]
        is_lindblad = entry["type"] == "plerror"
        key = "rates" if is_lindblad else "probabilities"
        weights = reals(entry[key], f"`{key}`")
        if len(weights) != len(circuits):
            raise Fault(f"it has {counted(len(circuits), 'circuit')}, but {len(weights):,} in `{key}`")
        self._mixtures = _generated(circuits, weights) if is_lindblad else [_mixture(circuits, weights)]
        self.qubits = max((max(each.qubits) + 1 for circuit in circuits for each in circuit), default=0)

    @cached_property
    def compiled(self) -> Error:
        return Error([part for mixture in self._mixtures for part in channels_of(mixture)])


def error_of(entry: Mapping[str, Any]) -> Error:
    """From what `to_dict` gives for one of Aer's errors."""
    return QuantumError(entry).compiled


def assignment_rows(given: object) -> list[list[float]]:
    """Of a readout error. Row i has the chances of recording each value when the outcome is i."""
    rows = [reals(row, "a row of `probabilities`") for row in listed(given, "`probabilities`")]
    if len(rows) < 2 or len(rows) & (len(rows) - 1) or set(map(len, rows)) != {len(rows)}:
        raise Fault("the `probabilities` of a readout error must be a square matrix with 2^n rows")
    return [normalised(row) for row in rows]


def _circuit(given: object, where: str) -> Circuit:
    circuit = []
    for number, instruction in enumerate(listed(given, f"`{where}`")):
        try:
            circuit += instructions_of(instruction)
        except Fault as fault:
            raise Fault(f"in {where}[{number}], {fault.message}", remedy=fault.remedy) from None
    return tuple(circuit)


def _mixture(circuits: list[Circuit], chances: list[float]) -> Mixture:
    mixture: Mixture = defaultdict(float)
    for circuit, chance in zip(circuits, normalised(chances), strict=True):
        if chance:
            mixture[circuit] += chance
    return mixture


def _generated(generators: list[Circuit], rates: list[float]) -> list[Mixture]:
    """The Pauli channels whose product is a `PauliLindbladError`."""
    if not is_pauli(dict.fromkeys(generators, 0)) or min(rates, default=0) < 0:
        raise Fault("a Pauli-Lindblad error must have Pauli products for generators, and no negative rate")
    chances = [-math.expm1(-2 * rate) / 2 for rate in rates]
    return [
        _mixture([(), each], [1 - chance, chance]) for each, chance in zip(generators, chances, strict=True)
    ]
