"""The sampler and the estimator against Qiskit's reference ones."""

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter, library
from qiskit.primitives import BasePrimitiveJob, StatevectorEstimator, StatevectorSampler
from qiskit.providers import JobStatus
from qiskit.quantum_info import DensityMatrix, SparseObservable, SparsePauliOp, random_pauli_list

from sparqsim_cli import LimitError, OptionError
from sparqsim_cli.qiskit import Estimator, Sampler, SparqSimBackend
from sparqsim_cli.qiskit.convert import sweeps
from support.qiskit import assert_same_distribution, on_a_generic_state

A, B = Parameter("a"), Parameter("b")
SHAPES = [((), ()), ((3,), ()), ((), (4,)), ((3,), (3,)), ((3, 1), (4,)), ((2, 1, 3), (4, 1)), ((2,), (0, 1))]


def observables(shape, qubits):
    draw, found = np.random.default_rng(1), np.empty(shape, object)
    for index in np.ndindex(shape):
        found[index] = SparsePauliOp(
            random_pauli_list(qubits, 6, seed=draw, phase=False), draw.normal(size=6)
        )
    return found.tolist()


def assert_same_estimates(pubs):
    ours, theirs = Estimator().run(pubs).result(), StatevectorEstimator().run(pubs).result()
    assert ours.metadata == theirs.metadata
    for own, other in zip(ours, theirs, strict=True):
        assert own.metadata.pop("simulator_metadata")["time_taken_execute"] > 0
        assert (type(own), own.metadata, own.data.shape) == (type(other), other.metadata, other.data.shape)
        np.testing.assert_allclose(own.data.evs, other.data.evs, rtol=0, atol=1e-11, strict=True)
        np.testing.assert_array_equal(own.data.stds, other.data.stds, strict=True)


def test_the_estimator_broadcasts_as_the_reference_does():
    circuit, draw = library.efficient_su2(3, reps=1), np.random.default_rng(0)
    circuit.metadata = {"mine": 1}
    pubs = [(circuit, observables(terms, 3), draw.normal(size=(*sets, 12))) for terms, sets in SHAPES]
    by_name = {parameter: draw.normal(size=2) for parameter in reversed(circuit.parameters)}
    assert_same_estimates([*pubs, (circuit, {"III": 2, "XYZ": -1}, by_name), (QuantumCircuit(1), ["Z", "X"])])


def test_a_sweep_of_every_standard_gate_converts_the_circuit_once_for_each_batch(monkeypatch):
    circuit = QuantumCircuit(3, global_phase=A)
    angles = [A, 2 * B - A / 3 + 1, A * B, (A.sin() + B.sign()).abs()]
    for number, gate in enumerate(library.get_standard_gate_name_mapping().values()):
        if gate.params and gate.name != "delay":
            swept = gate.base_class(*np.roll(angles, number)[: len(gate.params)])
            circuit.append(swept, np.roll(range(3), number)[: gate.num_qubits].tolist())
    inner = QuantumCircuit(1, global_phase=B)
    inner.rx(A, 0)
    circuit.append(inner.to_gate().control(1, annotated=True).inverse(), [2, 0])
    circuit.append(inner.to_gate().control(1, annotated=False), [0, 1])
    circuit.append(library.PauliEvolutionGate(SparsePauliOp(["XX", "ZZ"], [1, 2]), B), [1, 2])
    conversions, convert = [], sweeps.convert
    monkeypatch.setattr(
        sweeps, "convert", lambda *given, **more: conversions.append(1) or convert(*given, **more)
    )
    assert_same_estimates([(circuit, observables((), 3), np.random.default_rng(0).normal(size=(36, 2)))])
    assert len(conversions) == 2


@pytest.mark.parametrize(
    "gate",
    [library.HamiltonianGate(np.array([[1, 2j], [-2j, 0]]), A), library.RXGate(A).power(0.5, annotated=True)],
)
def test_a_sweep_of_a_gate_that_needs_its_value_first(gate):
    assert_same_estimates([(on_a_generic_state(gate), observables((), 2), [[0.3], [7.0]])])


def test_values_that_no_gate_can_take():
    circuit = QuantumCircuit(1)
    circuit.rx(1 / A, 0)
    for value in (np.nan, 0):
        job = Estimator().run([(circuit, "Z", [[1], [value]])])
        with pytest.raises(OptionError, match="cannot"):
            job.result()
        assert job.status() == JobStatus.ERROR


def test_projectors_precision_and_a_wide_transpiled_circuit():
    circuit = QuantumCircuit(200)
    circuit.ry(1.0, 0)
    circuit.cx(range(199), range(1, 200))
    circuit.sx(7)
    circuit.swap(7, 9)
    circuit = transpile(circuit, SparqSimBackend())
    terms = [("11", [0, 199], 1), ("0l", [0, 9], 1), ("0r", [0, 9], 1), ("+Z", [9, 3], 2), ("-", [3], 1)]
    wanted = [SparseObservable.from_sparse_list([term], 200).apply_layout(circuit.layout) for term in terms]
    (result,) = Estimator(default_precision=0.1).run([(circuit, wanted)]).result()
    assert result.data.evs == pytest.approx(
        [np.sin(0.5) ** 2, np.cos(0.5) ** 2, 0, np.cos(1), 0.5], abs=1e-12
    )
    assert (result.metadata["target_precision"], result.data.stds.any()) == (0.1, False)
    with pytest.raises(LimitError, match="200 projectors"):
        Estimator().run([(circuit, "0" * 200)]).result()


