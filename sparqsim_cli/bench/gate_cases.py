"""The paper's fourteen gates, and the states that they are timed on.

A state has 32 qubits. The top one is the target, and the lowest two are the controls, which take their four
values in turn. In a *paired* state every branch has its partner: the branch that differs only in the target.
"""

import cmath
import math
from typing import NamedTuple

from sparqsim_cli.program import Matrix

QUBITS = 32
TARGET = QUBITS - 1
MOST_BRANCHES = 1 << TARGET
PAIR_AMPLITUDES = (0.6, 0.8j)
"""For the target's two values. None of the gates cancels either."""

_HALF = math.sqrt(0.5)
_EARLY, _LATE = cmath.exp(0.3j), cmath.exp(1.1j)
_MATRICES: dict[str, Matrix] = {
    "X": (0, 1, 1, 0),
    "Y": (0, -1j, 1j, 0),
    "Z": (1, 0, 0, -1),
    "H": (_HALF, _HALF, _HALF, -_HALF),
    "Rot": (0.28 * _EARLY, -0.96 * _LATE, 0.96 / _LATE, 0.28 / _EARLY),
    "Rot-diagonal": (_EARLY, 0, 0, _LATE),
    "Rot-antidiagonal": (0, _EARLY, _LATE, 0),
}
GATES = (
    *("X", "Y", "Z", "CX", "CCX", "CZ"),
    *("Rot-diagonal", "CRot-diagonal", "Rot-antidiagonal", "CRot-antidiagonal"),
    *("H", "CH", "Rot", "CRot"),
)


class Case(NamedTuple):
    gate: str
    paired: bool

    @property
    def base(self) -> str:
        return self.gate.lstrip("C")

    @property
    def controls(self) -> range:
        return range(len(self.gate) - len(self.base))

    @property
    def matrix(self) -> Matrix:
        return _MATRICES[self.base]

    @property
    def interferes(self) -> bool:
        return all(self.matrix)

    def branches_after(self, branches: int) -> int:
        splits = self.interferes and not self.paired
        return branches + (branches >> len(self.controls) if splits else 0)


def _cases(gate: str) -> dict[str, Case]:
    lone = Case(gate, paired=False)
    return {f"{gate}-paired": Case(gate, True), f"{gate}-unpaired": lone} if lone.interferes else {gate: lone}


CASES = {name: case for gate in GATES for name, case in _cases(gate).items()}


def outcome(case: Case, before: int, after: int) -> dict[str, object]:
    """Columns for a gate that took a state from one number of branches to another."""
    if after == (expected := case.branches_after(before)):
        return {"branches": after}
    return {"branches": after, "status": "wrong", "detail": f"{after:,} branches result, not {expected:,}"}
