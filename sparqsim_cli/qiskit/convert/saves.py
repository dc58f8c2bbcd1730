"""Aer's instructions that save or set the state. They are known by their names, so Aer is not needed."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sparqsim_cli.program.channels import Channel, pauli_channel
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.saves import Over, Save, Subject, Term
from sparqsim_cli.program.unitaries import Unitary

SUBJECTS = {
    "save_state": Subject.STATE,
    "save_statevector": Subject.VECTOR,
    "save_statevector_dict": Subject.BRANCHES,
    "save_amplitudes": Subject.AMPLITUDES,
    "save_amplitudes_sq": Subject.WEIGHTS,
    "save_probabilities": Subject.PROBABILITIES,
    "save_probabilities_dict": Subject.DISTRIBUTION,
    "save_density_matrix": Subject.DENSITY_MATRIX,
    "save_expval": Subject.EXPECTATION,
    "save_expval_var": Subject.VARIANCE,
    "save_unitary": Subject.UNITARY,
}
_SETS = "set_statevector", "set_density_matrix", "set_unitary"
_OTHER_SETS = "set_stabilizer", "set_superop", "set_matrix_product_state"
_OF_SOME_QUBITS = (
    Subject.PROBABILITIES,
    Subject.DISTRIBUTION,
    Subject.DENSITY_MATRIX,
    Subject.EXPECTATION,
    Subject.VARIANCE,
)
_OVER = {"single": Over.LAST, "list": Over.EACH, "average": Over.MEAN, "accum": Over.SUM}
_LEAST_EIGENVALUE = 1e-14


def is_save(operation: Any) -> bool:
    return bool(operation.name.startswith("save_")) and hasattr(operation, "_subtype")


def is_set(operation: Any) -> bool:
    return operation.name in _SETS + _OTHER_SETS and getattr(operation, "definition", None) is None


def _require_all_qubits(operation: Any, qubits: int) -> None:
    if operation.num_qubits != qubits:
        raise Fault(
            f"it must be on all of the circuit's {qubits:,} qubits, and is on {operation.num_qubits:,}"
        )


def read_save(operation: Any, qubits: Sequence[int], all_qubits: int) -> Save:
    """As in Aer, a save of the whole state has the circuit's order of qubits, whatever its own."""
    if operation.name not in SUBJECTS:
        raise Fault(
            f"`{operation.name}` cannot be run: sparqsim does not save the state in this form",
            remedy="use `save_statevector`, `save_density_matrix` or `save_unitary`",
        )
    subject, subtype = SUBJECTS[operation.name], operation._subtype
    if subject not in _OF_SOME_QUBITS:
        _require_all_qubits(operation, all_qubits)
        qubits = range(all_qubits)
    save = Save(operation.label, subject, _OVER[subtype.removeprefix("c_")], qubits, subtype.startswith("c_"))
    if subject in (Subject.AMPLITUDES, Subject.WEIGHTS):
        keys = [int(key) for key in operation.params]
        if not keys or min(keys) < 0 or max(keys) >> all_qubits:
            raise Fault(f"it needs one or more basis states of {all_qubits:,} qubits")
        return save._replace(keys=keys)
    if subject in (Subject.EXPECTATION, Subject.VARIANCE):
        return save._replace(terms=[_term(letters, weights, qubits) for letters, weights in operation.params])
    return save


def _term(letters: str, weights: Sequence[float], qubits: Sequence[int]) -> Term:
    product = {qubit: letter for qubit, letter in zip(qubits, letters[::-1], strict=True) if letter != "I"}
    return Term(product, float(weights[0]), float(weights[1]))


def require_settable(operation: Any, all_qubits: int, is_first: bool) -> None:
    if operation.name in _OTHER_SETS:
        raise Fault(
            "sparqsim cannot set the state from this form",
            remedy="use `set_statevector` or `set_density_matrix`",
        )
    _require_all_qubits(operation, all_qubits)
    if operation.name == "set_unitary" and not is_first:
        raise Fault(
            "it can only be the circuit's first instruction", remedy="use `unitary` to apply a matrix"
        )


def mixture_of(matrix: Any) -> tuple[Channel, Unitary]:
    """What takes all zeros to that density matrix: flips of the lowest qubits that draw the number of an
    eigenvector, and then the matrix of the eigenvectors."""
    weights, vectors = np.linalg.eigh(matrix)
    kept = weights[weights > _LEAST_EIGENVALUE][::-1]
    width = max(1, (len(kept) - 1).bit_length())
    chances = {
        "".join("IX"[number >> qubit & 1] for qubit in range(width)): float(chance)
        for number, chance in enumerate(kept / kept.sum())
    }
    return pauli_channel(chances), vectors[:, ::-1]
