"""What `transpile` makes of the target, and what clients see of it."""

import copy
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import random_statevector, random_unitary
from qiskit_aer import library as aer

from sparqsim_cli.qiskit import SparqSimBackend
from support.qiskit import assert_same_state, on_a_generic_state

BACKEND = SparqSimBackend()


def test_clients_see_a_width_and_no_coupling_map():
    for target in (BACKEND.target, copy.deepcopy(BACKEND.target), pickle.loads(pickle.dumps(BACKEND.target))):
        assert target.num_qubits == BACKEND.num_qubits == 2**20
        assert target.build_coupling_map() is None


@pytest.mark.filterwarnings("ignore:Providing `coupling_map`")
@pytest.mark.parametrize(
    "given",
    [
        {"initial_layout": [2, 1, 0]},
        {"basis_gates": ["u", "cx"]},
        {"basis_gates": ["u", "cx"], "coupling_map": [[0, 1], [1, 2]]},
    ],
)
def test_the_transpiler_does_not_work_for_that_width(given):
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    assert transpile(circuit, BACKEND, **given).num_qubits == 3


def test_a_circuit_of_5000_qubits():
    circuit = QuantumCircuit(5000)
    circuit.h(0)
    circuit.cx(range(4999), range(1, 5000))
    circuit.measure_all()
    counts = (
        BACKEND.run(transpile(circuit, BACKEND, optimization_level=1), seed_simulator=1).result().get_counts()
    )
    assert counts.keys() == {"0" * 5000, "1" * 5000}


@pytest.mark.parametrize(
    "gate",
    [
        library.StatePreparation(random_statevector(8, seed=1)),
        library.DiagonalGate(np.exp(1j * np.arange(8))),
        library.UCGate([random_unitary(2, seed=seed).data for seed in range(4)]),
        library.PauliGate("XYZ"),
    ],
    ids=lambda gate: gate.name,
)
def test_aers_gates_stay_whole(gate):
    compiled = transpile(on_a_generic_state(gate), BACKEND, optimization_level=1)
    assert gate.name in compiled.count_ops()
    assert_same_state(compiled)


@pytest.mark.parametrize("level", range(4))
def test_saves_and_sets_stay_whole(level):
    circuit = QuantumCircuit(3)
    circuit.append(aer.SetStatevector(random_statevector(8, seed=1)), range(3))
    for save in (aer.SaveStatevector, aer.SaveProbabilities, aer.SaveDensityMatrix, aer.SaveUnitary):
        circuit.append(save(3), range(3))
    for backend in (BACKEND, SparqSimBackend(basis_gates=["u", "cx"], coupling_map=[[0, 1], [1, 2]])):
        assert transpile(circuit, backend, optimization_level=level).count_ops() == circuit.count_ops()


@pytest.mark.parametrize("basis", [None, ["rz", "sx", "cz"]])
def test_a_coupling_map_and_a_basis_bind_the_transpiler(basis):
    backend, circuit = SparqSimBackend(), QuantumCircuit(4)
    assert backend.coupling_map is None
    backend.set_options(coupling_map=[[0, 1], [1, 2], [2, 3]], basis_gates=basis)
    circuit.x([0, 1, 2])
    circuit.mcx([0, 1, 2], 3)
    circuit.measure_all()
    compiled = transpile(circuit, backend, seed_transpiler=1)
    for instruction in compiled.data:
        if instruction.name not in ("barrier", "measure"):
            places = [compiled.find_bit(qubit).index for qubit in instruction.qubits]
            assert max(places) - min(places) <= 1
            assert basis is None or instruction.name in basis
    assert backend.run(compiled).result().get_counts() == {"1111": 1024}
    assert backend.num_qubits == backend.coupling_map.size() == 4


def test_a_basis_replaces_that_of_a_device():
    device = GenericBackendV2(3, coupling_map=[[0, 1], [1, 0], [1, 2], [2, 1]], seed=1)
    backend = SparqSimBackend.from_backend(device, basis_gates=["u", "cz"])
    assert "cz" in backend.operation_names
    assert backend.coupling_map == device.coupling_map
