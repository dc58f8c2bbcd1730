"""The errors and channels that have been appended to a circuit."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from qiskit.circuit import Instruction

from sparqsim_cli.noise.entries import assignment_rows, error_of
from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.noise import Error, write_parts

NAMES = ("quantum_channel", "kraus", "roerror")

_ROUNDING = 1e-12


def is_channel(operation: Any) -> bool:
    """Only the first has a class, and that is Aer's."""
    if operation.name not in NAMES:
        return False
    return hasattr(operation, "_quantum_error") or (
        type(operation) is Instruction and not operation.definition
    )


class ChannelWriter:
    """Compiles each error once, however often a circuit has it."""

    def __init__(self) -> None:
        self._known: dict[str, Error] = {}

    def write(self, builder: Builder, operation: Any, qubits: Sequence[int], bits: Sequence[int]) -> None:
        if operation.name == "roerror":
            for bit, chances in zip(bits, _misreads(operation.params, len(bits)), strict=True):
                if any(chances):
                    builder.misread(bit, *chances)
        elif operation.name == "kraus":
            operators = tuple(np.asarray(each, np.complex128).tobytes() for each in operation.params)
            write_parts(builder, _kraus_error(operators, len(qubits)), qubits)
        else:
            error = operation._quantum_error
            if error.id not in self._known:
                self._known[error.id] = error_of(error.to_dict())
            write_parts(builder, self._known[error.id], qubits)


@lru_cache(maxsize=64)
def _kraus_error(operators: tuple[bytes, ...], qubits: int) -> Error:
    entries = [np.frombuffer(each, np.complex128) for each in operators]
    if any(len(each) != 4**qubits for each in entries):
        raise Fault(f"its matrices must be {1 << qubits} by {1 << qubits}")
    matrices = [each.reshape(1 << qubits, -1) for each in entries]
    kraus = {"name": "kraus", "qubits": list(range(qubits)), "params": matrices}
    return error_of({"type": "qerror", "instructions": [[kraus]], "probabilities": [1]})


def _misreads(given: object, bits: int) -> list[tuple[float, float]]:
    """For each bit, the chances that a 0 and a 1 are flipped."""
    rows = np.array(assignment_rows(given))
    if len(rows) != 1 << bits:
        raise Fault(f"its probabilities must be {1 << bits} by {1 << bits}")
    values = np.arange(len(rows))
    found = []
    product: Any = np.ones((1, 1))
    for bit in range(bits):
        is_set = values >> bit & 1 == 1
        of_0, of_1 = float(rows[0, is_set].sum()), float(rows[-1, ~is_set].sum())
        found.append((of_0, of_1))
        product = np.kron([[1 - of_0, of_0], [of_1, 1 - of_1]], product)
    if abs(product - rows).max() > _ROUNDING:
        raise Fault("a readout error whose bits depend on each other is not supported")
    return found
