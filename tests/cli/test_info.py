"""`sparqsim info`"""

import pytest
from qiskit import qasm2, transpile
from qiskit.circuit.random import random_circuit

from support.command import HEADER, sparqsim, sparqsim_json
from support.shared import ROOT


def test_counts():
    program = HEADER + "gate pair a, b { h a; cx a, b; } qreg q[3]; creg c[3];"
    program += (
        "pair q[0], q[1]; pair q[1], q[2]; rxx(0.3) q[0], q[2]; rx(pi) q[1]; reset q[1]; measure q -> c;"
    )
    assert sparqsim_json("info", "-", program=program) == {
        "format": 1,
        "qubits": 3,
        "clbits": 3,
        "gates": 6,
        "interfering": 3,
        "depth": 7,
        "measurements": 3,
        "resets": 1,
        "mid_circuit_measurement": False,
        "gate_counts": {"cx": 2, "h": 2, "rx": 1, "rxx": 1},
    }


@pytest.mark.parametrize("seed", range(3))
def test_size_and_depth_agree_with_qiskit(seed):
    basis = ["u", "cx", "ccx", "rzz", "rxx", "swap", "cp"]
    circuit = transpile(random_circuit(7, 12, seed=seed), basis_gates=basis, optimization_level=0)
    found = sparqsim_json("info", "-", program=qasm2.dumps(circuit))
    assert (found["gates"], found["depth"]) == (circuit.size(), circuit.depth())
    assert found["gate_counts"] == dict(circuit.count_ops())


def test_mid_circuit_measurement_is_shown():
    lines = sparqsim("info", ROOT / "circuits" / "teleport.qasm").stdout.splitlines()
    assert ["mid-circuit", "measurement", "yes"] in [line.split() for line in lines]
