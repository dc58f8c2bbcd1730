"""The rows of `noise`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sparqsim_cli.generators import noisy


class NoiseCase(NamedTuple):
    generator: str
    """A function of `generators.noisy`."""
    arguments: Mapping[str, Any]
    aer_method: str
    shots: int
    rivals: Mapping[str, int]
    """The other simulators that can run it, with their shots. Ours runs each of these numbers too."""

    def circuit(self) -> noisy.NoisyCircuit:
        circuit: noisy.NoisyCircuit = getattr(noisy, self.generator)(**self.arguments)
        return circuit


NOISE_CASES = {
    "depolarising": NoiseCase(
        "depolarised_ansatz",
        {"qubits": 18, "layers": 8, "error": 0.005},
        "statevector",
        1000,
        {"sparqsim-dense-single": 200, "aer": 50, "aer-branching": 50, "qsim": 200},
    ),
    "relaxation": NoiseCase(
        "relaxing_ansatz",
        {"qubits": 18, "layers": 8, "duration": 0.004},
        "statevector",
        1000,
        {"sparqsim-dense-single": 200, "aer": 10, "aer-branching": 10, "qsim": 200},
    ),
    "adder": NoiseCase(
        "depolarised_adder",
        {"width": 40, "superposed": 3, "error": 0.002},
        "matrix_product_state",
        100_000,
        {"aer": 10},
    ),
    "clifford": NoiseCase(
        "clifford_mirror",
        {"qubits": 200, "layers": 6, "error": 0.0005},
        "stabilizer",
        1_000_000,
        {"aer": 50, "stim": 1_000_000},
    ),
    "device": NoiseCase(
        "device_circuit",
        {"qubits": 5, "layers": 8, "error": 0.01},
        "density_matrix",
        100_000,
        {"aer": 100_000, "qsim": 2000},
    ),
    "surface": NoiseCase(
        "noisy_surface_code",
        {"distance": 7, "rounds": 7, "error": 0.001},
        "stabilizer",
        1_000_000,
        {"aer": 50, "stim": 1_000_000},
    ),
}
