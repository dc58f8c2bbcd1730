import math
from collections import Counter

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Clifford, SparsePauliOp, Statevector
from scipy.linalg import expm

from sparqsim_cli.generators import graphs, spins
from sparqsim_cli.generators.clifford import random_clifford


def gates(text):
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return circuit.remove_final_measurements(inplace=False)


def degrees(edges):
    assert len({frozenset(edge) for edge in edges}) == len(edges)
    return Counter(Counter(vertex for edge in edges for vertex in edge).values())


def test_random_clifford_layers_spread_every_pauli_over_most_qubits():
    tableau = Clifford(gates(random_clifford(40, 20)))
    assert min((tableau.x | tableau.z).sum(axis=1)) >= 20


@pytest.mark.parametrize("count", [0, 1, 9, 25])
def test_only_t_gates_lead_out_of_the_stabilizer_states(count):
    circuit = gates(random_clifford(6, 20, count))
    assert circuit.count_ops().get("t", 0) == count
    paulis = SparsePauliOp.from_operator(Statevector(circuit).to_operator())
    assert (len(paulis) == 2**6) == (count == 0)


def test_a_cubic_graph_has_three_neighbours_for_each_vertex():
    assert degrees(graphs.cubic_graph(60)) == {3: 60}


def test_the_heavy_hexagon_is_that_of_ibms_eagle():
    eagle = pytest.importorskip("mqt.bench.targets").get_device("ibm_eagle_127").build_coupling_map()
    edges = graphs.heavy_hexagon(7, 15)
    assert {*map(frozenset, eagle)} <= {*map(frozenset, edges)}  # that device lacks two of its couplers
    assert degrees(edges) == {1: 2, 2: 89, 3: 36}


def test_the_kicked_ising_model_alternates_its_field_and_its_bonds():
    field = expm(-0.3j * SparsePauliOp(["XII", "IXI", "IIX"]).to_matrix())
    bonds = expm(0.25j * math.pi * SparsePauliOp(["IZZ", "ZZI"]).to_matrix())
    expected = np.linalg.matrix_power(bonds @ field, 4)[:, 0]
    assert Statevector(gates(spins.kicked_ising(3, [(0, 1), (1, 2)], 4, kick=0.6))).equiv(expected)
