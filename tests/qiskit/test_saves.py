"""Aer's `save_*` and `set_*` instructions, against Aer itself and against `qiskit.quantum_info`."""

import subprocess
import sys

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import quantum_volume
from qiskit.quantum_info import (
    DensityMatrix,
    Operator,
    Pauli,
    SparsePauliOp,
    Statevector,
    partial_trace,
    random_density_matrix,
    random_statevector,
    random_unitary,
)
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, amplitude_damping_error, depolarizing_error

import sparqsim_cli
from sparqsim_cli.errors import SparqSimError, SparqSimWarning
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.qiskit import Estimator, Sampler, SparqSimBackend, instructions
from sparqsim_cli.qiskit.convert.segments import convert
from sparqsim_cli.simulate import METHODS
from sparqsim_cli.simulate.candidates import do_job
from sparqsim_cli.simulate.job import Goal
from support.engine import TUNINGS, make_job

OPERATOR = SparsePauliOp(["XY", "ZI", "II", "YZ"], [0.5, -1.25, 2, 0.3])
AVERAGED = {
    "save_probabilities": ([2, 0],),
    "save_probabilities_dict": ([3, 1, 2],),
    "save_amplitudes_squared": (["0x3", "0x8"],),
    "save_density_matrix": ([3, 0],),
    "save_expectation_value": (OPERATOR, [3, 1]),
    "save_expectation_value_variance": (OPERATOR, [0, 2]),
}
PURE = {
    "save_statevector": (),
    "save_statevector_dict": (),
    "save_state": (),
    "save_amplitudes": ([5, 0, 12],),
}
PURE_METHODS = [method for method in METHODS if method not in ("clifford", "density")]


def scrambled(qubits=4, clbits=0, seed=1):
    circuit = QuantumCircuit(qubits, clbits, global_phase=0.3)
    gates = transpile(quantum_volume(qubits, 3, seed=seed), basis_gates=["u", "cx"], seed_transpiler=1)
    return circuit.compose(gates)


def ghz(qubits, clbits=0):
    circuit = QuantumCircuit(qubits, clbits)
    circuit.h(0)
    circuit.cx(range(qubits - 1), range(1, qubits))
    return circuit


def ours(circuit, **options):
    result = SparqSimBackend().run(circuit, **{"seed_simulator": 1} | options).result()
    assert result.success, result.status
    return result


def aers(circuit, **options):
    return AerSimulator(max_parallel_threads=1).run(circuit, seed_simulator=1, **options).result()


def refusal(circuit, **options):
    try:
        result = SparqSimBackend().run(circuit, **options).result()
    except SparqSimError as error:
        return str(error)
    assert not result.success
    return result.results[0].status


def assert_same(found, expected, error=1e-10):
    """Aer's own classes of states are subclasses of Qiskit's."""
    assert isinstance(expected, type(found))
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        for key in expected:
            assert_same(found[key], expected[key], error)
    elif isinstance(expected, list):
        for own, other in zip(found, expected, strict=True):
            assert_same(own, other, error)
    else:
        np.testing.assert_allclose(np.asarray(found), np.asarray(expected), rtol=0, atol=error)


def with_all(circuit, saves, **options):
    for name, arguments in saves.items():
        getattr(circuit, name)(*arguments, label=name, **options)
    return circuit


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, {"pershot": True}, {"conditional": True}])
def test_in_the_middle_of_a_circuit(method, options):
    circuit = with_all(scrambled(clbits=1), AVERAGED | (PURE if method in PURE_METHODS else {}), **options)
    circuit.compose(scrambled(seed=2), inplace=True)
    circuit.save_density_matrix(label="whole", unnormalized=True)
    circuit.save_density_matrix([1, 3, 0], label="reduced")
    expected = aers(circuit, method="statevector").data()
    assert_same(ours(circuit, method=method).data(), expected)


@pytest.mark.parametrize("method", PURE_METHODS)
def test_large_arrays_against_quantum_info(method):
    circuit = ghz(14)
    circuit.ry(0.4, range(0, 14, 3))
    state, qubits = Statevector(circuit), [*range(13, 6, -1), *range(6)]
    circuit.save_statevector()
    circuit.save_probabilities(qubits)
    circuit.save_density_matrix([1, 5, 9])
    circuit.cx(0, 13)
    circuit.save_amplitudes([1])
    result = ours(circuit, method=method)
    assert_same(result.get_statevector(), state)
    assert_same(result.data()["probabilities"], state.probabilities(qubits))
    assert_same(result.data()["density_matrix"], partial_trace(state, sorted({*range(14)} - {1, 5, 9})))
    assert_same(result.data()["amplitudes"], state.data[[1 + 2**13]])


