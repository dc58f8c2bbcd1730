"""Each built-in gate and modifier against Qiskit's matrix or a closed form, global phase included."""

import numpy as np
import pytest
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Pauli, random_unitary
from scipy.linalg import expm, fractional_matrix_power

from sparqsim_cli.qasm import read_text
from sparqsim_cli.qasm.gates import standard, vendors
from support.reference import unitary

ANGLES = (0.7, -1.9, 4.3, 0.2)
QISKIT = {name: gate.base_class for name, gate in library.get_standard_gate_name_mapping().items()} | {
    "U": library.UGate,
    "CX": library.CXGate,
    "phase": library.PhaseGate,
    "cphase": library.CPhaseGate,
    "c3x": library.C3XGate,
    "c4x": library.C4XGate,
    "c3sqrtx": library.C3SXGate,
    "rc3x": library.RC3XGate,
    "u0": lambda _: library.IGate(),
    "delay": lambda _: library.IGate(),
    "prx": library.RGate,
    "gphase": library.GlobalPhaseGate,
    "iswapdg": lambda: library.iSwapGate().inverse(),
}
MIX = "gate mix a, b, c { h a; t b; cx a, b; ry(0.4) c; cswap c, a, b; gphase(0.3); rzz(1.1) a, c; }"


def matrix_of(call, qubits, header="OPENQASM 3;"):
    operands = ", ".join(f"q[{i}]" for i in range(qubits))
    return unitary(read_text(f"{header} qreg q[{qubits}]; {call} {operands};"))


def rotation(pauli, angle):
    return expm(-0.5j * angle * Pauli(pauli).to_matrix())


@pytest.mark.parametrize("name", standard.VERSION_2)
def test_gate_is_qiskits(name):
    gate = standard.VERSION_2[name]
    angles = ANGLES[: gate.parameters]
    found = matrix_of(f"{name}({', '.join(map(str, angles))})", gate.qubits, "OPENQASM 2.0;")
    assert found == pytest.approx(Operator(QISKIT[name](*angles)).data, abs=1e-14)


def turned(angle, *azimuths):
    axis = np.eye(1)
    for azimuth in azimuths:
        axis = np.kron([[0, np.exp(-1j * azimuth)], [np.exp(1j * azimuth), 0]], axis)
    return expm(-0.5j * angle * axis)


PHASE = np.exp(0.7j)
VENDOR_MATRICES = {
    "cphaseshift00(0.7)": np.diag([PHASE, 1, 1, 1]),
    "cphaseshift01(0.7)": np.diag([1, 1, PHASE, 1]),
    "cphaseshift10(0.7)": np.diag([1, PHASE, 1, 1]),
    "pswap(0.7)": np.diag([1, PHASE, PHASE, 1])[[0, 2, 1, 3]],
    "xy(0.7)": rotation("XX", -0.35) @ rotation("YY", -0.35),
    "gpi(0.7)": 1j * turned(np.pi, 0.7),
    "gpi2(0.7)": turned(np.pi / 2, 0.7),
    "ms(0.7, 0.2, 1.1)": turned(1.1, 0.7, 0.2),
    "prx(0.7, 0.2)": turned(0.7, 0.2),
    "U1q(0.7, 0.2)": turned(0.7, 0.2),
    "ZZ": rotation("ZZ", np.pi / 2),
    "Rxxyyzz(0.7, 0.2, 1.1)": rotation("XX", 0.7) @ rotation("YY", 0.2) @ rotation("ZZ", 1.1),
    "order2": np.eye(4),
}


@pytest.mark.parametrize("call", VENDOR_MATRICES)
def test_vendor_gate(call):
    wanted = VENDOR_MATRICES[call]
    header = "OPENQASM 3;" if call.partition("(")[0] in vendors.BRAKET else 'include "hqslib1.inc";'
    assert matrix_of(call, len(wanted).bit_length() - 1, header) == pytest.approx(wanted, abs=1e-14)


