"""GraFeyn, as a binary that the user built. The time is the one that it prints."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from sparqsim_cli.bench.adapters import launcher, qiskit_circuits
from sparqsim_cli.bench.adapters.answer import answer
from sparqsim_cli.bench.adapters.task import Task, settings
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
    name: str
    arguments: str
    time: str
    branches: str
    most_qubits: int | None = None


_ML_OUTPUT = (r"(?m)^time ([\d.]+)s", r"(?m)^(?!.*hop).*gate\s+\d+ density \S+ nonzero\s+(\d+)")
_ML_ARGUMENTS = "-input {file} -scheduler gfq -precision {bits}"
_BUILDS = (
    # MPL's runtime stops at an option that it lacks. MLton's knows no `@mpl`, and the program skips it.
    _Build("mlton", f"@mpl no-such-option -- {_ML_ARGUMENTS}", *_ML_OUTPUT),
    _Build("mpl", f"@mpl procs {{threads}} -- {_ML_ARGUMENTS}", *_ML_OUTPUT),
    _Build(
        "rust",
        "--input {file} --parallelism {threads} --scheduler gfq",  # its default does not reorder gates
        r"(?m)^gate app count: \d+, time: ([\d.]+)s",
        r"nonzero:\s+(\d+)",
        62,
    ),
)


def _program(qubits: int, lines: list[str]) -> str:
    return "\n".join(["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{qubits}];", *lines, ""])


def _flattened(task: Task) -> list[str]:
    """It takes no definitions or broadcasts, and would silently ignore a measurement or a reset."""
    circuit, _ = qiskit_circuits.load(task, [*_ONE_QUBIT_GATES, *_WIDER_GATES])
    qiskit_circuits.require_unitary(circuit)
    lines = []
    for gate in qiskit_circuits.steps(circuit):
        angles = f"({','.join(f'{angle:.17f}' for angle in gate.angles)})" if gate.angles else ""
        qubits = ",".join(f"q[{qubit}]" for qubit in gate.qubits)
        lines.append(f"{_SPELLINGS.get(gate.name, gate.name)}{angles} {qubits};")
    return lines


def _run(binary: str, build: _Build, program: str, threads: int = 1, bits: int = 32) -> Columns:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "circuit.qasm")
        file.write_text(program)
        words = [word.format(file=file, threads=threads, bits=bits) for word in build.arguments.split()]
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


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    if not task.is_one_sample:
        raise UnsupportedError("GraFeyn gives neither shots nor expectations")
    binary, bits = str(task.grafeyn), int(task.options["bits"])
    program = _program(task.qubits, _flattened(task))
    # The builds have different command lines; a one-gate circuit shows which this is.
    answering = (build for build in _BUILDS if "seconds" in _run(binary, build, _program(1, ["h q[0];"])))
    if (build := next(answering, None)) is None:
        return {"status": "failed", "detail": "the binary answers as none of GraFeyn's builds"}
    if build.most_qubits and task.qubits > build.most_qubits:
        raise UnsupportedError(f"this build is not reliable above {build.most_qubits} qubits")
    if bits == 64 and build.name == "rust":
        raise UnsupportedError("the Rust build has only single precision")
    threads = 1 if build.name == "mlton" else trial.threads
    with trial.timed():
        found = _run(binary, build, program, threads, bits)
    return found | settings(build=build.name, scheduler="gfq", precision=bits, threads=threads, decimals=8)
