"""Whole runs under Aer's models, against Aer."""

import copy
import json
import math
import pickle
import warnings
from functools import cache, reduce

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import CZGate, UnitaryGate
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Kraus, Pauli, SparsePauliOp, random_quantum_channel, random_unitary
from qiskit_aer import AerSimulator
from qiskit_aer import noise as aer

from sparqsim_cli import OptionError, ProgramError, SparqSimWarning, load, run
from sparqsim_cli.qiskit import Estimator, Sampler, SparqSimBackend
from support.command import sparqsim, sparqsim_json
from support.qiskit import assert_same_distribution

METHODS = ["auto", "sparse", "dense", "chain", "density"]
SHOTS = 40_000


@cache
def device():
    """Its times are short, so that relaxation shows."""
    backend = GenericBackendV2(4, coupling_map=[[0, 1], [1, 2], [2, 3], [1, 0], [2, 1], [3, 2]], seed=5)
    properties = backend.target.qubit_properties
    for each in properties:
        each.t1, each.t2 = each.t1 / 10, each.t2 / 10
    backend.target.qubit_properties = properties
    return backend


def on_the_device():
    circuit = transpile(random_circuit(4, 3, max_operands=2, seed=1), device(), seed_transpiler=1)
    circuit.delay(4, 1, unit="us")
    circuit.delay(16_000, 2)
    circuit.sx(range(4))
    return circuit, aer.NoiseModel.from_backend(device())


def of_every_kind():
    model = aer.NoiseModel()
    model.add_all_qubit_quantum_error(aer.thermal_relaxation_error(50, 70, 8, 0.2), ["h", "delay"])
    model.add_quantum_error(aer.coherent_unitary_error(random_unitary(2, seed=1)), "h", [2], warnings=False)
    model.add_all_qubit_quantum_error(
        aer.QuantumError(Kraus(random_quantum_channel(4, rank=2, seed=2))), "mine"
    )
    pair = aer.amplitude_damping_error(0.3).expand(aer.reset_error(0.1, 0.05))
    model.add_all_qubit_quantum_error(aer.depolarizing_error(0.1, 2).compose(pair), "cx")
    model.add_all_qubit_quantum_error(aer.PauliLindbladError(["XIZ", "IYI"], [0.1, 0.05]), "ccx")
    model.add_all_qubit_quantum_error(aer.pauli_error([("X", 0.2), ("I", 0.8)]), ["reset", "x", "id"])
    model.add_all_qubit_quantum_error(aer.pauli_error([("XI", 0.2), ("II", 0.8)]), "cz")
    model.add_all_qubit_readout_error([[0.95, 0.05], [0.15, 0.85]])
    model.add_readout_error([[0.8, 0.2], [0, 1]], [1], warnings=False)
    circuit = QuantumCircuit(4)
    circuit.h(range(3))
    circuit.append(UnitaryGate(random_unitary(4, seed=3), label="mine"), [3, 1])
    circuit.cx(2, 0)
    circuit.ccx(3, 0, 1)
    circuit.append(CZGate(ctrl_state=0), [0, 3])
    circuit.reset(2)
    circuit.delay(10, 0)
    circuit.id(1)
    circuit.cx(0, 2)
    circuit.h(3)
    return circuit, model


def with_appended_channels():
    circuit = QuantumCircuit(3)
    circuit.h([0, 2])
    circuit.cx(0, 1)
    circuit.append(aer.depolarizing_error(0.2, 1).expand(aer.amplitude_damping_error(0.4)), [2, 0])
    circuit.append(Kraus(random_quantum_channel(8, rank=2, seed=4)), [1, 2, 0])
    circuit.append(
        aer.mixed_unitary_error([(random_unitary(8, seed=1).data, 0.3), (np.eye(8), 0.7)]), [2, 0, 1]
    )
    return circuit, None


CASES = {make.__name__: make for make in (on_the_device, of_every_kind, with_appended_channels)}


def aers_state(circuit, model):
    circuit = circuit.copy()
    circuit.save_density_matrix()
    simulator = AerSimulator(method="density_matrix", noise_model=model, max_parallel_threads=1)
    return simulator.run(circuit, shots=1).result().data()["density_matrix"]


@cache
def case(name):
    circuit, model = CASES[name]()
    return circuit, model, aers_state(circuit, model)


def recorded(state, model):
    """The distribution of the bits, after readout errors."""

    def assignment(qubit):
        error = model and model._local_readout_errors.get((qubit,), model._default_readout_error)
        return error.probabilities if error else np.eye(2)

    return state.probabilities() @ reduce(np.kron, map(assignment, reversed(range(state.num_qubits))))


