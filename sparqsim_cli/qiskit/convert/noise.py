"""How a noise model sees a circuit's instructions."""

from typing import Any

from qiskit.circuit import AnnotatedOperation, ControlledGate
from qiskit.circuit.library import DiagonalGate, PauliGate, UCGate, UnitaryGate

from sparqsim_cli.program.noise import NoiseWriter
from sparqsim_cli.qiskit.convert import standard

_NEVER_TAKEN_APART = (AnnotatedOperation, ControlledGate, DiagonalGate, PauliGate, UCGate, UnitaryGate)


def name_for_noise(instruction: Any) -> str:
    return str(getattr(instruction, "label", None) or instruction.name)


def is_one_operation(operation: Any, noise: NoiseWriter) -> bool:
    """If not, the instructions in its definition take errors, as they would once it was transpiled."""
    if noise.names(name_for_noise(operation)) or operation.name in standard.BY_NAME:
        return True
    return isinstance(operation, _NEVER_TAKEN_APART) or getattr(operation, "definition", None) is None


def has_open_controls(operation: Any) -> bool:
    """Aer runs such a gate as the closed one between X gates, and all of those take errors."""
    if not isinstance(operation, ControlledGate) or operation.label:
        return False
    return bool(operation.ctrl_state != (1 << operation.num_ctrl_qubits) - 1)
