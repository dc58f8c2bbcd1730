"""Every instruction of Qiskit's library, through both of its exporters, against its `Statevector`."""

import inspect

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import Instruction, Parameter, library
from qiskit.circuit.classical import types
from qiskit.quantum_info import Pauli, SparsePauliOp, Statevector, random_statevector, random_unitary

from sparqsim_cli import run
from support.exports import ANGLES, assert_same_state
from support.qiskit import on_a_generic_state

pytestmark = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning", "ignore::scipy.sparse.SparseEfficiencyWarning"
)
both_exporters = pytest.mark.parametrize("exporter", [qasm2, qasm3], ids=["2", "3"])

STANDARD = {
    name: gate.base_class(*ANGLES[: len(gate.params)])
    for name, gate in library.get_standard_gate_name_mapping().items()
    if name not in ("measure", "reset", "delay")
}
MODIFIERS = {
    "bare": lambda gate: gate,
    "inverse": lambda gate: gate.inverse(),
    "control": lambda gate: gate.control(1, annotated=False),
    "mixed controls": lambda gate: gate.control(2, ctrl_state=1, annotated=False),
}
AMPLITUDES = random_statevector(4, seed=1).data
OTHERS = {
    "AndGate": [(3, [1, -1, 1])],
    "Barrier": [(2,)],
    "BitFlipOracleGate": [("a & ~b",)],
    "BitwiseXorGate": [(3, 5)],
    "C3XGate": [()],
    "C4XGate": [()],
    "DiagonalGate": [(np.exp(1j * np.array(ANGLES[:4])).tolist(),)],
    "ExactReciprocalGate": [(2, 0.5)],
    "FullAdderGate": [(2,)],
    "HalfAdderGate": [(2,)],
    "InnerProductGate": [(2,)],
    "IntegerComparatorGate": [(3, 5)],
    "LinearAmplitudeFunctionGate": [(2, 1, 0, (0, 3), (0, 3))],
    "LinearPauliRotationsGate": [(2, 0.7, 0.2)],
    "MCMTGate": [(library.HGate(), 2, 2)],
    "MCPhaseGate": [(0.7, 4)],
    "MCU1Gate": [(0.7, 3)],
    "MCXGate": [(5,)],
    "MCXGrayCode": [(5,)],
    "MCXRecursive": [(5,)],
    "MCXVChain": [(4,), (4, True)],
    "ModularAdderGate": [(2,)],
    "MSGate": [(3, 0.7)],
    "MultiplierGate": [(1,)],
    "OrGate": [(3, [1, -1, 1])],
    "PauliEvolutionGate": [(SparsePauliOp(["XYZ", "ZYX"], [0.3, 0.5]), 0.7)],
    "PauliGate": [("XYZ",), ("I",)],
    "PauliProductRotationGate": [(Pauli("XYZ"), 0.7)],
    "PermutationGate": [([2, 0, 1],)],
    "PhaseOracleGate": [("a ^ b & c",)],
    "PiecewiseChebyshevGate": [(np.sqrt, 2, 1, [0, 4])],
    "PiecewiseLinearPauliRotationsGate": [(2, [0, 2], [0.3, 0.5], [0.1, 0.2])],
    "PiecewisePolynomialPauliRotationsGate": [(2, [0, 2], [[0.1, 0.2], [0.3, 0.4]])],
    "PolynomialPauliRotationsGate": [(2, [0.1, 0.2, 0.3])],
    "QFTGate": [(3,)],
    "QuadraticFormGate": [(2, [[1, 0], [1, 1]], [1, 0], 1)],
    "RVGate": [ANGLES[:3]],
    "StatePreparation": [(AMPLITUDES,), ("+-rl01",), (5, 3)],
    "Initialize": [(AMPLITUDES,), ("+-rl01",), (5, 3)],
    "UCPauliRotGate": [(list(ANGLES[:4]), "Y")],
    "UCRXGate": [(list(ANGLES[:4]),)],
    "UCRYGate": [(list(ANGLES[:4]),)],
    "UCRZGate": [(list(ANGLES[:4]),)],
    "UniformSuperpositionGate": [(5, 3)],
    "UnitaryGate": [(random_unitary(8, seed=1),)],
}
# Qiskit cannot write a matrix as a parameter, a measurement within an instruction, or a gate that has no
# definition. In version 3 it cannot write a definition that holds anything but gates.
NOT_EXPORTED = {
    "GraphStateGate",
    "HamiltonianGate",
    "Isometry",
    "LinearFunction",
    "MCGupDiag",
    "PauliProductMeasurement",
    "UCGate",
    "WeightedSumGate",
}
NOT_IN_VERSION_3 = {
    "DiagonalGate",
    "ExactReciprocalGate",
    "Initialize",
    "UCPauliRotGate",
    "UCRXGate",
    "UCRYGate",
    "UCRZGate",
}