def assert_drawn_from(counts, probabilities):
    shots, width = sum(counts.values()), len(probabilities).bit_length() - 1
    for outcome, chance in enumerate(probabilities):
        expected = shots * max(chance, 0)
        assert abs(counts.get(f"{outcome:0{width}b}", 0) - expected) <= 5 * math.sqrt(expected) + 1e-6


def measured(circuit):
    return circuit.measure_all(inplace=False)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", CASES)
def test_counts_follow_aers_density_matrix(name, method):
    circuit, model, state = case(name)
    result = run(measured(circuit), noise=model, method=method, shots=SHOTS, seed=1, threads=1)
    assert_drawn_from(result.counts, recorded(state, model))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", CASES)
def test_expectations_are_those_of_aers_density_matrix(name, method):
    circuit, model, state = case(name)
    labels = [label[: circuit.num_qubits] for label in ("ZIII", "IXZI", "YYIZ", "IZXX")]
    products = [" ".join(f"{p}{q}" for q, p in enumerate(label) if p != "I") for label in labels]
    options = {"method": method, "shots": 5000, "seed": 1, "threads": 1, "on_notice": lambda _: None}
    result = run(circuit, noise=model, expectations=products, **options)
    assert method != "density" or result.standard_errors is None
    for label, product in zip(labels, products, strict=True):
        error = result.standard_errors["expectations"][product] if result.standard_errors else 0
        expected = state.expectation_value(Pauli(label[::-1])).real
        assert result.expectations[product] == pytest.approx(expected, abs=5 * error + 1e-9)


@pytest.mark.parametrize("name", CASES)
def test_the_primitives(name):
    circuit, model, state = case(name)
    (sampled,) = Sampler(noise_model=model, seed=1).run([measured(circuit)], shots=SHOTS).result()
    assert_drawn_from(sampled.data.meas.get_counts(), recorded(state, model))
    observable = SparsePauliOp.from_sparse_list([("ZX", [0, 2], 0.5), ("Z", [1], 1)], circuit.num_qubits)
    for precision in (0, 0.02):
        (estimated,) = (
            Estimator(noise_model=model, seed=1).run([(circuit, observable)], precision=precision).result()
        )
        expected = state.expectation_value(observable).real
        assert estimated.data.evs == pytest.approx(expected, abs=5 * precision + 1e-9)


def test_a_backend_from_a_device_has_its_target_and_its_noise():
    circuit, model, state = case("on_the_device")
    backend = SparqSimBackend.from_backend(device(), shots=SHOTS, seed_simulator=1)
    assert (backend.target, backend.num_qubits, backend.dt) == (device().target, 4, device().dt)
    for twin in (backend, copy.deepcopy(backend), pickle.loads(pickle.dumps(backend))):
        assert_drawn_from(twin.run(measured(circuit)).result().get_counts(), recorded(state, model))
    ideal = aers_state(circuit, None).probabilities()
    assert_drawn_from(backend.run(measured(circuit), noise_model=None).result().get_counts(), ideal)
    (estimated,) = Estimator.from_backend(backend).run([(circuit, "IZZI")]).result()
    assert estimated.data.evs == pytest.approx(state.expectation_value(Pauli("IZZI")).real)
    with pytest.raises(OptionError, match="BackendV2"):
        SparqSimBackend.from_backend(model)


def test_a_sweep_of_delays_shows_t1():
    time, circuit = Parameter("t"), QuantumCircuit(1)
    circuit.x(0)
    with circuit.for_loop(range(2)):
        circuit.delay(time, 0, unit="s")
    t1 = device().target.qubit_properties[0].t1
    (result,) = Estimator.from_backend(device()).run([(circuit, "Z", [[0], [t1 / 2], [t1]])]).result()
    excited = (1 - result.data.evs) / 2
    assert excited / excited[0] == pytest.approx(np.exp([0, -1, -2]))


def test_a_delay_whose_length_is_unknown_is_refused():
    with pytest.raises(ProgramError, match="length"):
        run("qubit q; delay[10dt] q;", noise=aer.NoiseModel.from_backend(device()))


def test_a_sweep_of_angles_keeps_its_errors():
    angle, circuit, model = Parameter("a"), QuantumCircuit(1), aer.NoiseModel()
    circuit.ry(angle, 0)
    model.add_all_qubit_quantum_error(aer.depolarizing_error(0.25, 1), "ry")
    (result,) = Estimator(noise_model=model).run([(circuit, "Z", [[0.0], [1.0], [2.0]])]).result()
    assert result.data.evs == pytest.approx(0.75 * np.cos([0, 1, 2]))


