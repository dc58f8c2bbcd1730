"""Where the readers put a model's errors."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Measure, Reset, library
from qiskit.quantum_info import Kraus, SuperOp
from qiskit_aer import noise as aer

from sparqsim_cli import ProgramError
from sparqsim_cli.entry.loading import reader_for
from sparqsim_cli.noise import chosen_noise
from sparqsim_cli.program import Kind
from sparqsim_cli.program.matrices import PAULIS
from sparqsim_cli.qasm import Limits

LETTERS = {matrix: letter for letter, matrix in PAULIS.items()}
HEADER = "OPENQASM 3; qubit[6] q; bit[2] c;\n"
OWN = "gate own a, b { h a; cx a, b; }\n"


def certain(name, label, qubits=None):
    """An entry whose error always happens, so that it can be told from the others."""
    pauli = {"name": "pauli", "qubits": list(range(len(label))), "params": [label]}
    entry = {"type": "qerror", "operations": [name], "instructions": [[pauli]], "probabilities": [1]}
    return entry | ({"gate_qubits": [qubits]} if qubits else {})


def readout(of_0, of_1, qubit=None):
    entry = {
        "type": "roerror",
        "operations": ["measure"],
        "probabilities": [[1 - of_0, of_0], [of_1, 1 - of_1]],
    }
    return entry | ({} if qubit is None else {"gate_qubits": [[qubit]]})


def lowered(source, *entries, **options):
    source = HEADER + source if isinstance(source, str) else source
    noise = chosen_noise({"errors": entries} if entries else None, **options)
    return reader_for(source).lower({}, Limits(), noise)


def story(program):
    """Each gate's name, and each error as its likeliest Paulis or else as its qubits."""
    words, tables = [], program.outline.tables
    for kind, label, target, operand, literals in program.outline:
        qubits = [literal >> 1 for literal in literals]
        if kind is Kind.CHANNEL:
            steps = tables.channel(operand).operators[0].steps
            paulis = "".join(
                f"{LETTERS.get(step.matrix)}{qubits[step.targets[0]]}" for step in steps if step.targets
            )
            words.append(paulis or "~" + "".join(map(str, qubits)))
        elif kind is Kind.MISREAD:
            words.append("?{:g},{:g}".format(*(chance.real for chance in tables.matrix(target)[:2])))
        elif kind is Kind.TEST:
            words.append(f"if:{target}")
        elif label:
            words.append(tables.labels[label])
    return " ".join(words)


@pytest.mark.parametrize(
    ("source", "entries", "expected"),
    [
        ("h q[1]; x q[1]; h q[1];", [certain("h", "X")], "h X1 x h X1"),
        ("h q[0:1];", [certain("h", "X"), certain("h", "Z", [1])], "h X0 h Z1"),
        ("cx q[2], q[1]; cx q[1], q[2];", [certain("cx", "XZ", [2, 1])], "cx Z2X1 cx"),
        ("cx q[2], q[1];", [certain("cx", "X")], "cx X2"),
        ("h q[0];", [certain("h", "X"), certain("h", "Z")], "h X0 Z0"),
        ("c[0] = measure q[1];", [certain("measure", "X"), readout(0.1, 0.2)], "X1 measure ?0.1,0.2"),
        ("c = measure q[0:1];", [readout(0.1, 0.2), readout(0, 0, 0)], "measure measure ?0.1,0.2"),
        ("reset q[1]; id q[1];", [certain("reset", "X"), certain("id", "Y")], "reset X1 id Y1"),
        ("delay[5ns] q[0:1]; barrier q;", [certain("delay", "X"), certain("barrier", "Y")], "X0 X1"),
        ("box { delay[5ns] q[3]; }", [certain("delay", "X")], "X3"),
        ("c[0] = measure q[0]; if (c[0]) h q[1];", [certain("h", "X")], "measure if:2 h X1"),
        ("for int i in [0:1] { h q[0]; }", [certain("h", "X")], "h X0 h X0"),
        (OWN + "own q[1], q[2];", [certain("h", "X")], "h X1 cx"),
        (OWN + "own q[1], q[2];", [certain("h", "X"), certain("own", "ZI")], "h cx Z2"),
        (OWN + "pow(2) @ inv @ own q[1], q[2];", [certain("h", "X")], "cx h X1 cx h X1"),
        (OWN + "ctrl @ own q[0], q[1], q[2];", [certain("ccx", "XII"), certain("h", "Y")], "h cx X2"),
        (
            OWN + "gate outer a, b { own a, b; } outer q[0], q[1]; own q[0], q[1];",
            [certain("h", "X"), certain("outer", "Z")],
            "h cx Z0 h X0 cx",
        ),
        ("U(1, 2, 3) q[0]; CX q[0], q[1];", [certain("u", "X"), certain("CX", "ZI")], "U X0 CX Z1"),
        ("gate ecr a, b { x a; } ecr q[0], q[1]; x q[0];", [certain("x", "Z")], "x x Z0"),
        ("ctrl @ x q[0], q[1]; inv @ s q[0];", [certain("cx", "XI"), certain("sdg", "Z")], "x X1 s Z0"),
    ],
)
def test_openqasm(source, entries, expected):
    program = lowered(source, *entries)
    assert (story(program), program.noisy, program.notices) == (expected, True, [])


