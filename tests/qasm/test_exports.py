"""Circuits that Qiskit exports, against its own state vector and through both of our parsers."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.classical import expr
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector

from sparqsim_cli.qasm import read_text
from sparqsim_cli.qasm.parse.statements import Parser
from support.reference import distribution, final_state

BOTH_PARSERS_TAKE = """
include "stdgates.inc";
const int n = 0x2 + 1; qubit[n] q; qreg w[2]; bit[n] c; creg d[2]; bit b = 1; input float[64] turn;
let both = q[2:-1:1] ++ w[{1, 0}];
gate g(a, e) l, r { rx(-a ** 2 / 3 - e % 2) l; inv @ pow(2) @ cp(2 ** -a * sin(e)) r, l; gphase(a); }
negctrl @ ctrl(2) @ g(turn, 1e-1) both[0], both[-1], q[0], q[1], w[1];
uint[4] k = uint[4]("0110") >> 1 | 8; k -= 1 + 2 * 3 << 1 & 7 ^ 1; ry(k) q[:1]; delay[10ns] q; barrier q, w;
c = measure q; measure w[0] -> d[1]; measure w[1]; reset w;
if (c == 5 && !d[1] || ~c[0] != b) x w; else if (int[3](c) < -1) { y q[0]; } else { z q[1]; b = c[2]; }
"""


@pytest.mark.parametrize("exporter", [qasm2, qasm3])
@pytest.mark.parametrize("seed", range(25))
def test_random_circuit(exporter, seed):
    circuit = random_circuit(5, 8, max_operands=4, seed=seed)
    found = final_state(read_text(exporter.dumps(circuit)))
    assert abs(np.vdot(found, Statevector(circuit).data)) == pytest.approx(
        1, abs=1e-11
    )  # exports drop the phase


def test_control_flow():
    circuit = QuantumCircuit(3, 3)
    circuit.h([0, 1])
    circuit.measure([0, 1], [0, 1])
    with circuit.switch(circuit.cregs[0]) as case:
        with case(1, 2), circuit.for_loop(range(3)):
            circuit.x(2)
        with case(case.DEFAULT), circuit.box():
            circuit.id(2)
    with circuit.while_loop(expr.logic_and(circuit.clbits[0], circuit.clbits[1])):
        circuit.x(0)
        circuit.measure(0, 0)
    circuit.measure(2, 2)
    wanted = dict.fromkeys(["000", "101", "110", "010"], 0.25)
    assert distribution(read_text(qasm3.dumps(circuit))) == pytest.approx(wanted)


def contents(text):
    program = read_text(text, inputs={"turn": "0.3"} if "input" in text else {})
    block = program.start.block
    return program.qubits, program.registers, list(block), block.tables.matrices, block.tables.labels


@pytest.mark.parametrize("seed", [None, 0, 1, 2, 3])
def test_both_parsers_give_the_same_program(seed, monkeypatch):
    text = BOTH_PARSERS_TAKE
    if seed is not None:
        circuit = random_circuit(4, 5, measure=True, conditional=True, reset=True, seed=seed)
        text = qasm3.dumps(circuit).removeprefix("OPENQASM 3.0;")

    def refuse(parser):
        raise parser.tokens.mismatch("nothing")

    with monkeypatch.context() as patch:
        patch.delattr("sparqsim_cli.qasm.parse.fragments.parse_with_package")
        ours = contents(text)
    monkeypatch.setattr(Parser, "own_statement", refuse)
    monkeypatch.setattr("sparqsim_cli.qasm.parse.fragments._take_value", lambda *_: None)
    assert contents(text) == ours
