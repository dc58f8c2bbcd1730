"""Each kind of operation against Qiskit's Statevector, global phase included."""

import warnings

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Gate,
    Instruction,
    InverseModifier,
    Parameter,
    ParameterVector,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Pauli, random_clifford, random_statevector, random_unitary
from qiskit_aer.library import SaveStabilizer

from sparqsim_cli import LimitError, OptionError, ProgramError, load, run
from support.qiskit import assert_same_state, on_a_generic_state

STANDARD = {
    name: gate.base_class(*(0.7, -1.1, 2.3, 0.4)[: len(gate.params)])
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate)
}


def custom(angle=0.8, name="custom"):
    circuit = QuantumCircuit(2, name=name, global_phase=angle / 3)
    circuit.ry(angle, 0)
    circuit.cx(0, 1)
    circuit.t(1)
    return circuit.to_gate()


class MatrixOnly(Gate):
    def __init__(self):
        super().__init__("matrix_only", 2, [])

    def __array__(self, dtype=None, copy=None):
        return random_unitary(4, seed=1).data


def with_ancillas():
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return library.MCXVChain(4)


OTHERS = {
    "mcx": lambda: library.MCXGate(5, ctrl_state=0b01101),
    "c3x": library.C3XGate,
    "c4x": library.C4XGate,
    "mcx with ancillas": with_ancillas,
    "mcphase": lambda: library.MCPhaseGate(0.3, 3, ctrl_state=2),
    "mcmt": lambda: library.MCMTGate(library.RYGate(0.4), 2, 3, ctrl_state=1),
    "open cu": lambda: library.CUGate(1, 2, 3, 4, ctrl_state=0),
    "custom": custom,
    "custom under a standard name": lambda: custom(name="cx"),
    "controlled custom": lambda: custom().control(2, ctrl_state=1, annotated=False),
    "instruction": lambda: custom().definition.to_instruction(),
    "matrix only": MatrixOnly,
    **{f"unitary {n}": lambda n=n: library.UnitaryGate(random_unitary(1 << n, seed=n)) for n in (1, 2, 4)},
    "controlled unitary": lambda: library.UnitaryGate(random_unitary(4, seed=0)).control(1, annotated=False),
    "permutation": lambda: library.PermutationGate([2, 4, 3, 0, 1, 5]),
    "diagonal": lambda: library.DiagonalGate(np.exp(1j * np.arange(8))),
    "state preparation": lambda: library.StatePreparation(random_statevector(8, seed=1)),
    "qft": lambda: library.QFTGate(4),
    "pauli": lambda: library.PauliGate("XYZ"),
    "evolution": lambda: library.PauliEvolutionGate(Pauli("XZY"), 0.3),
    "hamiltonian": lambda: library.HamiltonianGate(np.array([[1, 2j], [-2j, 0]]), 0.3),
    "adder": lambda: library.HalfAdderGate(2),
    "clifford": lambda: random_clifford(3, seed=2),
}


@pytest.mark.parametrize("name", STANDARD)
def test_standard_gates_plain_controlled_and_inverted(name):
    gate = STANDARD[name]
    assert_same_state(on_a_generic_state(gate))
    assert_same_state(on_a_generic_state(gate.control(2, ctrl_state=1, annotated=False)))
    assert_same_state(
        on_a_generic_state(AnnotatedOperation(gate, [InverseModifier(), ControlModifier(1, 0)]))
    )


@pytest.mark.parametrize("name", OTHERS)
def test_other_operations(name):
    assert_same_state(on_a_generic_state(OTHERS[name]()))


@pytest.mark.parametrize(
    "base", [custom(), library.ZGate(), library.PermutationGate([1, 2, 0])], ids=lambda g: g.name
)
@pytest.mark.parametrize(
    "modifiers",
    [
        [ControlModifier(2, 1), InverseModifier(), ControlModifier(1, 0)],
        [PowerModifier(0)],
        [PowerModifier(-3), ControlModifier(1)],
        [ControlModifier(1), PowerModifier(0.5)],
        [PowerModifier(0.3), InverseModifier()],
        [InverseModifier(), PowerModifier(0.3)],
        [PowerModifier(3), PowerModifier(0.5)],
        [PowerModifier(5000), ControlModifier(1)],
    ],
)
def test_modifiers(base, modifiers):
    operation = AnnotatedOperation(base, modifiers)
    assert_same_state(on_a_generic_state(operation), 1e-9)
    assert_same_state(on_a_generic_state(AnnotatedOperation(operation, InverseModifier())), 1e-9)