def test_transpiling_keeps_channels_and_aims_at_the_models_gates():
    circuit, model = with_appended_channels()[0], aer.NoiseModel()
    model.add_all_qubit_quantum_error(aer.depolarizing_error(0.1, 1), "sx")
    for given in (model, model.to_dict()):
        backend = SparqSimBackend()
        assert "h" in transpile(circuit, backend).count_ops()
        backend.set_options(noise_model=given)
        names = transpile(circuit, backend).count_ops().keys()
        assert names == {"rz", "sx", "cx", "kraus", "quantum_channel"}


def test_a_job_warns_once_of_a_model_that_matches_nothing():
    circuit, model = QuantumCircuit(1), aer.NoiseModel()
    circuit.h(0)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        SparqSimBackend(noise_model=model).run(measured(circuit)).result()
    model.add_all_qubit_quantum_error(aer.depolarizing_error(0.1, 1), "sx")
    with pytest.warns(SparqSimWarning, match="matches no gate") as caught:
        SparqSimBackend().run([measured(circuit)] * 3, noise_model=model).result()
    assert len(caught) == 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", ["circuit", "text"])
def test_conditions_see_misread_bits_and_skipped_gates_have_no_error(form, method):
    model, circuit = of_every_kind()[1], QuantumCircuit(3, 3)
    model.add_all_qubit_quantum_error(aer.amplitude_damping_error(0.2), "measure")
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
        circuit.cx(1, 2)
    circuit.measure(1, 1)
    with circuit.while_loop((1, 1)):
        circuit.reset(1)
        circuit.measure(1, 1)
        circuit.x(2)
    circuit.measure([0, 2], [1, 2])
    simulator = AerSimulator(method="statevector", noise_model=model, max_parallel_threads=1)
    theirs = simulator.run(circuit, shots=10_000, seed_simulator=1).result().get_counts()
    source = circuit if form == "circuit" else qasm3.dumps(circuit)
    ours = run(source, noise=model, method=method, shots=10_000, seed=1, threads=1).counts
    assert_same_distribution(ours, theirs)


def test_a_readout_error_on_two_qubits_has_no_effect_in_aer_either():
    model, circuit = aer.NoiseModel(), measured(QuantumCircuit(2))
    model.add_readout_error(np.eye(4)[::-1], [0, 1])
    with pytest.warns(SparqSimWarning, match="several qubits"):
        ours = run(circuit, noise=model).counts
    assert ours == AerSimulator(noise_model=model).run(circuit).result().get_counts()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", ["circuit", "text"])
def test_gate_error_on_a_wide_gate(form, method):
    circuit = QuantumCircuit(5)
    for _ in range(2):
        circuit.mcx([0, 1, 2, 3], 4)
    source = circuit if form == "circuit" else "qubit[5] q;" + "ctrl(4) @ x q[0], q[1], q[2], q[3], q[4];" * 2
    counts = run(source, gate_error=(0, 0.3), method=method, shots=SHOTS, seed=1, threads=1).counts
    assert_drawn_from(counts, 0.49 * np.eye(32)[0] + 0.51 / 32)


def test_a_loaded_program_takes_other_noise_on_each_run():
    loaded = load("qubit q; bit c; x q; c = measure q;")
    model = aer.NoiseModel()
    model.add_all_qubit_quantum_error(aer.pauli_error([("X", 1)]), "x")
    choices = [{"noise": model}, {}, {"readout_error": 1}, {"noise": model, "readout_error": 1}, {}]
    assert ["".join(run(loaded, **options).counts) for options in choices] == ["0", "1", "0", "1", "1"]


def test_the_commands(tmp_path):
    circuit, model = QuantumCircuit(2), of_every_kind()[1]
    circuit.h(0)
    circuit.cx(0, 1)
    path, text = tmp_path / "model.json", qasm2.dumps(measured(circuit))
    path.write_text(json.dumps(model.to_dict(serializable=True)))
    found = sparqsim_json("run", "-", "--noise", path, "--shots", SHOTS, "--seed", 1, program=text)
    assert_drawn_from(found["counts"], recorded(aers_state(circuit, model), model))
    sizes = sparqsim_json("info", "-", "--gate-error", "0.1,0.2", "--readout-error", 0.1, program=text)
    assert [sizes[key] for key in ("gates", "depth", "channels", "misreads")] == [2, 3, 2, 2]
    done = sparqsim("run", "-", "--gate-error", "0.1", program=text)
    assert done.returncode == 2
    assert "two probabilities" in done.stderr
