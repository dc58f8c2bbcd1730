import cmath
import functools
import math
import re

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.circuit.library import n_local, real_amplitudes, z_feature_map
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from scipy.linalg import expm

from sparqsim_cli.generators import fourier, graphs, random_circuits, spins, variational
from sparqsim_cli.generators.text import qasm_program


def circuit(text):
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def state(text):
    return Statevector(circuit(text))


def angles(gate, text):
    return [float(angle) for angle in re.findall(rf"{gate}\((.*?)\)", text)]


def test_an_exchange_is_the_exponential_of_its_three_terms():
    expected = expm(-1j * SparsePauliOp(["XX", "YY", "ZZ"], [0.3, -0.5, 1.1]).to_matrix())
    assert Operator(circuit(qasm_program({"q": 2}, spins.exchange(0.3, -0.5, 1.1, 0, 1)))).equiv(expected)


def test_the_heisenberg_chain_follows_its_hamiltonian():
    text = spins.heisenberg_chain(5, steps=100, step=0.005)
    terms = [("Z", [site], angle / 0.01) for site, angle in enumerate(angles("rz", text)[:5])]
    terms += [(2 * letter, [site, site + 1], 1) for site in range(4) for letter in "XYZ"]
    expected = expm(-0.5j * SparsePauliOp.from_sparse_list(terms, 5).to_matrix())[:, 0b01010]
    assert abs(np.vdot(expected, state(text).data)) == pytest.approx(1, abs=1e-3)


def test_qaoa_cuts_more_edges_with_each_round():
    edges = graphs.random_graph(8, 0.4)
    cuts = [sum((key >> a ^ key >> b) & 1 for a, b in edges) for key in range(256)]
    means = [state(spins.maxcut_qaoa(8, edges, rounds)).probabilities() @ cuts for rounds in range(4)]
    assert means[0] == pytest.approx(len(edges) / 2)
    assert min(np.diff(means)) > 0.1


def test_the_fourier_transform_of_a_ghz_state():
    waves = [(1 + cmath.exp(2j * math.pi * 31 * int(f"{k:05b}"[::-1], 2) / 32)) / 8 for k in range(32)]
    assert state(fourier.entangled_fourier_transform(5)).data == pytest.approx(waves)


def test_phase_estimation_falls_on_both_sides_of_the_phase():
    text = fourier.inexact_phase_estimation(7)
    phase = float(re.search(r"cp\((.*?)\)", text)[1]) / (2 * math.pi) % 1
    chances = state(text).probabilities(range(5, -1, -1))
    nearest = [math.floor(64 * phase), math.ceil(64 * phase) % 64]
    assert chances[nearest] == pytest.approx(4 / math.pi**2, abs=1e-3)


def test_the_variational_circuits_are_those_of_qiskits_library():
    text = variational.neural_network(5)
    features = z_feature_map(5).assign_parameters([angle / 2 for angle in angles("u1", text)[::2]])
    ansatz = real_amplitudes(5, reps=1).assign_parameters(angles("ry", text))
    assert state(text).equiv(features.compose(ansatz))
    text = variational.two_local_ansatz(5, 3)
    assert state(text).equiv(n_local(5, "ry", "cx", "full", reps=3).assign_parameters(angles("ry", text)))


def test_quantum_volume_gates_have_the_moments_of_the_haar_measure():
    gates = [Operator(circuit(random_circuits.quantum_volume(2, 1, seed))).data for seed in range(600)]
    assert np.mean([abs(np.trace(gate)) ** 2 for gate in gates]) == pytest.approx(1, abs=0.15)
    # The purity of the operator across its two qubits is 2/5. Uniform angles would give 7/16.
    halves = [gate.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4) / 2 for gate in gates]
    purities = [sum(np.linalg.svd(half, compute_uv=False) ** 4) for half in halves]
    assert np.mean(purities) == pytest.approx(2 / 5, abs=0.015)


def test_the_layers_of_a_grid_hold_each_bond_once_and_no_qubit_twice():
    layers = graphs.grid_layers(3, 4)
    bonds = [(a, b) for a in range(12) for b in range(a, 12) if math.dist(divmod(a, 4), divmod(b, 4)) == 1]
    assert sorted(edge for layer in layers for edge in layer) == bonds
    assert all(len({site for edge in layer for site in edge}) == 2 * len(layer) for layer in layers)


@pytest.mark.parametrize(
    "generate",
    [
        functools.partial(random_circuits.layered_circuit, 10, graphs.grid_layers(2, 5), 32),
        functools.partial(random_circuits.quantum_volume, 10, 10),
        functools.partial(random_circuits.mixed_gates, 10, 60),
    ],
)
def test_random_circuits_reach_the_porter_thomas_distribution(generate):
    assert 1024 * sum(state(generate()).probabilities() ** 2) == pytest.approx(2, abs=0.25)
    assert generate(seed=1) != generate()