def test_the_estimator_averages_over_random_resets():
    circuit = on_a_generic_state(library.CCXGate())
    circuit.reset(1)
    circuit.cry(1.0, 2, 1)
    circuit.initialize([0.6, 0.8j], 3)
    wanted = observables((3,), 4)
    expected = [DensityMatrix(circuit).expectation_value(observable).real for observable in wanted]
    exact, sampled = Estimator(seed=1).run([(circuit, wanted), (circuit, wanted, None, 0.01)]).result()
    assert exact.data.evs == pytest.approx(expected, abs=1e-8)
    assert (abs(sampled.data.evs - expected) <= 5 * sampled.data.stds + 1e-12).all()
    assert 0 < sampled.data.stds.max() <= 0.01


def test_the_estimator_follows_feedback_and_refuses_too_many_outcomes(monkeypatch):
    circuit = QuantumCircuit(2, 1)
    circuit.ry(A, 0)
    circuit.measure(0, 0)
    with circuit.while_loop((0, 1)):
        circuit.x(1)
        circuit.reset(0)
        circuit.ry(A, 0)
        circuit.measure(0, 0)
    pub, again = (circuit, "ZI", [[0.5], [1.5]]), np.sin([0.25, 0.75]) ** 2
    assert Estimator(seed=1).run([pub]).result()[0].data.evs == pytest.approx(
        (1 - again) / (1 + again), abs=1e-8
    )
    monkeypatch.setattr("sparqsim_cli.qiskit.estimator._MOST_EXACT_PATHS", 5)
    with pytest.raises(LimitError, match="precision above 0"):
        Estimator().run([pub]).result()


def sampled_circuit():
    """Its registers cross a byte, share a bit, and have bits that nothing measures."""
    wide, narrow = ClassicalRegister(11, "wide"), ClassicalRegister(2, "narrow")
    circuit = QuantumCircuit(QuantumRegister(4), wide, narrow, metadata={"mine": 1})
    circuit.add_register(ClassicalRegister(name="shared", bits=[narrow[1], wide[9], wide[2]]))
    circuit.ry(A, 0)
    circuit.cry(B, 0, 1)
    circuit.cx(1, 2)
    circuit.x(3)
    circuit.measure(range(4), [wide[9], wide[0], narrow[1], wide[10]])
    return circuit


def test_the_sampler_gives_what_the_reference_does():
    circuit, draw = sampled_circuit(), np.random.default_rng(0)
    pubs = [(circuit, draw.uniform(1, 3, (*shape, 2))) for shape in [(), (2,), (2, 1, 2), (0,)]]
    pubs += [(circuit, {B: [1, 2], "a": [3, 1]}, 300), circuit.assign_parameters([1, 2])]
    job = Sampler(seed=1).run(pubs, shots=500)
    ours, theirs = job.result(), StatevectorSampler(seed=1).run(pubs, shots=500).result()
    assert isinstance(job, BasePrimitiveJob)
    assert (job.done(), job.in_final_state(), ours.metadata) == (True, True, theirs.metadata)
    for own, other in zip(ours, theirs, strict=True):
        assert own.metadata.pop("simulator_metadata")["time_taken_execute"] > 0
        assert (type(own), own.metadata, own.data.shape) == (type(other), other.metadata, other.data.shape)
        layouts = [[(name, b.num_bits, b.array.shape) for name, b in r.data.items()] for r in (own, other)]
        assert layouts[0] == layouts[1]
        for index in np.ndindex(own.data.shape):
            assert_same_distribution(own.join_data().get_counts(index), other.join_data().get_counts(index))


def test_the_samplers_seeds_defaults_and_order():
    def shots(sampler):
        return sampler.run([(sampled_circuit(), [[np.pi / 2, 0]] * 2)]).result()[0].data.shared.array[..., 0]

    fixed, moving = Sampler(default_shots=4000, seed=5), Sampler(seed=np.random.default_rng(5))
    first = shots(fixed)
    assert (first == shots(fixed)).all()
    assert (first[0] != first[1]).any()
    assert (shots(moving) != shots(moving)).any()
    assert np.count_nonzero(np.diff(first[0])) == pytest.approx(2000, abs=160)
    with pytest.warns(UserWarning, match="no classical registers"):
        assert len(fixed.run([QuantumCircuit(1)]).result()[0].data) == 0


def test_sampling_needs_a_shot():
    circuit = QuantumCircuit(1, 1)
    with pytest.raises(OptionError, match="is 0, but must be from 1"):
        Sampler(default_shots=0)
    with pytest.raises(ValueError, match="shots must be positive"):
        Sampler().run([circuit], shots=0)
    with pytest.raises(OptionError, match="is 0, but must be from 1"):
        SparqSimBackend(shots=0).run(circuit)
