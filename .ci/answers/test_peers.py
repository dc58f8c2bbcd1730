"""The command against Qiskit, Aer and Stim, which read the same text and answer during the check."""

import json
import random
import re

import numpy as np
import pytest
import stim
from qiskit import qasm2
from qiskit.quantum_info import Pauli, SparsePauliOp, Statevector
from qiskit_aer import AerSimulator

from sparqsim_cli.bench.adapters.aer_noise import noise_model
from sparqsim_cli.generators import noisy
from sparqsim_cli.generators.text import on, qasm_program
from support.command import entangling_program, ising_ring, sparqsim_json
from support.engine import assert_sampled_from

PRODUCTS = ["Z0", "X1 X2", "Y0 Z2 X4", "Z1 Z3"]
ASK_PRODUCTS = [word for product in PRODUCTS for word in ("--expect", product)]

PURE = {
    "entangling": entangling_program(10, 3),
    "ansatz": noisy.depolarised_ansatz(9, 4, 0).text,
    "ising": ising_ring(8, strides=(1, 3)),
}
MIXED = {
    "depolarising": noisy.depolarised_ansatz(5, 3, 0.1),
    "relaxation": noisy.relaxing_ansatz(5, 3, 0.1),
}


def run(program, *options):
    found = sparqsim_json("run", "-", "--seed", 1, *options, program=program)
    assert "samples" in found or sum(found["counts"].values()) == found["shots"]
    return found


def unmeasured(program):
    return re.sub(r"(creg|measure) [^;]*;", "", program)


def in_qiskit(program):
    return qasm2.loads(program, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def expectations(state):
    def value(product):
        letters, qubits = zip(*((factor[0], int(factor[1:])) for factor in product.split()), strict=True)
        return state.expectation_value(Pauli("".join(reversed(letters))), list(qubits)).real

    return {product: value(product) for product in PRODUCTS}


def marginals(state):
    return [state.probabilities([qubit])[1] for qubit in range(state.num_qubits)]


@pytest.mark.parametrize("method", ["auto", "sparse", "dense", "chain", "clifford", "density"])
@pytest.mark.parametrize("name", PURE)
def test_counts_and_queries_are_qiskits(name, method, tmp_path):
    program = unmeasured(PURE[name])
    state = Statevector(in_qiskit(program))
    (energy := tmp_path / "energy.txt").write_text("-1.5\n0.5 Z0 Z1\n0.25 X0 Y2\n")
    queries = ("--marginals", "--probabilities", "--observable", energy, *ASK_PRODUCTS)
    found = run(program, "--method", method, "--shots", "1e6", *queries)
    terms = SparsePauliOp(["III", "IZZ", "YIX"], [-1.5, 0.5, 0.25])
    assert found["observables"] == {
        str(energy): pytest.approx(state.expectation_value(terms, [0, 1, 2]).real)
    }
    assert found["probabilities"] == pytest.approx(state.probabilities_dict(), abs=1e-9)
    assert found["expectations"] == pytest.approx(expectations(state), abs=1e-9)
    assert found["marginals"] == pytest.approx(marginals(state), abs=1e-9)
    assert_sampled_from(found["counts"], state.probabilities_dict())


@pytest.mark.parametrize(
    ("method", "precision", "error"),
    [
        *((method, "double", 1e-9) for method in ("auto", "sparse", "dense", "chain")),
        ("dense", "single", 1e-5),
    ],
)
def test_amplitudes_are_qiskits_with_the_global_phase(method, precision, error, tmp_path):
    program, bits = PURE["entangling"], "0110100011"
    vector = Statevector(in_qiskit(program)).data
    queries = ("--top", 1024, "--amplitude", bits, "--save-state", tmp_path / "state.npy")
    found = run(program, "--method", method, "--precision", precision, *queries)
    assert np.load(tmp_path / "state.npy") == pytest.approx(vector, abs=error)
    places, amplitudes = zip(*((int(key, 2), complex(*pair)) for key, *pair in found["top"]), strict=True)
    assert amplitudes == pytest.approx(vector[list(places)], abs=error)
    assert np.abs(amplitudes) == pytest.approx(np.sort(np.abs(vector))[::-1], abs=error)
    assert complex(*found["amplitudes"][bits]) == pytest.approx(vector[int(bits, 2)], abs=error)


@pytest.mark.parametrize("method", ["auto", "density", "sparse", "dense", "chain"])
@pytest.mark.parametrize("name", MIXED)
def test_a_noisy_state_is_aers_density_matrix(name, method, tmp_path):
    text, errors = MIXED[name]
    program, model = unmeasured(text), noise_model(errors)
    (tmp_path / "noise.json").write_text(json.dumps(model.to_dict(serializable=True)))
    circuit = in_qiskit(program)
    circuit.save_density_matrix()
    aer = AerSimulator(method="density_matrix", noise_model=model)
    state = aer.run(circuit).result().data()["density_matrix"]

    found = run(
        program, "--noise", tmp_path / "noise.json", "--method", method, "--shots", "2e4", *ASK_PRODUCTS
    )
    assert_sampled_from(found["counts"], state.probabilities_dict())
    spread = found.get("standard_errors", {}).get("expectations", dict.fromkeys(PRODUCTS, 0))
    for product, value in expectations(state).items():
        assert spread[product] < 0.01
        assert found["expectations"][product] == pytest.approx(value, abs=6 * spread[product] + 1e-9)


@pytest.mark.parametrize("method", ["auto", "clifford"])
def test_a_wide_clifford_state_has_stims_stabilizers(method, tmp_path):
    qubits, draw = 120, random.Random(0)
    gates = [(name, draw.sample(range(qubits), len(name))) for name in draw.choices(["h", "s", "cx"], k=4000)]
    peer = stim.TableauSimulator()
    for name, targets in gates:
        getattr(peer, name)(*targets)
    stabilizers = peer.canonical_stabilizers()[::10]
    products = {" ".join(f"{'IXYZ'[s[i]]}{i}" for i in s.pauli_indices()): s.sign.real for s in stabilizers}
    assert set(products.values()) == {1, -1}

    program = qasm_program({"q": qubits}, [on(name, *targets) for name, targets in gates])
    asked = [word for product in products for word in ("--expect", product)]
    found = run(program, "--method", method, "--shots", 20, "--samples", tmp_path / "shots.npy", *asked)
    assert found["expectations"] == pytest.approx(products, abs=1e-9)
    shots = np.load(tmp_path / "shots.npy")
    assert shots.shape == (20, qubits)
    for shot in shots:
        state = peer.copy()
        for qubit, bit in enumerate(shot):
            state.postselect_z(qubit, desired_value=bool(bit))  # raises if the bit is impossible
