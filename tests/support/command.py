"""Runs the installed `sparqsim` command."""

import json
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
