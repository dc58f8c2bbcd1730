"""Which version of OpenQASM a text is in, if any."""

import re

from sparqsim_cli.errors import ProgramError
from sparqsim_cli.program.faults import Fault, quoted
from sparqsim_cli.qasm.source.sources import Source

_VERSION_LINE = re.compile(r"\s*OPENQASM\s+(([0-9]+)[0-9.]*)")
_OTHER_LANGUAGES = {
    r"(?m)^(?:import [\w.]+(?:$|,| as )|from [\w.]+ import |#!.*python)": (
        "a Python script",
        "run it with Python, and save its circuit with an exporter such as `qiskit.qasm3.dump`",
    ),
    r'\A\s*[{\[]\s*(?:\{\s*)?"': ("JSON or a notebook", "save the circuit itself as OpenQASM"),
    r"\A\s*<[!?a-zA-Z]": ("a web page or XML", "download the raw file"),
}


def version_of(source: Source) -> int:
    code = source.code
    if line := _VERSION_LINE.match(code):
        if line[2] not in ("2", "3"):
            raise Fault(f"unknown version {quoted(line[1])}", line.start(1), "versions 2 and 3 are supported")
        return int(line[2])
    if not code or code.isspace():
        raise ProgramError(f"{source.name} is empty" + (" apart from comments" if source.text else ""))
    for pattern, (language, remedy) in _OTHER_LANGUAGES.items():
        if found := re.search(pattern, code):
            raise Fault(f"this is {language}, not OpenQASM", found.start(), remedy)
    if re.search(r"""include\s*["'](?:qelib1|hqslib1\w*)\.inc""", code):
        return 2
    is_new = re.search(r"stdgates\.inc|(?:^|[;{}])\s*(?:qubit|bit|input|output|const|def)\b", code)
    return 2 if not is_new and re.search(r"\b[qc]reg\b", code) else 3
