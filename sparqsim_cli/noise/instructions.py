"""The instructions in the circuits of Aer's errors."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from sparqsim_cli.noise.fields import complex_number, keyed, listed, qubit_numbers, reals
from sparqsim_cli.program.channels import TRACE_TOLERANCE
from sparqsim_cli.program.faults import Fault, counted, quoted
from sparqsim_cli.program.steps import BuiltIn
from sparqsim_cli.qasm.gates.families import family_member
from sparqsim_cli.qasm.gates.standard import VERSION_2
from sparqsim_cli.qasm.limits import MAX_MATRIX_QUBITS

Rows = tuple[tuple[complex, ...], ...]

_PAULI_LABEL = re.compile(r"[-+]?i?([IXYZ]+)")  # Qiskit names a product with a phase by its label
_ONE_QUBIT_PAULIS = {"id": "I", "x": "X", "y": "Y", "z": "Z"}
_GATES = {**VERSION_2, "c3sx": VERSION_2["c3sqrtx"]}
_RESET: tuple[Rows, ...] = ((1, 0), (0, 0)), ((0, 1), (0, 0))


class Instruction(NamedTuple):
    """A Pauli product, or else Kraus operators."""

    qubits: tuple[int, ...]
    letters: str = ""
    """Letter i is on `qubits[i]`."""
    operators: tuple[Rows, ...] = ()


def instructions_of(given: object) -> list[Instruction]:
    """Mostly one, but a reset gives one for each qubit and a global phase gives none."""
    fields = keyed(given, "an instruction", ("name", "qubits"), ("params", "label"))
    name, qubits = fields["name"], qubit_numbers(fields["qubits"], "`qubits`")
    parameters = listed(fields.get("params") or (), "`params`")
    if not isinstance(name, str):
        raise Fault("the `name` of an instruction must be a string")
    if not qubits:
        if name in ("global_phase", "barrier"):
            return []
        raise Fault(f"{quoted(name)} has no qubits")
    if name in ("barrier", "delay"):
        return [Instruction(qubits, "I" * len(qubits))]
    if name == "pauli" or name in _ONE_QUBIT_PAULIS or _PAULI_LABEL.fullmatch(name):
        return [Instruction(qubits, _letters(name, parameters, len(qubits)))]
    if name == "reset":
        return [Instruction((qubit,), operators=_RESET) for qubit in qubits]
    if len(qubits) > MAX_MATRIX_QUBITS:
        raise Fault(f"{quoted(name)} on {len(qubits)} qubits is past the limit of {MAX_MATRIX_QUBITS}")
    return [Instruction(qubits, operators=_operators(name, parameters, len(qubits)))]


def _letters(name: str, parameters: Any, qubits: int) -> str:
    if len(parameters) != (name == "pauli"):
        raise Fault(f"`{name}` takes {counted(name == 'pauli', 'parameter')}, but is given {len(parameters)}")
    label = parameters[0] if name == "pauli" else _ONE_QUBIT_PAULIS.get(name, name)
    if not (match := _PAULI_LABEL.fullmatch(str(label))):
        raise Fault(f"{quoted(str(label))} is not a product of I, X, Y and Z")
    if len(match[1]) != qubits:
        raise Fault(f"{quoted(label)} takes {counted(len(match[1]), 'qubit')}, but is given {qubits}")
    return match[1][::-1]


def _operators(name: str, parameters: Any, qubits: int) -> tuple[Rows, ...]:
    if name == "diagonal":
        entries = list(map(complex_number, parameters))
        parameters = [[[x * (i == j) for j in range(len(entries))] for i, x in enumerate(entries)]]
    elif name not in ("kraus", "unitary"):
        return (_gate_matrix(name, tuple(reals(parameters, "`params`")), qubits),)
    if not parameters or (name != "kraus" and len(parameters) > 1):
        raise Fault(f"`{name}` cannot have {len(parameters)} matrices")
    operators = tuple(_rows(matrix, name, qubits) for matrix in parameters)
    if not _preserve_trace(operators):
        is_kraus = name == "kraus"
        raise Fault(
            "the Kraus operators do not preserve the trace" if is_kraus else "the matrix is not unitary"
        )
    return operators


def _rows(matrix: object, name: str, qubits: int) -> Rows:
    rows = [listed(row, "a matrix's row") for row in listed(matrix, "a matrix")]
    if {len(rows), *map(len, rows)} != {size := 1 << qubits}:
        raise Fault(f"a matrix of `{name}` on {counted(qubits, 'qubit')} must be {size} by {size}")
    return tuple(tuple(map(complex_number, row)) for row in rows)


@lru_cache(maxsize=16)  # the circuits of one error repeat theirs
def _preserve_trace(operators: tuple[Rows, ...]) -> bool:
    from sparqsim_cli.program.kraus import trace_preserving

    try:
        trace_preserving(operators, TRACE_TOLERANCE)
    except Fault:
        return False
    return True


@lru_cache(maxsize=256)
def _gate_matrix(name: str, angles: tuple[float, ...], qubits: int) -> Rows:
    from sparqsim_cli.program.unitaries import of_steps

    gate: BuiltIn | None = _GATES.get(name) or family_member(name, len(angles), qubits)
    if gate is None:
        raise Fault(f"unknown instruction {quoted(name)}", remedy="write it as a `unitary` or as `kraus`")
    if (gate.parameters, gate.qubits) != (len(angles), qubits):
        wanted = f"{counted(gate.parameters, 'parameter')} and {counted(gate.qubits, 'qubit')}"
        raise Fault(f"{quoted(name)} takes {wanted}, but is given {len(angles)} and {qubits}")
    return tuple(map(tuple, of_steps(gate.steps(*angles), qubits).tolist()))
