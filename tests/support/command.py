"""Runs the installed `sparqsim` command."""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

SPARQSIM = str(Path(sys.executable).with_name("sparqsim"))
HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


def sparqsim(*words, program=None, env=None, cwd=None):
    done = subprocess.run(
        [SPARQSIM, *map(str, words)],
        input=program,
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        cwd=cwd,
        timeout=300,
    )
    assert "Traceback" not in done.stderr
    return done


def sparqsim_json(*words, **settings):
    done = sparqsim(*words, "--json", **settings)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def entangling_program(qubits, layers):
    """Its state fills all 2^qubits branches, whatever the method."""
    lines = [f"{HEADER}qreg q[{qubits}];"]
    for layer in range(layers):
        lines.append(f"u3(0.7, 0.3, {layer}) q;")
        lines += [f"cx q[{i}], q[{(i * 7 + layer % 5 * 2 + 1) % qubits}];" for i in range(qubits)]
    return "\n".join(lines)


def ising_z(neighbours):
    """The expectation of Z on any qubit of `ising_ring`."""
    each = complex(math.cos(0.7), math.sin(0.7) * math.cos(0.9))
    return math.cos(0.9) * math.cos(0.4) - math.sin(0.9) * math.sin(0.4) * (each**neighbours).real


RING_Z = ising_z(2)


def ising_ring(qubits, strides=(1,)):
    """Its state fills all 2^qubits branches, but a qubit's light cone holds only its neighbours."""
    pairs = ((i, (i + stride) % qubits) for stride in strides for i in range(qubits))
    bonds = "".join(f"rzz(0.7) q[{a}], q[{b}];" for a, b in pairs)
    return f"{HEADER}qreg q[{qubits}];\nry(0.9) q;\n{bonds}\nry(0.4) q;\n"
