"""The generated circuits of the suites `sparse` and `dense`, each named after its family and its qubits."""

from collections.abc import Callable

from sparqsim_cli.generators import fourier, graphs, modular, random_circuits, sparse, spins, variational

Generator = Callable[[], str]

SPARSE_CIRCUITS: dict[str, Generator] = {
    "givens_n48": lambda: sparse.givens_network(48, particles=5, layers=9),
    "modexp_n73": lambda: modular.modular_exponentiation(2, 107 * 149, exponent_bits=14),
    "scramble_n90": lambda: sparse.toffoli_scrambler(90, inputs=20, rounds=8, depth=300),
    "shor_n68": lambda: modular.order_finding(2, 179 * 263),
    "walk_n200": lambda: sparse.coined_walk(200, steps=20, depth=400),
}

DENSE_CIRCUITS: dict[str, Generator] = {
    "grid_n24": lambda: random_circuits.layered_circuit(24, graphs.grid_layers(4, 6), cycles=16),
    "qnn_n23": lambda: variational.neural_network(23),
    "qpeinexact_n24": lambda: fourier.inexact_phase_estimation(24),
    "vqe_two_local_n22": lambda: variational.two_local_ansatz(22, repetitions=3),
    "qaoa_n23": lambda: spins.maxcut_qaoa(23, graphs.random_graph(23, density=0.5), rounds=2),
    "qftentangled_n24": lambda: fourier.entangled_fourier_transform(24),
    "random_n22": lambda: random_circuits.mixed_gates(22, layers=40),
    "volume_n22": lambda: random_circuits.quantum_volume(22, layers=22),
    "heisenberg_n22": lambda: spins.heisenberg_chain(22, steps=10),
}
