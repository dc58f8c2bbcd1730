"""Qiskit Experiments on our backend and on Aer."""

import pytest
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError
from qiskit_experiments.library import LocalReadoutError

from sparqsim_cli.qiskit import SparqSimBackend


@pytest.mark.parametrize("backend_run", [True, False])
@pytest.mark.parametrize("simulator", [SparqSimBackend, AerSimulator])
def test_an_experiment_finds_the_readout_error(simulator, backend_run):
    model = NoiseModel()
    model.add_all_qubit_readout_error(ReadoutError([[0.9, 0.1], [0.2, 0.8]]))
    experiment = LocalReadoutError([0, 1])
    experiment.analysis.set_options(plot=False)
    backend = simulator(noise_model=model, seed_simulator=1)
    data = experiment.run(backend, backend_run=backend_run, shots=10000).block_for_results()
    mitigator = data.analysis_results("Local Readout Mitigator", dataframe=True).iloc[0].value
    assert mitigator.assignment_matrix([1]).ravel() == pytest.approx([0.9, 0.2, 0.1, 0.8], abs=0.02)
