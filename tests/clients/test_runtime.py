"""Qiskit Runtime in its local mode, which needs no account, on our backend and on Aer."""

import subprocess
import sys

import numpy as np
import pytest
from qiskit.circuit.library import efficient_su2
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import EstimatorV2, SamplerV2, Session
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

from sparqsim_cli.qiskit import SparqSimBackend
from support.qiskit import assert_same_distribution

ANSATZ = efficient_su2(3, reps=1)
ANGLES = np.random.default_rng(1).uniform(0, 3, (2, ANSATZ.num_parameters))
SEEDED = {"simulator": {"seed_simulator": 1}}


@pytest.fixture(params=["ideal", "device"])
def backends(request):
    kinds = (SparqSimBackend, AerSimulator)
    if request.param == "ideal":
        return [kind(basis_gates=["rz", "sx", "cx"]) for kind in kinds]  # the estimator twirls no others
    return [kind.from_backend(FakeManilaV2()) for kind in kinds]


def compiled(circuit, backend):
    return generate_preset_pass_manager(1, backend, seed_transpiler=1).run(circuit)


def test_the_sampler(backends):
    def script(backend):
        with Session(backend=backend) as session:
            pub = (compiled(ANSATZ.measure_all(inplace=False), backend), ANGLES)
            return SamplerV2(mode=session, options=SEEDED).run([pub], shots=4000).result()[0]

    ours, theirs = map(script, backends)
    assert ours.metadata.keys() == theirs.metadata.keys()
    for number in range(len(ANGLES)):
        assert_same_distribution(ours.data.meas.get_counts(number), theirs.data.meas.get_counts(number))


def test_the_estimator(backends):
    def script(backend):
        circuit = compiled(ANSATZ, backend)
        observables = [[label.rjust(circuit.num_qubits, "I")] for label in ("ZZI", "XIY", "IIZ")]
        estimator = EstimatorV2(mode=backend, options=SEEDED)
        return estimator.run([(circuit, observables, ANGLES)], precision=0.01).result()[0]

    ours, theirs = map(script, backends)
    assert ours.metadata.keys() == theirs.metadata.keys()
    np.testing.assert_allclose(ours.data.evs, theirs.data.evs, atol=5 * 0.01 * np.sqrt(2))


def test_it_is_our_backend_that_runs_even_if_runtime_is_imported_later():
    """No method of Aer's would hold this circuit by itself."""
    script = """
from qiskit import QuantumCircuit
from sparqsim_cli.qiskit import SparqSimBackend
backend = SparqSimBackend()
from qiskit_ibm_runtime import SamplerV2
circuit = QuantumCircuit(100)
circuit.x([0, 1])
for qubit in range(2, 100):
    circuit.ccx(0, 1, qubit)
circuit.measure_all()
print(SamplerV2(mode=backend).run([circuit], shots=5).result()[0].data.meas.get_counts())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert done.stdout.strip() == str({"1" * 100: 5}), done.stderr