def test_a_controlled_custom_gate_follows_its_bound_parameter():
    angle = Parameter("angle")
    circuit = on_a_generic_state(custom(angle).control(1, annotated=False))
    assert_same_state(circuit.assign_parameters([0.4]))


@pytest.mark.parametrize(
    "state",
    [random_statevector(16, seed=3).data, np.array([0, 0, 0, 0, 0, 0.6j, 0, -0.8]), [-1, 0], "+-r1", 5],
    ids=["dense", "sparse", "phase", "label", "integer"],
)
def test_initialize(state):
    circuit = QuantumCircuit(5)
    qubits = 4 if isinstance(state, str | int) else len(state).bit_length() - 1
    circuit.x(4)
    circuit.initialize(state, [4, 0, 3, 1][:qubits])
    assert_same_state(circuit)


def test_a_sparse_initialize_takes_few_gates_and_branches():
    state = np.zeros(1 << 12)
    state[[5, 4000]] = 0.6, 0.8
    circuit = QuantumCircuit(12)
    circuit.initialize(state)
    result = run(circuit, top=3, method="sparse")
    assert [(int(bits, 2), value) for bits, value in result.top] == [
        (4000, pytest.approx(0.8)),
        (5, pytest.approx(0.6)),
    ]
    assert result.peak_branches == 2


@pytest.mark.parametrize(
    ("operation", "name"),
    [
        (Gate("mystery", 1, []), "mystery"),
        (Gate("x", 1, []), "x"),
        (Instruction("probe", 1, 0, []), "probe"),
        (SaveStabilizer(1), "save_stabilizer"),
    ],
)
def test_an_instruction_that_cannot_run_is_named_even_in_a_body_that_no_shot_takes(operation, name):
    circuit = QuantumCircuit(1, 1, name="mine")
    circuit.measure(0, 0)
    with circuit.while_loop((0, 1)):
        circuit.append(operation, [0])
    with pytest.raises(ProgramError, match=rf"circuit `mine`, instruction 1 \(`while_loop`\): .*`{name}`"):
        run(circuit)


@pytest.mark.parametrize(
    ("gate", "error", "cause"),
    [
        (library.RXGate(float("nan")), ProgramError, "not a finite"),
        (library.UnitaryGate([[1, 1], [0, 1]], check_input=False), ProgramError, "not unitary"),
        (library.QFTGate(9).power(0.5, annotated=True), LimitError, "fractional power"),
        (library.QFTGate(9).power(10**12, annotated=True), LimitError, "operations"),
    ],
)
def test_gates_that_are_refused(gate, error, cause):
    with pytest.raises(error, match=cause):
        run(on_a_generic_state(gate))


def test_parameters_are_inputs():
    single, vector = Parameter("a"), ParameterVector("v", 3)
    circuit = QuantumCircuit(2)
    circuit.ry(single, 0)
    circuit.ry(vector[0] + vector[2], 1)
    program = load(circuit)
    circuit.x(0)
    assert program.inputs == ("a", "v[0]", "v[2]")
    for inputs in (
        {"a": 1, "v": [2, 9, 0]},
        {single: 1, vector[0]: 0.5, "v[2]": 1.5},
        {single: 1, vector: np.ones(3)},
    ):
        assert run(program, inputs=inputs, marginals=True).marginals == pytest.approx(np.sin([0.5, 1]) ** 2)
    with pytest.raises(ProgramError, match=r"no value for: v\[0\], v\[2\]"):
        run(program, inputs={"a": 1})
    for inputs in ({"a": 1j, "v": [1, 2, 3]}, {"a": 1, "v": [1, 2]}, {"a": 1, "v": [1, 2, 3], "b": 1}):
        with pytest.raises(OptionError):
            run(program, inputs=inputs)
