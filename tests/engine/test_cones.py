"""Expectations on light cones. A wide circuit is checked on the qubits that can reach each product."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.quantum_info import Pauli, Statevector
from qiskit.transpiler import CouplingMap

from sparqsim_cli import qasm
from sparqsim_cli.engine import Products, UnsuitedError
from sparqsim_cli.simulate.candidates import AUTOMATIC
from sparqsim_cli.simulate.chooser import choose, force
from sparqsim_cli.simulate.job import Goal
from support import reference
from support.circuits import Circuit, H, X, add_random_gates, add_routed_gates, brickwork, on, random_unitary
from support.engine import CANDIDATES, assert_sampled_from, make_job
from support.goals import random_products

CONES = CANDIDATES["light cones"]
QUBITS = 48


def on_cones(program, products):
    return force(make_job(program, Goal(products=Products(products))), CONES).answers


@pytest.mark.parametrize("add_gates", [add_random_gates, add_routed_gates])
def test_random_circuits_against_the_reference(add_gates):
    """One product at a time, since a shared cone could hide a gate that is missing from its own."""
    for seed in range(60):
        draw, circuit = random.Random(seed), Circuit(7)
        for qubit in range(7):
            circuit.gate(random_unitary(draw), qubit)
        program = add_gates(circuit, draw, 3 + seed // 3, 0.15).program()
        state = reference.final_state(program)
        for product in random_products(draw, 7, 4):
            expected = reference.expectation(state, product)
            assert on_cones(program, [product]).values == pytest.approx([expected], abs=1e-10)


def qaoa(draw):
    edges = [(qubit, (qubit + 1) % QUBITS) for qubit in range(QUBITS)] + [(q, q + 5) for q in range(0, 40, 8)]
    layers = [[("h", (), (qubit,)) for qubit in range(QUBITS)]]
    for _ in range(2):
        layers.append([("rzz", (draw.uniform(0, 2),), edge) for edge in edges])
        layers.append([("rx", (draw.uniform(0, 2),), (qubit,)) for qubit in range(QUBITS)])
    return layers


def trotter(draw):
    layers = [[("x", (), (qubit,)) for qubit in range(0, QUBITS, 2)]]
    for first in (0, 1, 0, 1):
        for name in ("rxx", "ryy", "rzz"):
            layers.append([(name, (draw.uniform(0, 1),), (q, q + 1)) for q in range(first, QUBITS - 1, 2)])
    return layers


def bricks(draw):
    layers = []
    for first in (0, 1, 0, 1):
        layers.append([("u", [draw.uniform(-3, 3) for _ in range(3)], (qubit,)) for qubit in range(QUBITS)])
        names = ["cx", "cz", "iswap", "swap", "ecr"]
        layers.append([(draw.choice(names), (), (q, q + 1)) for q in range(first, QUBITS - 1, 2)])
    return layers


def build(layers, qubits):
    circuit = QuantumCircuit(len(qubits))
    for name, angles, targets in (gate for layer in layers for gate in layer):
        getattr(circuit, name)(*angles, *map(qubits.index, targets))
    return circuit


def by_qiskit(layers, product):
    """The gates of one layer commute, so only those that touch the reached qubits matter."""
    reached, kept = set(product), []
    for layer in reversed(layers):
        kept.insert(0, [gate for gate in layer if reached.intersection(gate[2])])
        reached.update(*(targets for _, _, targets in kept[0]))
    qubits = sorted(reached)
    pauli = Pauli("".join(product.get(qubit, "I") for qubit in reversed(qubits)))
    return Statevector(build(kept, qubits)).expectation_value(pauli).real


@pytest.mark.parametrize("transpiled", [False, True])
@pytest.mark.parametrize("family", [qaoa, trotter, bricks])
def test_wide_shallow_circuits_against_qiskit(family, transpiled):
    draw, places = random.Random(0), range(QUBITS)
    layers, circuit = family(draw), QuantumCircuit(QUBITS)
    circuit.reset(places)
    circuit.compose(build(layers, places), inplace=True)
    if transpiled:
        device = {"basis_gates": ["rz", "sx", "x", "cz"], "coupling_map": CouplingMap.from_grid(6, 8)}
        circuit = transpile(circuit, **device, optimization_level=1, seed_transpiler=1)
        places = circuit.layout.final_index_layout()
    circuit.measure_all()
    products = [{q: draw.choice("XYZ"), q + 1: draw.choice("XYZZ")} for q in range(0, QUBITS - 1, 7)]
    placed = [{places[qubit]: letter for qubit, letter in product.items()} for product in products]
    job = make_job(qasm.read_text(qasm3.dumps(circuit)), Goal(products=Products(placed)), budget=1 << 28)
    answers = choose(job, AUTOMATIC).answers
    np.testing.assert_allclose(answers.values, [by_qiskit(layers, each) for each in products], atol=1e-10)
    assert answers.cost < 1e8


def test_gates_that_commute_with_a_product_stay_out_of_its_cone():
    circuit = Circuit(100).layer(H, range(100))
    for qubit in range(1, 100):
        circuit.gate(X, qubit, on(qubit - 1)).gate((1, 0, 0, 1j), qubit).gate(X, qubit, on(qubit - 1))
    answers = on_cones(circuit.program(), [{50: "X"}, {99: "Z"}])
    assert answers.values == pytest.approx([0, 0])
    assert answers.peak_branches <= 16


def test_products_share_their_cones():
    answers = on_cones(brickwork(60, 3).program(), [{qubit: "Z"} for qubit in range(60)])
    assert answers.passes["plan"].passes < 20


def test_counts_beside_cones_take_their_own_best_way():
    program = brickwork(40, 3).program()
    job = make_job(program, Goal(2000, [0], marginals=True), budget=1 << 20)
    answers = choose(job, AUTOMATIC).answers
    assert_sampled_from(answers.tally, {0: 1 - answers.marginals[0], 1: answers.marginals[0]})
    assert sum(answers.tally.values()) == 2000


@pytest.mark.parametrize("products", [[{}], [{2: "Z"}], [{}, {2: "X"}, {0: "X"}]])
def test_cones_with_no_gates(products):
    program = Circuit(3).gate(H, 0).program()
    expected = [reference.expectation(reference.final_state(program), product) for product in products]
    assert on_cones(program, products).values == pytest.approx(expected)


@pytest.mark.parametrize("ending", [Circuit(2).reset(0), Circuit(2).measure(0, 0).gate(H, 0)])
def test_a_step_that_may_be_random_rules_cones_out(ending):
    circuit = Circuit(2, 1).gate(H, 0).gate(X, 1, on(0))
    circuit.entries += ending.entries
    with pytest.raises(UnsuitedError):
        on_cones(circuit.program(), [{1: "Z"}])
