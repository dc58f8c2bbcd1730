"""Circuits of MQT Bench, at its levels of compilation."""

import contextlib
import importlib.metadata
import random
import re
from typing import Any, NamedTuple

from sparqsim_cli.errors import OptionError

LEVELS = ("indep", "nativegates", "mapped")
_INSTALL = "pip install mqt.bench"
_GATE_SET, _DEVICE = "ibm_heron", "ibm_heron_156"


def absence() -> str | None:
    return None if any(importlib.metadata.distributions(name="mqt.bench")) else _INSTALL


def _as_qasm(circuit: Any, prefer_version_2: bool) -> str:
    """Qiskit, which loads circuits for the peers, reads version 2 many times faster."""
    from qiskit import qasm2, qasm3

    if prefer_version_2 and not circuit.has_control_flow_op():
        with contextlib.suppress(qasm2.QASM2ExportError):
            return str(qasm2.dumps(circuit))
    return str(qasm3.dumps(circuit))


class MqtCircuit(NamedTuple):
    family: str
    qubits: int
    level: str | None = None
    """With none, it is target-independent, and always written as OpenQASM 3."""

    @classmethod
    def read(cls, source: str) -> "MqtCircuit":
        if not (match := re.fullmatch(r"mqt:([a-z0-9_]+):([0-9]{1,4})(?::([^:]*))?", source)):
            raise OptionError(
                f"`{source}` is not mqt:NAME:QUBITS or mqt:NAME:QUBITS:LEVEL",
                remedy="write it as in mqt:qft:12 or mqt:qft:12:mapped",
            )
        if match[3] not in (None, *LEVELS):
            raise OptionError(f"`{source}` names no level of MQT Bench", remedy=f"use {', '.join(LEVELS)}")
        return cls(match[1], int(match[2]), match[3])

    @property
    def source(self) -> str:
        return ":".join(str(part) for part in ("mqt", *self) if part is not None)

    @property
    def name(self) -> str:
        return "_".join(filter(None, ("mqt", self.family, self.level, f"n{self.qubits}")))

    def origin(self) -> str:
        """The transpiler shapes a compiled circuit as much as MQT Bench does."""
        bench, qiskit = map(importlib.metadata.version, ("mqt.bench", "qiskit"))
        return f"MQT Bench {bench}" + (f", Qiskit {qiskit}" if self.level else "")

    def text(self) -> str:
        try:
            from mqt.bench import BenchmarkLevel, get_benchmark, targets
        except ImportError:
            raise OptionError(f"`{self.source}` needs MQT Bench", remedy=_INSTALL) from None
        try:
            target = None
            if self.level == "nativegates":
                target = targets.get_target_for_gateset(_GATE_SET, self.qubits)
            elif self.level == "mapped":
                target = targets.get_device(_DEVICE)
            level = BenchmarkLevel[(self.level or "indep").upper()]
            random.seed(0)  # `graphstate` draws its graph from Python's shared generator
            return _as_qasm(get_benchmark(self.family, level, self.qubits, target), bool(self.level))
        except Exception as error:  # each family refuses a size in its own way
            raise OptionError(f"MQT Bench cannot make `{self.source}`: {error}") from None
