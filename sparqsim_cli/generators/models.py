"""Noise models by their physical parameters, and the JSON that Aer would write for them."""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

RealMatrix = list[list[float]]


class Relaxation(NamedTuple):
    """Thermal relaxation to 0. All three times are in one unit."""

    t1: float
    t2: float
    duration: float

    def kraus(self) -> list[RealMatrix]:
        """The orthogonal operators, as Aer has them: two diagonal ones, and the decay."""
        survival, coherence = math.exp(-self.duration / self.t1), math.exp(-self.duration / self.t2)
        # The diagonals are the eigenvectors of [[1, coherence], [coherence, survival]].
        mean, radius = (1 + survival) / 2, math.hypot((1 - survival) / 2, coherence)
        angle = math.atan2(coherence, (1 - survival) / 2) / 2
        major, minor = math.sqrt(mean + radius), math.sqrt(max(0, mean - radius))
        return [
            [[major * math.cos(angle), 0], [0, major * math.sin(angle)]],
            [[-minor * math.sin(angle), 0], [0, minor * math.cos(angle)]],
            [[0, math.sqrt(1 - survival)], [0, 0]],
        ]


class GateError(NamedTuple):
    """Depolarising noise on all of a gate's qubits, and then the relaxation of each."""

    gates: Sequence[str]
    width: int
    depolarising: float = 0
    """The parameter of Aer's `depolarizing_error`."""
    relaxations: Sequence[Relaxation] = ()
    qubits: Sequence[int] | None = None
    """By default, it follows the gates on any qubits."""

    def pauli_chances(self) -> dict[str, float]:
        """Letter i acts on the gate's qubit i. The identity is first."""
        identity, *others = map("".join, itertools.product("IXYZ", repeat=self.width))
        each = self.depolarising / 4**self.width
        return {identity: 1 - each * len(others)} | dict.fromkeys(others if each else (), each)

    def aer_entry(self) -> dict[str, Any]:
        relaxing = [
            {"name": "kraus", "qubits": [qubit], "params": [_as_pairs(matrix) for matrix in decay.kraus()]}
            for qubit, decay in enumerate(self.relaxations)
        ]
        chances = self.pauli_chances()
        terms = [
            [{"name": letter.lower(), "qubits": [at]} for at, letter in enumerate(paulis) if letter != "I"]
            for paulis in chances
        ]
        return {
            "type": "qerror",
            "operations": list(self.gates),
            "instructions": [[*term, *relaxing] or [{"name": "id", "qubits": [0]}] for term in terms],
            "probabilities": list(chances.values()),
        } | _placed(self.qubits)


class ReadoutError(NamedTuple):
    """The chances that a 0 and that a 1 are recorded wrongly."""

    zero: float
    one: float
    qubits: Sequence[int] | None = None
    """One qubit; by default, any."""

    def rows(self) -> RealMatrix:
        return [[1 - self.zero, self.zero], [self.one, 1 - self.one]]

    def aer_entry(self) -> dict[str, Any]:
        entry = {"type": "roerror", "operations": ["measure"], "probabilities": self.rows()}
        return entry | _placed(self.qubits)


def _as_pairs(matrix: RealMatrix) -> list[RealMatrix]:
    return [[[entry, 0] for entry in row] for row in matrix]


def _placed(qubits: Sequence[int] | None) -> dict[str, Any]:
    return {} if qubits is None else {"gate_qubits": [list(qubits)]}


class Model(NamedTuple):
    """At most one of its errors applies to any operation."""

    gate_errors: Sequence[GateError]
    readout_errors: Sequence[ReadoutError] = ()

    def error_after(self, gate: str, qubits: Sequence[int]) -> GateError | None:
        placed = (error for error in self.gate_errors if list(error.qubits or qubits) == list(qubits))
        return next((error for error in placed if gate in error.gates), None)

    def readout_of(self, qubit: int) -> ReadoutError:
        placed = (error for error in self.readout_errors if qubit in (error.qubits or [qubit]))
        return next(placed, ReadoutError(0, 0))

    def aer_document(self) -> dict[str, Any]:
        """As from `NoiseModel.to_dict(serializable=True)`."""
        gates = [error.aer_entry() for error in self.gate_errors]
        return {"errors": gates + [error.aer_entry() for error in self.readout_errors]}
