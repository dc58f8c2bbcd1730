"""The Clifford frame agrees with Stim on wide circuits."""

import random

import numpy as np
import pytest

from sparqsim_cli import qasm
from support.engine import LEVELS, run

stim = pytest.importorskip("stim")

GATES = {"H": "h", "S": "s", "S_DAG": "sdg", "SQRT_X": "sx", "SQRT_Y": "ry(pi/2)", "Y": "y"}
PAIRS = {"CX": "cx", "CZ": "cz", "CY": "cy", "SWAP": "swap", "ISWAP": "iswap", "SQRT_ZZ": "rzz(pi/2)"}


def random_clifford(seed, qubits, layers, measured=0.0):
    """As OpenQASM statements, and for Stim."""
    draw, lines, theirs, bits = random.Random(seed), [], stim.Circuit(), 0
    for _ in range(layers):
        order = draw.sample(range(qubits), qubits)
        for a, b in zip(order[::2], order[1::2], strict=False):
            one, two = draw.choice(list(GATES)), draw.choice(list(PAIRS))
            lines.append(f"{GATES[one]} q[{a}]; {PAIRS[two]} q[{a}], q[{b}];")
            theirs.append_from_stim_program_text(f"{one} {a}\n{two} {a} {b}")
            if draw.random() < measured:
                earlier = draw.sample(range(bits + 1), min(bits + 1, 12))
                parity = " ^ ".join(f"c[{bit}]" for bit in earlier)
                lines.append(f"c[{bits}] = measure q[{a}]; reset q[{a}]; if ({parity}) x q[{b}];")
                bits += 1
                feedback = " ".join(f"rec[{bit - bits}] {b}" for bit in earlier)
                theirs.append_from_stim_program_text(f"MR {a}\nCX {feedback}")
    return lines, theirs, bits


def program_of(lines, qubits, bits=1):
    return qasm.read_text(f'include "stdgates.inc"; qubit[{qubits}] q; bit[{bits}] c; {"".join(lines)}')


def affine_span(rows):
    """A canonical form of the least set that holds the rows, and the sum of any three of its own."""
    basis = {}
    for row in rows:
        vector = int.from_bytes(np.packbits(row).tobytes() + b"\x01")
        for lead, known in basis.items():
            vector ^= known * (vector >> lead & 1)
        if vector:
            lead = vector.bit_length() - 1
            basis = {other: known ^ vector * (known >> lead & 1) for other, known in basis.items()} | {
                lead: vector
            }
    return basis


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("qubits", [63, 200, 513])
def test_stabilizers(qubits, level):
    lines, theirs, _ = random_clifford(qubits, qubits, 12)
    tableau, draw = stim.Tableau.from_circuit(theirs), random.Random(0)
    paulis = [
        tableau.z_output(a) * tableau.z_output(b)
        for a, b in (draw.sample(range(qubits), 2) for _ in range(20))
    ]
    expected = [pauli.sign.real for pauli in paulis] + [0] * 3
    paulis += map(tableau.x_output, range(3))
    asked = [" ".join(f"{'IXYZ'[letter]}{qubit}" for qubit, letter in enumerate(pauli)) for pauli in paulis]
    result = run(program_of(lines, qubits), method="clifford", level=level, shots=0, expectations=asked)
    assert [result.expectations[product] for product in asked] == expected


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("qubits", "layers", "measured"), [(70, 3, 0), (150, 12, 0.7), (530, 2, 0.2)])
def test_shots_span_the_same_outcomes(qubits, layers, measured, level, tmp_path):
    lines, theirs, bits = random_clifford(layers, qubits, layers, measured)
    lines += [f"c[{bits + qubit}] = measure q[{qubit}];" for qubit in range(qubits)]
    theirs.append("M", range(qubits))
    shots, path = bits + qubits + 60, tmp_path / "shots.b8"
    program = program_of(lines, qubits, bits + qubits)
    assert program.start.resume is None
    result = run(program, method="auto", level=level, shots=shots, samples=path, threads=2)
    ours = stim.read_shot_data_file(path=str(path), format="b8", num_measurements=bits + qubits)
    span = affine_span(theirs.compile_sampler(seed=1).sample(shots))
    assert 10 < len(span) < bits + qubits
    assert affine_span(ours) == span
    assert result.candidate == "frame" or not measured
