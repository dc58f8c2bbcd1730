"""A circuit's text, for a peer that reads OpenQASM itself."""

import re
from pathlib import Path

from sparqsim_cli.bench.adapters.task import Task
from sparqsim_cli.qasm.source.decoding import decode

_COMMENTS = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_BARRIERS = re.compile(r"\bbarrier\b[^;]*;")
_MEASURE = re.compile(r"\bmeasure\b")
_CONTROL_FLOW = re.compile(r"\b(reset|if|while|switch|def)\b")


def read_source(path: Path) -> str:
    return decode(path.read_bytes(), path.name).lstrip("\ufeff")


def gates_and_measurements(task: Task) -> tuple[str, str] | None:
    """The text without its barriers, cut before its measurements. Those are empty unless the task keeps them.
    None unless gates come first and measurements last: Qiskit must then find which of them are final."""
    text = _BARRIERS.sub("", _COMMENTS.sub("", read_source(Path(task.path))))
    statements = text.split(";")[:-1]
    cut = len(statements)
    while cut and _MEASURE.search(statements[cut - 1]) and not re.search("[{}]", statements[cut - 1]):
        cut -= 1
    gates, measurements = ("".join(f"{s};" for s in part) for part in (statements[:cut], statements[cut:]))
    if _MEASURE.search(gates) or _CONTROL_FLOW.search(text) or not text.rstrip().endswith(";"):
        return None
    return gates, "" if task.is_one_sample or task.is_query else measurements