@pytest.mark.parametrize("method", METHODS)
def test_conditional_on_measurements(method):
    circuit = scrambled(clbits=2)
    circuit.measure([0, 2], [1, 0])
    with circuit.if_test((0, 1)):
        circuit.h(1)
        circuit.save_probabilities([1], label="in a branch", conditional=True)
    saves = AVERAGED | (PURE if method in PURE_METHODS else {})
    saves = {name: each for name, each in saves.items() if method != "clifford" or "variance" not in name}
    with_all(circuit, saves, conditional=True)
    found, expected = ours(circuit, method=method).data(), aers(circuit, method="statevector").data()
    assert found.pop("counts").keys() == expected.pop("counts").keys()
    assert_same(found, expected)


@pytest.mark.parametrize("method", PURE_METHODS)
@pytest.mark.parametrize("shots", [1, 40])
def test_states_agree_with_their_shots(method, shots):
    circuit = scrambled(3, 3)
    circuit.measure([0, 1], [0, 1])
    circuit.save_statevector("each", pershot=True)
    circuit.save_statevector()
    circuit.save_probabilities([0, 1], unnormalized=True)
    circuit.measure(2, 2)
    result = ours(circuit, method=method, shots=shots, memory=True)
    measured = [int(bits, 2) % 4 for bits in result.get_memory()]
    assert [state.probabilities([0, 1]).argmax() for state in result.data()["each"]] == measured
    assert result.get_statevector() == result.data()["each"][-1]
    assert result.data()["probabilities"] == pytest.approx(np.bincount(measured, minlength=4))
    assert result.results[0].metadata["saved_averages"] == {"probabilities": "over shots"}


def test_a_measurement_whose_bit_is_overwritten_still_collapses():
    circuit = ghz(2, 1)
    circuit.measure(0, 0)
    circuit.save_probabilities([1], label="first")
    circuit.store(circuit.clbits[0], False)
    circuit.save_expectation_value(Pauli("XX"), [0, 1])
    assert ours(circuit).data()["expectation_value"] == pytest.approx(0)


def test_each_turn_of_a_loop_is_saved():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.h(0)
        circuit.measure(0, 0)
        circuit.save_expectation_value(Pauli("Z"), [0], pershot=True)
    values = np.round(ours(circuit, shots=50).data()["expectation_value"]).tolist()
    assert values.count(-1) == 50 < len(values)
    assert values[-1] == -1


def test_replayed_paths_are_counted_once():
    circuit = scrambled(4, 4)
    for qubit in range(4):
        circuit.measure(qubit, qubit)
        circuit.save_probabilities(range(qubit + 1), label=str(qubit), unnormalized=True)
    for tuning in TUNINGS:
        job = make_job(
            convert(circuit, Limits()), Goal(500, range(4)), tuning=tuning, changes={"waiting_states": 0}
        )
        answers = do_job(job, "auto").answers
        for width, saved in enumerate(answers.saved, 1):
            shots = np.bincount(
                np.array(list(answers.tally)) % 2**width, list(answers.tally.values()), 2**width
            )
            assert saved.values[0] == pytest.approx(shots)


def test_many_saves_take_one_simulation():
    def gates_run(saves):
        circuit = QuantumCircuit(12)
        for layer in range(8):
            circuit.compose(scrambled(12, seed=layer), inplace=True)
            if layer >= 8 - saves:
                circuit.save_amplitudes([0], label=str(layer))
        passes = do_job(make_job(convert(circuit, Limits()), Goal(1, ())), "dense").answers.passes
        return passes["dense"].gates

    assert gates_run(8) < 1.5 * gates_run(1)


def noise_model(only_paulis):
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.1, 2), "cx")
    if not only_paulis:
        model.add_all_qubit_quantum_error(amplitude_damping_error(0.05), "u")
    return model


@pytest.mark.parametrize("method", METHODS)
def test_under_noise(method):
    saves = {name: each for name, each in AVERAGED.items() if "variance" not in name}
    circuit = with_all(ghz(4) if method == "clifford" else scrambled(), saves)
    model = noise_model(only_paulis=method == "clifford")
    expected = aers(circuit, method="density_matrix", noise_model=model).data()
    result = ours(circuit, method=method, noise_model=model, shots=600)
    is_exact = method in ("auto", "density", "clifford")
    assert_same(result.data(), expected, 1e-10 if is_exact else 0.12)
    assert set(result.results[0].metadata["saved_averages"].values()) == {
        "exact" if is_exact else "over shots"
    }