def test_no_instruction_of_the_library_is_left_out():
    kinds = {
        kind for kind in vars(library).values() if inspect.isclass(kind) and issubclass(kind, Instruction)
    }
    standard = {gate.base_class for gate in library.get_standard_gate_name_mapping().values()}
    assert {kind.__name__ for kind in kinds - standard} <= OTHERS.keys() | NOT_EXPORTED


@pytest.mark.parametrize(
    ("exporter", "name", "modifier"),
    [
        pytest.param(exporter, name, modifier, id=f"{exporter.__name__[-1]}-{name}-{modifier}")
        for exporter in (qasm2, qasm3)
        for name in STANDARD
        for modifier in MODIFIERS
        if exporter is qasm3 or name != "global_phase"  # version 2 has no gate on no qubits
    ],
)
def test_standard_gate(exporter, name, modifier):
    circuit = on_a_generic_state(MODIFIERS[modifier](STANDARD[name]))
    assert_same_state(exporter.dumps(circuit), Statevector(circuit).data)


@pytest.mark.parametrize("name", STANDARD)
def test_standard_gate_without_its_definition(name):
    circuit = on_a_generic_state(STANDARD[name])
    assert_same_state(qasm3.dumps(circuit, includes=(), basis_gates=[*STANDARD]), Statevector(circuit).data)


@pytest.mark.parametrize(
    ("exporter", "name", "arguments"),
    [
        pytest.param(exporter, name, arguments, id=f"{exporter.__name__[-1]}-{name}")
        for exporter in (qasm2, qasm3)
        for name in OTHERS
        for arguments in OTHERS[name]
        if exporter is qasm2 or name not in NOT_IN_VERSION_3
    ],
)
def test_other_instruction(exporter, name, arguments):
    circuit = on_a_generic_state(getattr(library, name)(*arguments))
    assert_same_state(exporter.dumps(circuit), Statevector(circuit).data)


@both_exporters
def test_delays_and_empty_registers(exporter):
    circuit = QuantumCircuit(QuantumRegister(0), QuantumRegister(3), ClassicalRegister(0))
    circuit.h(0)
    for length, unit in ((16, "dt"), (48, "dt"), (1.5, "us"), (3, "ps")):
        circuit.delay(length, unit=unit)
    circuit.cx(0, 2)
    assert_same_state(exporter.dumps(circuit), Statevector(circuit).data)


def test_registers_that_overlap():
    whole, bits = QuantumRegister(3), ClassicalRegister(2)
    circuit = QuantumCircuit(
        whole, QuantumRegister(bits=whole[::-2]), bits, ClassicalRegister(bits=bits[::-1])
    )
    circuit.ry(0.7, 0)
    circuit.cx(0, 1)
    assert_same_state(qasm3.dumps(circuit, allow_aliasing=True), Statevector(circuit).data)


@pytest.mark.parametrize(
    "function", ["sin", "cos", "tan", "arcsin", "arccos", "arctan", "exp", "log", "abs", "sign", "conjugate"]
)
def test_function_of_a_parameter(function):
    a, b = Parameter("θ[0]"), Parameter("gate")
    circuit = QuantumCircuit(1)
    circuit.ry(getattr(a / 2 - b, function)() ** 2 / 3 - 1 / b, 0)
    text = qasm3.dumps(circuit)
    names = [line.split()[-1].rstrip(";") for line in text.splitlines() if line.startswith("input")]
    values = [0.3, 1.7]
    wanted = Statevector(circuit.assign_parameters(values)).data
    assert_same_state(text, wanted, inputs=dict(zip(names, values, strict=True)))


def test_switch_with_colons():
    circuit = QuantumCircuit(3, 2)
    circuit.h([0, 1])
    circuit.measure([0, 1], [0, 1])
    circuit.reset([0, 1])
    with circuit.for_loop(range(3)):
        with circuit.switch(circuit.cregs[0]) as case:
            with case(0, 3):
                circuit.break_loop()
            with case(1, case.DEFAULT):
                circuit.x(0)
        circuit.x(1)
    circuit.measure([0, 1], [0, 1])
    text = qasm3.dumps(circuit, experimental=qasm3.ExperimentalFeatures.SWITCH_CASE_V1)
    assert run(text, seed=1).counts.keys() == {"00", "11"}


def test_named_measurements_and_resets():
    circuit = QuantumCircuit(2, 4)
    circuit.x([0, 1])
    circuit.append(Instruction("measure_2", 1, 1, []), [0], [0])
    circuit.append(Instruction("measure_reset", 1, 1, []), [0], [1])
    circuit.append(Instruction("reset_2", 1, 0, []), [1])
    circuit.measure([0, 1], [2, 3])
    returns = {"measure_2": types.Bool(), "measure_reset": types.Bool(), "reset_2": None}
    defcals = {name: qasm3.DefcalInstruction(name, 0, 1, kind) for name, kind in returns.items()}
    assert run(qasm3.dumps(circuit, implicit_defcals=defcals), shots=5).counts == {"0011": 5}
