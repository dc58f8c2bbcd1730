"""Stim, on a Clifford circuit with depolarising noise that measures into its bits in order."""

import tempfile
from pathlib import Path
from typing import Any

import stim

from sparqsim_cli.bench.adapters import parities, qiskit_circuits
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.bench.noise_cases import NoiseCase
from sparqsim_cli.generators.models import Model

_NAMES = {"h": "H", "s": "S", "sdg": "S_DAG", "cx": "CX", "reset": "R", "measure": "M"}


def _layers(circuit: Any) -> list[tuple[str, list[int]]]:
    """Runs of one gate on different qubits. Stim draws the noise of a whole layer far faster."""
    layers: list[tuple[str, list[int]]] = []
    for step in circuit.data:
        qubits = [circuit.find_bit(bit).index for bit in step.qubits]
        if layers and layers[-1][0] == step.name and set(qubits).isdisjoint(layers[-1][1]):
            layers[-1][1].extend(qubits)
        else:
            layers.append((step.name, qubits))
    return layers


def _native_circuit(text: str, model: Model) -> stim.Circuit:
    """The model must be the same on all qubits."""
    native = stim.Circuit()
    for name, qubits in _layers(qiskit_circuits.as_written(text)):
        misread = model.readout_of(qubits[0]).zero if name == "measure" else 0
        native.append(_NAMES[name], qubits, misread or ())
        if error := model.error_after(name, qubits):
            native.append(f"DEPOLARIZE{error.width}", qubits, error.depolarising * (1 - 4**-error.width))
    return native


def sample(trial: Trial, case: list[Any], shots: int, **_: object) -> Columns:
    circuit = _native_circuit(*NoiseCase(*case).circuit())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shots.b8")
        with trial.timed():
            circuit.compile_sampler(seed=trial.number).sample_write(shots, filepath=str(path), format="b8")
        return parities.of_file(path, circuit.num_measurements)