def test_states_under_noise():
    circuit, model = scrambled(), noise_model(only_paulis=False)
    circuit.save_state()
    expected = aers(circuit, method="density_matrix", noise_model=model).data()
    assert_same(ours(circuit, method="density", noise_model=model).data(), expected)
    circuit.save_statevector("each", pershot=True)
    states = ours(circuit, noise_model=model, shots=600).data()["each"]
    assert all(state.is_valid() for state in states)
    assert_same(
        np.mean([DensityMatrix(state).data for state in states], 0), expected["density_matrix"].data, 0.06
    )


@pytest.mark.parametrize("method", PURE_METHODS)
def test_unitaries(method):
    circuit = QuantumCircuit(3)
    circuit.set_unitary(random_unitary(8, seed=1))
    circuit.save_unitary("first", pershot=True)
    circuit.compose(scrambled(3), inplace=True)
    circuit.save_unitary()
    expected = aers(circuit, method="unitary").data()
    assert_same(ours(circuit, method=method).data(), expected)

    circuit = scrambled(3)
    expected = Operator(circuit)
    circuit.save_unitary()
    circuit.save_statevector()
    circuit.measure_all()
    result = ours(circuit, method=method)
    assert_same(result.get_unitary(), expected)
    assert_same(result.get_statevector().data, expected.data[:, 0])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("is_first", [True, False])
def test_setting_the_state(method, is_first):
    circuit = QuantumCircuit(3, global_phase=1) if is_first else scrambled(3)
    circuit.set_statevector(random_statevector(8, seed=1))
    circuit.cx(0, 2)
    circuit.save_density_matrix(pershot=True)
    if method in PURE_METHODS:
        circuit.save_statevector()
    assert_same(ours(circuit, method=method).data(), aers(circuit, method="statevector").data())


def test_setting_the_state_keeps_earlier_outcomes():
    circuit = ghz(2, 2)
    circuit.measure(0, 0)
    circuit.set_statevector([0, 0, 1j, 0])
    assert sparqsim_cli.run(circuit, amplitudes=["10"], seed=1, shots=0).amplitudes == pytest.approx(
        {"10": 1j}
    )
    circuit.measure(1, 1)
    assert ours(circuit).get_counts().keys() == {"10", "11"}


def test_setting_a_density_matrix():
    circuit = ghz(3)
    circuit.set_density_matrix(random_density_matrix(8, seed=1))
    circuit.h(1)
    circuit.save_density_matrix()
    assert_same(ours(circuit).data(), aers(circuit, method="density_matrix").data())


@pytest.mark.parametrize(("qubits", "rank"), [(1, 1), (4, 1), (4, 5), (7, 128)])
def test_setting_a_density_matrix_of_any_rank(qubits, rank):
    state, circuit = random_density_matrix(1 << qubits, rank, seed=1), QuantumCircuit(qubits)
    circuit.h(0)
    circuit.set_density_matrix(state)
    circuit.save_density_matrix()
    np.testing.assert_allclose(ours(circuit).data()["density_matrix"].data, state.data, atol=1e-12)


def test_wide_states():
    circuit = ghz(200)
    circuit.t(7)
    circuit.save_amplitudes([2**200 - 1])
    circuit.save_statevector_dict()
    circuit.save_probabilities([199, 3])
    circuit.save_density_matrix([0, 50, 100])
    data = ours(circuit).data()
    assert data["amplitudes"] == pytest.approx([0.5 + 0.5j])
    assert data["statevector"] == pytest.approx({"0x0": 0.5**0.5, hex(2**200 - 1): 0.5 + 0.5j})
    assert data["probabilities"] == pytest.approx([0.5, 0, 0, 0.5])
    assert data["density_matrix"].data == pytest.approx(np.diag([0.5, 0, 0, 0, 0, 0, 0, 0.5]))