@pytest.mark.parametrize("exponent", [0, 1, 3, -2, 0.5, -0.3, 2.5, 5000])
def test_power_of_a_defined_gate(exponent):
    wanted = fractional_matrix_power(matrix_of(f"{MIX} mix", 3), exponent)
    assert matrix_of(f"{MIX} pow({exponent}) @ mix", 3) == pytest.approx(wanted, abs=1e-10)


@pytest.mark.parametrize(
    ("call", "same", "qubits"),
    [
        ("pow(0.5) @ x", "sx", 1),
        ("pow(0.5) @ inv @ z", "s", 1),
        ("inv @ pow(0.5) @ z", "sdg", 1),
        ("pow(0.5) @ pow(2) @ z", "id", 1),
        ("pow(10**30 + 1) @ t", "t", 1),
        ("pow(0.5) @ ctrl(3) @ x", "c3sqrtx", 4),
        ("pow(2) @ pow(0.5) @ swap", "swap", 2),
        ("ctrl @ gphase(0.3)", "p(0.3)", 1),
        (
            "gate g a { for int i in [1:2] { rx(i) a; h a; } } inv @ g",
            "gate g a { h a; rx(-2) a; h a; rx(-1) a; } g",
            1,
        ),
    ],
)
def test_modifier_identity(call, same, qubits):
    assert matrix_of(call, qubits) == pytest.approx(matrix_of(same, qubits), abs=1e-14)


@pytest.mark.parametrize(
    ("call", "same", "qubits"),
    [
        ("ccu(0.7, 0.2, 1.1)", "ctrl(2) @ u(0.7, 0.2, 1.1)", 3),
        ("ccu(0.7, 0.2, 1.1, 0.4)", "ctrl @ cu(0.7, 0.2, 1.1, 0.4)", 3),
        ("cccswap", "ctrl(3) @ swap", 5),
        ("cgphase(0.3)", "p(0.3)", 1),
        ("c3sx", "c3sqrtx", 4),
        ("c5x", "ctrl(5) @ x", 6),
        ("mcx", "ccx", 3),
        ("negctrl @ mcx_gray", "negctrl @ c3x", 5),
        ("mcphase(0.3)", "ctrl(3) @ p(0.3)", 4),
        ("gate g a, b, c { mcz a, b, c; } inv @ g", "ccz", 3),
        ("mcx_recursive", "c4x", 5),
        ("mcx_recursive", "gate g a, b, c, d, e, f, spare { c5x a, b, c, d, e, f; } g", 7),
        ("mcx_vchain", "gate g a, b, c, d, spare { c3x a, b, c, d; } g", 5),
        ("gate ccry(t) a, b, c { x c; } ccry(1)", "gate g a, b, c { x c; } g", 3),
        ("gate turn(t) { gphase(t); } gate g a { turn(0.3); } g q; turn(0.4); id", "gphase(0.7); id", 1),
    ],
)
def test_name_that_follows_a_pattern_or_has_no_qubits(call, same, qubits):
    assert matrix_of(call, qubits) == pytest.approx(matrix_of(same, qubits), abs=1e-14)


def test_controls_reach_a_bodys_global_phase():
    wanted = np.eye(32, dtype=complex)
    wanted[2::4, 2::4] = matrix_of(f"{MIX} mix", 3).conj().T
    assert matrix_of(f"{MIX} negctrl @ inv @ ctrl @ mix", 5) == pytest.approx(wanted, abs=1e-14)


def test_quarter_turns_have_exact_zeros():
    assert matrix_of("rx(3*pi)", 1).tolist() == [[0, 1j], [1j, 0]]


def test_braket_unitary_pragma_has_its_first_qubit_highest():
    wanted = random_unitary(8, seed=1).data
    rows = ", ".join("[" + ", ".join(f"{x.real} + {x.imag}im" for x in row) + "]" for row in wanted)
    program = read_text(f"qubit[3] q;\n#pragma braket unitary([{rows}]) q[2], q[1], q[0]\nid q;")
    assert unitary(program) == pytest.approx(wanted, abs=1e-13)
