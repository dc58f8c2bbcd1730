"""GraFeyn, as a binary that the user built. The time is the one that it prints."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli.bench.adapters import launcher, qiskit_circuits
from sparqsim_cli.bench.adapters.answer import answer
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_ONE_QUBIT_GATES = (
    "h",
    "x",
    "y",
    "z",
    "s",
    "sdg",
    "t",
    "tdg",
    "sx",
    "sxdg",
    "rx",
    "ry",
    "rz",
    "u",
    "u1",
    "u2",
    "u3",
)
_WIDER_GATES = ("cx", "cz", "ccx", "swap", "cswap", "cp")
_SPELLINGS = {"cp": "cphase"}
_NUMBER = r"[-~]?[\d.]+(?:[eE][-+~]?\d+)?"  # Standard ML writes a minus as ~
_AMPLITUDE = re.compile(rf"^fp\d+ ([01]+) ({_NUMBER})\+?({_NUMBER})i", re.MULTILINE)


class _Build(NamedTuple):
    arguments: str
    time: str
    branches: str
    most_qubits: int | None


_BUILDS = (
    _Build(
        "@mpl procs {threads} -- -input {file}",
        r"(?m)^time ([\d.]+)s",
        r"(?m)^(?!.*hop).*gate\s+\d+ density \S+ nonzero\s+(\d+)",
        None,
    ),
    _Build(
        "--input {file} --parallelism {threads}",
        r"(?m)^gate app count: \d+, time: ([\d.]+)s",
        r"nonzero:\s+(\d+)",
        62,
    ),
)


def _program(qubits: int, lines: list[str]) -> str:
    return "\n".join(["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{qubits}];", *lines, ""])


def _flattened(path: str) -> list[str]:
    """It takes no definitions or broadcasts, and would silently ignore a measurement or a reset."""
    circuit = qiskit_circuits.load(path, [*_ONE_QUBIT_GATES, *_WIDER_GATES])
    lines = []
    for gate, qubits in qiskit_circuits.unitary_steps(circuit):
        angles = f"({','.join(f'{float(angle):.17f}' for angle in gate.params)})" if gate.params else ""
        lines.append(f"{_SPELLINGS.get(gate.name, gate.name)}{angles} {','.join(f'q[{q}]' for q in qubits)};")
    return lines


def _run(binary: str, build: _Build, program: str, threads: int) -> Columns:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "circuit.qasm")
        file.write_text(program)
        words = [word.format(file=file, threads=threads) for word in build.arguments.split()]
        done = subprocess.run(
            [sys.executable, "-I", "-S", launcher.__file__, binary, *words],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    output, _, peak = done.stdout.rstrip().rpartition("\n")
    time = re.search(build.time, output)
    if done.returncode or not time:
        last_words = output.strip().rpartition("\n")[2]
        return {"status": "failed", "detail": f"no time, and exit status {done.returncode}: {last_words}"}
    amplitudes = [
        (int(bits, 2), complex(*(float(part.replace("~", "-")) for part in parts)))
        for bits, *parts in _AMPLITUDE.findall(output)
    ]
    counts = re.findall(build.branches, output)
    return answer(None, amplitudes) | {
        "seconds": float(time[1]),
        "peak_rss_bytes": int(peak),
        "rss_before_bytes": None,
        "branches": int(counts[-1]) if counts else None,
    }


def sample(trial: Trial, path: str, qubits: int, grafeyn: str, **_: object) -> Columns:
    program = _program(qubits, _flattened(path))
    # The two builds have different command lines; a one-gate circuit shows which this is.
    answering = (build for build in _BUILDS if "seconds" in _run(grafeyn, build, _program(1, ["h q[0];"]), 1))
    if (build := next(answering, None)) is None:
        return {"status": "failed", "detail": "the binary answers as neither of GraFeyn's builds"}
    if build.most_qubits and qubits > build.most_qubits:
        raise UnsupportedError(f"this build is not reliable above {build.most_qubits} qubits")
    with trial.timed():
        return _run(grafeyn, build, program, trial.threads)