@pytest.mark.parametrize(("angle", "layers", "winner"), [(0.7, 1, "light cones"), (np.pi / 2, 10, "frame")])
def test_the_planner_takes_an_expectation_of_100_qubits(angle, layers, winner):
    draw, circuit = np.random.default_rng(1), QuantumCircuit(100)
    for _ in range(layers):
        circuit.ry(angle, range(100))
        for _ in range(4):
            circuit.cz(*draw.permutation(100).reshape(2, -1).tolist())
    operator = SparsePauliOp.from_sparse_list([("X", [3], 1), ("ZZ", [5, 80], 2), ("", [], 0.5)], 100)
    expected = Estimator().run([(circuit, operator)]).result()[0].data.evs
    circuit.save_expectation_value(operator, range(100))
    choice = do_job(make_job(convert(circuit, Limits()), Goal(1024, ()), budget=1 << 28), "auto")
    assert choice.candidate == winner
    assert choice.answers.saved[0].values[0] == pytest.approx(expected)


def test_a_sweep():
    angle, circuit = Parameter("angle"), ghz(2)
    circuit.ry(angle, 0)
    circuit.save_expectation_value(OPERATOR, [0, 1])
    circuit.rx(2 * angle, 1)
    circuit.save_statevector()
    binds = [{angle: [0.1, 0.5, 2.0]}]
    found, expected = ours(circuit, parameter_binds=binds), aers(circuit, parameter_binds=binds)
    assert_same([found.data(i) for i in range(3)], [expected.data(i) for i in range(3)])
    circuit.save_expectation_value(OPERATOR, [0, 1], label="last")
    saved = ours(circuit, parameter_binds=binds)
    estimated = Estimator().run([(circuit, OPERATOR, [[0.1], [0.5], [2.0]])]).result()[0].data.evs
    assert estimated == pytest.approx([saved.data(i)["last"] for i in range(3)])


def test_the_primitives_and_run_pass_over_saves():
    circuit = ghz(2)
    circuit.save_statevector()
    assert Estimator().run([(circuit, "XX")]).result()[0].data.evs == pytest.approx(1)
    circuit.measure_all()
    assert Sampler(seed=1).run([circuit]).result()[0].data.meas.get_counts().keys() == {"00", "11"}
    with pytest.warns(SparqSimWarning, match="passed over"):
        assert sparqsim_cli.run(circuit, seed=1).counts.keys() == {"00", "11"}


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda circuit: circuit.save_statevector(), {"method": "density"}, "needs amplitudes"),
        (lambda circuit: circuit.save_statevector(), {"method": "clifford"}, "Clifford frame"),
        (lambda circuit: circuit.save_stabilizer(), {}, "in this form"),
        (lambda circuit: circuit.set_superop(np.eye(16)), {}, "from this form"),
        (lambda circuit: circuit.set_unitary(np.eye(4)), {}, "first instruction"),
        (lambda circuit: (circuit.reset(0), circuit.save_unitary()), {}, "no unitary"),
        (lambda circuit: (circuit.save_state("a"), circuit.save_state("a")), {}, "two saves"),
        (lambda circuit: (circuit.save_state(), circuit.add_bits(ghz(3).qubits)), {}, "on all of"),
    ],
)
def test_refusals(change, options, message):
    circuit = ghz(2)
    change(circuit)
    assert message in refusal(circuit, **options)


def test_a_vector_that_cannot_fit_is_refused_at_once():
    circuit = ghz(100)
    circuit.save_statevector()
    assert "saving `statevector` of 100 qubits would take" in refusal(circuit)


def test_our_instructions_are_aers():
    ours_made, aers_made = ghz(4), ghz(4)
    calls = AVERAGED | PURE | {"save_unitary": (), "set_statevector": (random_statevector(16, seed=1),)}
    for name, arguments in calls.items():
        getattr(instructions, name)(ours_made, *arguments)
        getattr(aers_made, name)(*arguments)
    for own, other in zip(ours_made.data, aers_made.data, strict=True):
        assert (own.name, own.label, own.qubits) == (other.name, other.label, other.qubits)
        assert getattr(own.operation, "_subtype", None) == getattr(other.operation, "_subtype", None)
        np.testing.assert_equal(own.params, other.params)


def test_without_aer_and_then_with_it():
    script = """
import sys
from qiskit import QuantumCircuit, transpile
from sparqsim_cli.qiskit import SparqSimBackend
circuit, backend = QuantumCircuit(2), SparqSimBackend()
circuit.set_statevector([0, 1, 0, 0])
circuit.cx(0, 1)
circuit.save_statevector()
state = backend.run(transpile(circuit, backend)).result().get_statevector()
assert state.equiv([0, 0, 0, 1]) and "qiskit_aer" not in sys.modules
from qiskit_aer import AerSimulator
assert state == AerSimulator().run(circuit).result().get_statevector()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
