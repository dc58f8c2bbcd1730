"""One script for each of Aer's options, run on Aer and on our backend and primitives."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qiskit import QiskitError, QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.primitives import BackendSamplerV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.result import Result
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_aer.backends.aer_compiler import BACKEND_RUN_ARG_TYPES
from qiskit_aer.noise import NoiseModel, amplitude_damping_error, depolarizing_error
from qiskit_aer.primitives import EstimatorV2, SamplerV2

from sparqsim_cli import LimitError, OptionError, ProgramError, SparqSimWarning
from sparqsim_cli.qiskit import Estimator, Sampler, SparqSimBackend
from support.qiskit import assert_same_distribution

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def noisy():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.3, 2), "cx")
    return model


def triangle(measured=True):
    circuit = QuantumCircuit(3, name="triangle")
    circuit.h([0, 1])
    circuit.s(0)
    circuit.cx([0, 1, 2], [1, 2, 0])
    return circuit.measure_all(inplace=False) if measured else circuit


def entangled(qubits):
    circuit = QuantumCircuit(qubits, name="entangled")
    circuit.ry(1.0, range(qubits))
    circuit.cry(0.7, range(qubits - 1), range(1, qubits))
    return circuit


CHOSEN = {
    "method": ["automatic", "statevector", "density_matrix", "stabilizer", "matrix_product_state", None],
    "precision": ["single", "double"],
    "executor": [ThreadPoolExecutor(1)],
    "max_job_size": [1],
    "max_shot_size": [100],
    "zero_threshold": [1e-12],
    "validation_threshold": [1],
    "max_parallel_threads": [0, 1, 1000],
    "max_parallel_experiments": [0],
    "max_parallel_shots": [1],
    "max_memory_mb": [-1, 0, 64],
    "fusion_max_qubit": [3],
    "fusion_threshold": [1],
    "accept_distributed_results": [True],
    "memory": [True],
    "noise_model": [noisy(), NoiseModel()],
    "seed_simulator": [np.int64(3)],
    "shots": [77],
    "blocking_qubits": [2],
    "chunk_swap_buffer_qubits": [1],
    "matrix_product_state_max_bond_dimension": [8],
    "basis_gates": [["u", "cz"]],
    "coupling_map": [[[0, 1], [1, 2]], CouplingMap.from_line(4)],
    "n_qubits": [40],
    "target": [GenericBackendV2(4, seed=1).target],
}
DEFAULT = {
    name: [not value if isinstance(value, bool) else value] for name, value in AerSimulator().options.items()
}
EVERY_OPTION = [(name, value) for name, values in (DEFAULT | CHOSEN).items() for value in values]


@pytest.mark.parametrize(("name", "value"), EVERY_OPTION, ids=[name for name, _ in EVERY_OPTION])
def test_a_script_with_each_constructor_option(name, value):
    def script(simulator):
        basis = {"basis_gates": ["u", "cx"]} if name == "coupling_map" else {}  # Aer cannot do without
        backend = simulator(**{"seed_simulator": 1, name: value, **basis})
        return backend.run(transpile(triangle(), backend, optimization_level=0, seed_transpiler=1)).result()

    ours, theirs = script(SparqSimBackend), script(AerSimulator)
    assert ours.data().keys() == ({"counts", "memory"} if name == "memory" else {"counts"})
    assert_same_distribution(ours.get_counts(), theirs.get_counts())


def test_every_run_option_is_known():
    names = BACKEND_RUN_ARG_TYPES.keys() - {"parameterizations"}  # which Aer makes from parameter_binds
    assert SparqSimBackend().run(triangle(), **dict.fromkeys(names)).result().success


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"device": "GPU"}, "only on the CPU"),
        ({"method": "superop"}, "superoperators"),
        ({"method": "state_vector"}, "must be one of"),
        ({"zero_threshold": 0.01}, "round"),
        ({"method": "matrix_product_state", "matrix_product_state_max_bond_dimension": 2}, "`tolerance`"),
        ({"max_memory_mb": "8G"}, "whole number"),
        ({"max_parallel_threads": -2}, "from 0"),
    ],
)
def test_what_cannot_be_done_is_refused_with_a_reason(options, reason):
    for attempt in (
        lambda: SparqSimBackend(**options).run(triangle()),
        lambda: SparqSimBackend().run(triangle(), **options),
        lambda: Sampler(options={"backend_options": options}),
        lambda: Estimator(options={"run_options": options}),
    ):
        with pytest.raises(OptionError, match=reason) as caught:
            attempt()
        assert isinstance(pickle.loads(pickle.dumps(caught.value)), QiskitError)


def test_a_state_is_not_saved_in_another_form_than_the_methods():
    circuit = triangle(measured=False)
    circuit.save_state()
    with pytest.raises(OptionError, match="save_unitary"):
        SparqSimBackend(method="unitary").run(circuit)


def test_unknown_names_and_malformed_values():
    with pytest.raises(QiskitError, match="did you mean `max_memory_mb`"):
        SparqSimBackend(max_memory_md=1)
    with pytest.raises(QiskitError, match="`shot`"):
        Sampler(options={"backend_options": {"shot": 1}})
    with pytest.raises(QiskitError, match="run_options"):
        Sampler(options={"default_precision": 0.1})
    with pytest.warns(UserWarning, match="`shot`"):
        Estimator(options={"run_options": {"shot": 1}})
    with pytest.warns(UserWarning, match="default_shots"):
        Sampler(options={"run_options": {"shots": 1}})
    with pytest.warns(UserWarning, match="basis_gates: cnot"):
        SparqSimBackend(basis_gates=["u", "cnot"])
    for name, value in {
        "coupling_map": [0, 1],
        "basis_gates": "cx",
        "target": 3,
        "configuration": {},
    }.items():
        with pytest.raises(OptionError, match=name):
            SparqSimBackend(**{name: value})


def test_options_that_take_effect():
    def result(circuit, **options):
        return SparqSimBackend(**options).run(circuit).result().results[0]

    assert result(triangle(), max_parallel_threads=1).metadata["parallel_state_update"] == 1
    assert result(triangle(), method="density_matrix").metadata["method"] == "density"
    assert result(entangled(24), method="dense").success
    with pytest.raises(LimitError, match="memory"):
        result(entangled(24), method="dense", max_memory_mb=64, max_memory="1G")
    chain = {"method": "matrix_product_state", "matrix_product_state_truncation_threshold": 1e-6}
    assert result(triangle(), **chain).metadata["discarded_weight"] <= 1e-6
    wide = QuantumCircuit(200)
    wide.x(range(200))
    wide.measure_all()
    assert result(wide, method="statevector").data.counts == {hex(2**200 - 1): 1024}


@pytest.mark.parametrize("simulator", [SparqSimBackend, AerSimulator])
def test_the_methods_of_the_backend(simulator):
    backend = simulator(seed_simulator=5, noise_model=noisy())
    backend.set_option("shots", 50)
    runs = [backend.run(circuits=triangle(), seed_simulator=None, shots=None, memory=True) for _ in range(2)]
    assert runs[0].result().get_memory() == runs[1].result().get_memory()
    assert len(runs[0].result().get_memory()) == 50
    assert "h" not in backend.configuration().basis_gates
    backend.set_options(shots=None)
    assert backend.options.shots == 1024
    backend.clear_options()
    assert backend.options.noise_model is None
    backend.set_max_qubits(45)
    assert (
        backend.num_qubits == backend.target.num_qubits == backend.configuration().to_dict()["n_qubits"] == 45
    )
    assert backend.configuration().simulator
    assert backend.properties() is None
    assert "CPU" in backend.available_devices()
    assert {"automatic", "statevector", "stabilizer"} <= set(backend.available_methods())
    angle, circuit = Parameter("angle"), QuantumCircuit(1)
    circuit.rx(angle, 0)
    circuit.measure_all()
    assert backend.run(circuit, [{angle: [0, np.pi]}]).result().get_counts() == [{"0": 1024}, {"1": 1024}]
    assert backend.run(triangle(), parameter_binds=[]).result().success


def test_a_circuit_that_is_too_large_fails_alone():
    circuits = [triangle(), entangled(45).measure_all(inplace=False), triangle()]
    theirs = AerSimulator(method="statevector").run(circuits).result()
    with pytest.warns(SparqSimWarning, match="`entangled` failed"):
        ours = SparqSimBackend(method="dense").run(circuits).result()
    assert (ours.success, ours.status) == (theirs.success, theirs.status) == (False, "PARTIAL COMPLETED")
    for own, other in zip(Result.from_dict(ours.to_dict()).results, theirs.results, strict=True):
        assert (own.success, own.shots, own.status[:6]) == (other.success, other.shots, other.status[:6])
        for key in ("device", "num_qubits"):
            assert own.metadata[key] == other.metadata[key]
    assert ours.results[2].header == theirs.results[2].header
    assert ours.metadata.keys() <= theirs.metadata.keys()
    assert_same_distribution(ours.get_counts(2), theirs.get_counts(2))
    with pytest.raises(LimitError, match="45 qubits") as caught:
        ours.get_counts("entangled")
    assert isinstance(caught.value, QiskitError)
    with pytest.raises(LimitError):  # and never shots of zeros
        BackendSamplerV2(backend=SparqSimBackend(method="dense")).run(circuits[1:2]).result()


def test_one_set_of_a_sweep_fails_alone():
    angle, circuit = Parameter("angle"), QuantumCircuit(1, 1)
    circuit.rx(angle, 0)
    circuit.measure(0, 0)
    with circuit.while_loop((0, 1)):
        circuit.measure(0, 0)
    with pytest.warns(SparqSimWarning, match="failed"):
        result = SparqSimBackend(max_turns=5).run(circuit, [{angle: [0, np.pi, 0]}]).result()
    assert [each.success for each in result.results] == [True, False, True]


def test_an_error_in_a_job_is_qiskits_too():
    circuit = QuantumCircuit(1)
    circuit.rx(float("nan"), 0)
    with pytest.raises(ProgramError) as caught:
        Estimator().run([(circuit, "Z")]).result()
    assert isinstance(caught.value, QiskitError)


def test_the_primitives_take_options_as_aers_do():
    options = {
        "backend_options": {"noise_model": noisy(), "method": "density_matrix", "max_parallel_threads": 1},
        "run_options": {"seed_simulator": 4},
    }
    ours, again, theirs = (
        sampler.run([triangle()]).result()[0]
        for sampler in (
            Sampler(options=options),
            Sampler.from_backend(SparqSimBackend(noise_model=noisy(), method="density", seed_simulator=4)),
            SamplerV2(options=options),
        )
    )
    assert ours.data.meas == again.data.meas
    assert ours.metadata.keys() == theirs.metadata.keys()
    assert_same_distribution(ours.data.meas.get_counts(), theirs.data.meas.get_counts())

    pub = (triangle(measured=False), ["IXX", "XYX", "ZZI", "ZIZ", "IIX", "ZZZ", "IZI", "IIZ", "IZZ"])
    ours, theirs = (
        Estimator(options=options),
        EstimatorV2.from_backend(AerSimulator(**options["backend_options"])),
    )
    expected = theirs.run([pub]).result()[0].data.evs
    assert 0.1 < abs(expected).max() < 0.9
    assert ours.run([pub]).result()[0].data.evs == pytest.approx(expected, abs=1e-9)
    ours.options.default_precision, ours.options.run_options = 0.25, {"noise_model": None}
    (ideal,) = ours.run([pub]).result()
    assert (abs(ideal.data.evs).max(), ideal.metadata["target_precision"]) == (pytest.approx(1), 0.25)
    assert Estimator(options={"default_precision": 0.5}).default_precision == 0.5


def test_aers_own_sampler_runs_on_the_backend():
    wide = QuantumCircuit(100)
    wide.rx(np.pi, range(100))
    wide.measure_all()
    (result,) = SamplerV2.from_backend(SparqSimBackend()).run([wide]).result()
    assert result.data.meas.get_counts() == {"1" * 100: 1024}


def test_the_estimator_samples_noise_that_has_no_exact_way_if_shots_are_given():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(amplitude_damping_error(0.2), "ry")
    circuit = QuantumCircuit(40)
    circuit.ry(2.0, range(40))
    circuit.cx(range(1, 40), 0)
    circuit.cx(range(1, 40), 0)
    circuit.reset(range(1, 40))
    pub, options = (circuit, "I" * 39 + "Z"), {"backend_options": {"noise_model": model, "method": "auto"}}
    with pytest.raises(LimitError):
        Estimator(options=options).run([pub]).result()
    (result,) = Estimator(seed=1, options={**options, "run_options": {"shots": 300}}).run([pub]).result()
    assert 0 < result.data.stds < 0.06
    assert result.data.evs == pytest.approx(1 - 1.6 * np.sin(1.0) ** 2, abs=5 * result.data.stds)


def measured_at_the_end(circuit):
    circuit.measure(1, 0)
    circuit.barrier()


def measured_before_an_identity(circuit):
    circuit.measure(1, 0)
    circuit.id(1)


def measured_before_a_gate(circuit):
    circuit.measure(1, 0)
    circuit.ry(0.8, 1)


def measured_in_a_branch(circuit):
    circuit.measure(2, 1)
    with circuit.if_test((1, 1)):
        circuit.measure(1, 0)


def measured_in_a_loop(circuit):
    with circuit.for_loop(range(2)):
        circuit.measure(1, 0)


@pytest.mark.parametrize(
    "ending",
    [
        measured_at_the_end,
        measured_before_an_identity,
        measured_before_a_gate,
        measured_in_a_branch,
        measured_in_a_loop,
    ],
)
def test_the_estimator_carries_out_final_measurements(ending):
    circuit = QuantumCircuit(3, 2).compose(entangled(3))
    ending(circuit)
    pub = (circuit, ["IXI", "IZX", "ZXX", "XZI", "IYY", "ZZZ", {"IXX": 2, "IIX": 1}])
    theirs = EstimatorV2(options={"run_options": {"shots": 20000, "seed_simulator": 1}}).run([pub])
    with warnings.catch_warnings(action="ignore", category=SparqSimWarning):
        ours = Estimator().run([pub]).result()[0].data.evs
    assert ours == pytest.approx(theirs.result()[0].data.evs, abs=0.03)


def test_the_estimator_says_when_a_final_measurement_changes_a_value():
    circuit = QuantumCircuit(100)
    circuit.h(range(100))
    circuit.measure_all()
    assert Estimator().run([(circuit, "Z" * 100)]).result()[0].data.evs == pytest.approx(0)
    with pytest.warns(SparqSimWarning, match="remove_final_measurements"):
        assert Estimator().run([(circuit, "X" * 100)]).result()[0].data.evs == 0
