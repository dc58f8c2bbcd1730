"""Qiskit's standard gates, by name and by class."""

from qiskit.circuit.library import get_standard_gate_name_mapping

from sparqsim_cli.program import Matrix
from sparqsim_cli.program.matrices import scaled, u, unit
from sparqsim_cli.program.steps import rotation
from sparqsim_cli.qasm.gates.standard import VERSION_2


def _phased_u(theta: float, phi: float, lam: float, gamma: float) -> Matrix:
    return scaled(unit(gamma), u(theta, phi, lam))


# OpenQASM 2's gates have Qiskit's phases.
BY_NAME = {
    **VERSION_2,
    "c3sx": VERSION_2["c3sqrtx"],
    "mcx": VERSION_2["c3x"],  # no other width of it is a standard gate
}

BY_CLASS = {
    gate.base_class: BY_NAME[name]
    for name, gate in get_standard_gate_name_mapping().items()
    if name in BY_NAME and name != "delay"
}

PHASED_U = rotation(4, _phased_u)
"""What CUGate controls. Its `base_gate` is a UGate, which has no place for the fourth angle."""