def test_gate_and_readout_errors_follow_the_models():
    source = OWN + "own q[2], q[1]; gphase(1); reset q[0]; delay[1ns] q; c[0] = measure q[0];"
    program = lowered(source, certain("h", "X"), gate_error="0.1,0.2", readout_error=0.3)
    assert story(program) == "h X2 ~2 cx ~21 gphase reset measure ?0.3,0.3"


def test_a_wide_gate_is_depolarized_under_one_coin():
    program = lowered("ctrl(5) @ x q[0], q[1], q[2], q[3], q[4], q[5];", gate_error=(0, 0.2))
    assert story(program) == "x ?0.2,0 if:7 ~0 ~1 ~2 ~3 ~4 ~5"


def test_no_error_is_no_noise():
    assert not lowered("h q; c[0] = measure q[0];", gate_error=(0, 0), readout_error=0).noisy
    assert not lowered("h q;", certain("x", "X")).noisy
    assert not lowered("#pragma braket noise bit_flip(0) q[0]").noisy


def test_errors_follow_a_continuation():
    program = lowered("c[0] = measure q[0]; while (c[0]) { x q[0]; c[0] = measure q[0]; }", certain("x", "Z"))
    assert program.noisy
    assert not program.notices
    assert program.start.resume([1]).block.count(Kind.CHANNEL) == 1


def test_an_error_that_is_too_wide_names_its_entry():
    with pytest.raises(ProgramError, match=r":2:1: the noise model, errors\[0\] \(`h`\): .* 2 qubits"):
        lowered("h q[0];", certain("h", "XX"))


JOINT = {"type": "roerror", "probabilities": np.eye(4)[::-1], "gate_qubits": [[0, 1]]}


@pytest.mark.parametrize(
    ("source", "entries", "options", "warning"),
    [
        (
            "h q; c[0] = measure q[0];",
            [certain("sx", "X"), readout(0.1, 0.1)],
            {},
            "`sx`, and the circuit has `h`",
        ),
        ("h q[0];", [certain("h", "X", [1])], {}, "on the qubits that it uses"),
        ("h q[0];", [readout(0.1, 0.1)], {}, "matches nothing"),
        ("c = measure q[0:1];", [JOINT], {}, "several qubits"),
        ("h q[0];", [], {"gate_error": (0, 0.1)}, "matches no gate"),
        ("h q[0];", [], {"readout_error": 0.1}, "nothing is measured"),
    ],
)
def test_noise_that_matches_nothing_gets_a_warning(source, entries, options, warning):
    (notice,) = lowered(source, *entries, **options).notices
    assert warning in notice.message


def circuit_of(*placed):
    circuit = QuantumCircuit(3, 2)
    for arguments in placed:
        circuit.append(*arguments)
    return circuit


def own(label=None, resets=False):
    body = QuantumCircuit(3, name="own")
    body.h(0)
    if resets:
        body.reset(1)
    return body.to_instruction(label=label) if resets else body.to_gate(label=label)


