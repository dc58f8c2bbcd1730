"""Circuits around the Fourier transform. None has its closing swaps."""

import math

from sparqsim_cli.generators.draws import Draws
from sparqsim_cli.generators.families import fourier_gates, ghz_gates
from sparqsim_cli.generators.text import on, qasm_program, with_angles


def entangled_fourier_transform(qubits: int) -> str:
    """Of a GHZ state."""
    return qasm_program({"q": qubits}, [*ghz_gates(qubits), *fourier_gates(qubits)])


def inexact_phase_estimation(qubits: int, seed: int = 0) -> str:
    """The last qubit is an eigenstate, whose phase lies halfway between two that the others can show.
    Qubit 0 gets the highest digit of the estimate."""
    digits = qubits - 1
    halves = 2 * Draws(seed).below(1 << digits) + 1
    gates = [on("x", digits), *(on("h", qubit) for qubit in range(digits))]
    for qubit in range(digits):
        turns = (halves << qubit) / (2 << digits) % 1
        gates.append(on(with_angles("cp", 2 * math.pi * turns), digits, qubit))
    return qasm_program({"q": qubits}, [*gates, *fourier_gates(digits, inverse=True)])