@pytest.mark.parametrize(
    ("placed", "entries", "expected"),
    [
        ([(library.ZGate(label="a"), [1]), (library.ZGate(), [1])], [certain("z", "X")], "z z X1"),
        ([(library.ZGate(label="a"), [1]), (library.ZGate(), [1])], [certain("a", "X")], "z X1 z"),
        ([(library.UnitaryGate(np.eye(2), label="a"), [1])], [certain("a", "X")], "unitary X1"),
        ([(Measure(label="a"), [1], [0])], [certain("measure", "X")], "X1 measure"),
        ([(Reset(label="a"), [1])], [certain("reset", "X")], "reset X1"),
        (
            [(library.CZGate(ctrl_state=0), [1, 2])],
            [certain("x", "Y"), certain("cz", "XI")],
            "x Y1 cz X2 x Y1",
        ),
        (
            [(library.Initialize([0, 1]), [1])],
            [certain("initialize", "X"), certain("reset", "Z")],
            "reset initialize X1",
        ),
        ([(own(), [2, 1, 0])], [certain("h", "X")], "h X2"),
        ([(own("a"), [2, 1, 0])], [certain("h", "X"), certain("a", "ZI")], "h Z1"),
        ([(own(resets=True), [2, 1, 0])], [certain("reset", "X"), certain("own", "Z")], "h reset Z2"),
        ([(aer.pauli_error([("XZ", 1)]), [2, 0])], [], "Z2X0"),
        ([(aer.PauliLindbladError(["ZI"], [0.1]), [2, 0])], [], "~0"),
        ([(Kraus(aer.amplitude_damping_error(0.1).to_quantumchannel()), [2])], [], "~2"),
        ([(aer.ReadoutError([[0.9, 0.1], [0.2, 0.8]]), [], [1])], [], "?0.1,0.2"),
        (
            [(aer.ReadoutError(np.kron([[1, 0], [0.3, 0.7]], [[0.9, 0.1], [0, 1]])), [], [0, 1])],
            [],
            "?0.1,0 ?0,0.3",
        ),
    ],
)
def test_qiskit(placed, entries, expected):
    program = lowered(circuit_of(*placed), *entries)
    assert (story(program), program.noisy, list(program.notices)) == (expected, True, [])


def test_a_correlated_readout_instruction_is_refused():
    error = aer.ReadoutError((np.eye(4) + np.eye(4)[::-1]) / 2)
    with pytest.raises(ProgramError, match="depend on each other"):
        lowered(circuit_of((error, [], [0, 1])))


def paulis(**chances):
    return aer.pauli_error(list(chances.items())).to_quantumchannel()


PRAGMAS = {
    "bit_flip(0.1) q[0]": paulis(I=0.9, X=0.1),
    "phase_flip(0.1) q[0]": paulis(I=0.9, Z=0.1),
    "pauli_channel(0.1, 0.2, 0.3) q[0]": paulis(I=0.4, X=0.1, Y=0.2, Z=0.3),
    "depolarizing(0.3) q[0]": paulis(I=0.7, X=0.1, Y=0.1, Z=0.1),
    "two_qubit_depolarizing(0.15) q[0], q[1]": aer.depolarizing_error(0.16, 2).to_quantumchannel(),
    "two_qubit_dephasing(0.3) q[0], q[1]": paulis(II=0.7, IZ=0.1, ZI=0.1, ZZ=0.1),
    "amplitude_damping(0.2) q[0]": aer.amplitude_damping_error(0.2).to_quantumchannel(),
    "generalized_amplitude_damping(0.2, 0.7) q[0]": aer.amplitude_damping_error(0.2, 0.3).to_quantumchannel(),
    "phase_damping(0.2) q[0]": aer.phase_damping_error(0.2).to_quantumchannel(),
    "kraus([[0.8, 0], [0, 0.8]], [[0, -0.6im], [0.6im, 0]]) q[0]": paulis(I=0.64, Y=0.36),
    "kraus([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]) q[0], q[1]": paulis(XI=1),
}


@pytest.mark.parametrize("pragma", PRAGMAS)
def test_brakets_pragmas(pragma):
    program, expected = lowered(f"#pragma braket noise {pragma}\n"), PRAGMAS[pragma]
    (record,) = program.outline
    channel = Kraus(program.outline.tables.channel(record.operand).kraus())
    ours = SuperOp(np.eye(len(expected.data))).compose(channel, [literal >> 1 for literal in record.literals])
    assert program.noisy
    assert abs(ours.data - expected.data).max() < 1e-12


@pytest.mark.parametrize(
    ("pragma", "message"),
    [
        ("", "expected"),
        ("bit_flip(1.5) q[0]", "from 0 to 1"),
        ("bit_flip(0.1, 0.2) q[0]", "takes 1 parameter"),
        ("bit_flip(0.1)", "takes 1 qubit"),
        ("two_qubit_dephasing(0.1) q[0], q[0]", "twice"),
        ("pauli_channel(0.5, 0.5, 0.5) q[0]", "more than 1"),
        ("kraus([[1, 0], [0, 0.5]]) q[0]", "preserve the trace"),
        ("kraus([[1, 0], [0, 1]]) q[0], q[1]", "4 by 4"),
        ("kraus() q[0]", "square matrices"),
    ],
)
def test_a_bad_pragma_is_refused_at_its_line(pragma, message):
    with pytest.raises(ProgramError, match=f":2:.*{message}"):
        lowered(f"#pragma braket noise {pragma}\n")
