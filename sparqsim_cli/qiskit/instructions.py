"""The `save_*` and `set_*` methods that importing Aer gives to `QuantumCircuit`, for use without Aer.

The instructions have the names, parameters and attributes of Aer's, so either simulator takes them.
"""

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from qiskit.circuit import Instruction, InstructionSet, QuantumCircuit
from qiskit.quantum_info import DensityMatrix, Operator, Pauli, SparsePauliOp, Statevector

METHOD_LABEL = "_method_"
"""Stands for the name of the form in which the state is held."""


class SaveInstruction(Instruction):  # type: ignore[misc]
    _directive = True

    def __init__(self, name: str, qubits: int, label: str, subtype: str, params: Sequence[Any] = ()) -> None:
        if not isinstance(label, str):
            raise TypeError(f"a save's label must be a string, and is {label!r}")
        super().__init__(name, qubits, 0, list(params), label=label)
        self._subtype = subtype

    def inverse(self, annotated: bool = False) -> Self:
        return copy.copy(self)


class SetInstruction(Instruction):  # type: ignore[misc]
    _directive = True


def _subtype(pershot: bool, conditional: bool, unnormalized: bool | None = None) -> str:
    """`unnormalized` is None for what cannot be averaged."""
    over = "list" if pershot else "single" if unnormalized is None else "accum" if unnormalized else "average"
    return "c_" + over if conditional else over


def _save(
    circuit: QuantumCircuit,
    name: str,
    label: str,
    subtype: str,
    qubits: Any = None,
    params: Sequence[Any] = (),
) -> InstructionSet:
    qubits = list(circuit.qubits if qubits is None else qubits)
    if not qubits:
        raise ValueError("there are no qubits to save")
    return circuit.append(SaveInstruction(name, len(qubits), label, subtype, params), qubits)


def _basis_states(circuit: QuantumCircuit, given: Sequence[int | str]) -> list[int]:
    keys = [int(key, 16 if key.startswith("0x") else 2) if isinstance(key, str) else key for key in given]
    if max(keys) >= 1 << circuit.num_qubits:
        raise ValueError(f"basis state {max(keys)} needs more than the circuit's {circuit.num_qubits} qubits")
    return keys


def _terms(operator: Any, qubits: Any, with_square: bool) -> list[tuple[str, tuple[float, float]]]:
    """Each Pauli product, with its weight in the operator and in the operator's square."""
    if not isinstance(operator, SparsePauliOp):
        operator = (
            SparsePauliOp(operator)
            if isinstance(operator, Pauli)
            else SparsePauliOp.from_operator(Operator(operator))
        )
    if not np.allclose(operator.coeffs.imag, 0):
        raise ValueError("the operator is not Hermitian")
    if operator.num_qubits != len(qubits):
        raise ValueError(f"the operator is on {operator.num_qubits} qubits, and {len(qubits)} were given")
    weights: dict[str, list[float]] = {}
    for column, power in enumerate([operator, operator.dot(operator)] if with_square else [operator]):
        for letters, weight in power.to_list():
            weights.setdefault(letters, [0.0, 0.0])[column] += weight.real
    return [(letters, (first, second)) for letters, (first, second) in weights.items()]


def _set(circuit: QuantumCircuit, name: str, state: Any, is_valid: bool) -> InstructionSet:
    if state.num_qubits != circuit.num_qubits:
        raise ValueError(f"`{name}` needs the size that goes with the circuit's {circuit.num_qubits} qubits")
    if not is_valid:
        raise ValueError(f"`{name}` was not given a valid {type(state).__name__}")
    return circuit.append(SetInstruction(name, circuit.num_qubits, 0, [state.data]), circuit.qubits)


def save_state(
    self: QuantumCircuit, label: str | None = None, pershot: bool = False, conditional: bool = False
) -> InstructionSet:
    """Saves a density matrix under that method, and otherwise a vector."""
    return _save(self, "save_state", METHOD_LABEL if label is None else label, _subtype(pershot, conditional))


def save_statevector(
    self: QuantumCircuit, label: str = "statevector", pershot: bool = False, conditional: bool = False
) -> InstructionSet:
    """Saves the state as a `Statevector`."""
    return _save(self, "save_statevector", label, _subtype(pershot, conditional))


def save_statevector_dict(
    self: QuantumCircuit, label: str = "statevector", pershot: bool = False, conditional: bool = False
) -> InstructionSet:
    """Saves the amplitudes that are not zero, under hexadecimal keys."""
    return _save(self, "save_statevector_dict", label, _subtype(pershot, conditional))


def save_unitary(self: QuantumCircuit, label: str = "unitary", pershot: bool = False) -> InstructionSet:
    """Saves the circuit so far as an `Operator`."""
    return _save(self, "save_unitary", label, _subtype(pershot, False))


def save_amplitudes(
    self: QuantumCircuit,
    params: Sequence[int | str],
    label: str = "amplitudes",
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the amplitudes of some basis states."""
    return _save(
        self, "save_amplitudes", label, _subtype(pershot, conditional), None, _basis_states(self, params)
    )


def save_amplitudes_squared(
    self: QuantumCircuit,
    params: Sequence[int | str],
    label: str = "amplitudes_squared",
    unnormalized: bool = False,
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the probabilities of some basis states."""
    return _save(
        self,
        "save_amplitudes_sq",
        label,
        _subtype(pershot, conditional, unnormalized),
        None,
        _basis_states(self, params),
    )


def save_probabilities(
    self: QuantumCircuit,
    qubits: Any = None,
    label: str = "probabilities",
    unnormalized: bool = False,
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the probability of each value of some qubits, as an array."""
    return _save(self, "save_probabilities", label, _subtype(pershot, conditional, unnormalized), qubits)


def save_probabilities_dict(
    self: QuantumCircuit,
    qubits: Any = None,
    label: str = "probabilities",
    unnormalized: bool = False,
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the probabilities that are not zero, by the value of some qubits."""
    return _save(self, "save_probabilities_dict", label, _subtype(pershot, conditional, unnormalized), qubits)


def save_density_matrix(
    self: QuantumCircuit,
    qubits: Any = None,
    label: str = "density_matrix",
    unnormalized: bool = False,
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the `DensityMatrix` of some qubits."""
    return _save(self, "save_density_matrix", label, _subtype(pershot, conditional, unnormalized), qubits)


def save_expectation_value(
    self: QuantumCircuit,
    operator: Any,
    qubits: Any,
    label: str = "expectation_value",
    unnormalized: bool = False,
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the expectation of a Hermitian operator."""
    return _save(
        self,
        "save_expval",
        label,
        _subtype(pershot, conditional, unnormalized),
        qubits,
        _terms(operator, qubits, with_square=False),
    )


def save_expectation_value_variance(
    self: QuantumCircuit,
    operator: Any,
    qubits: Any,
    label: str = "expectation_value_variance",
    unnormalized: bool = False,
    pershot: bool = False,
    conditional: bool = False,
) -> InstructionSet:
    """Saves the expectation of a Hermitian operator, and its variance."""
    return _save(
        self,
        "save_expval_var",
        label,
        _subtype(pershot, conditional, unnormalized),
        qubits,
        _terms(operator, qubits, with_square=True),
    )


def set_statevector(self: QuantumCircuit, state: Any) -> InstructionSet:
    """Replaces the state."""
    state = Statevector(state)
    return _set(self, "set_statevector", state, state.is_valid())


def set_density_matrix(self: QuantumCircuit, state: Any) -> InstructionSet:
    """Replaces the state by a mixed one."""
    state = DensityMatrix(state)
    return _set(self, "set_density_matrix", state, state.is_valid())


def set_unitary(self: QuantumCircuit, state: Any) -> InstructionSet:
    """Starts the circuit with that matrix."""
    state = Operator(state)
    return _set(self, "set_unitary", state, state.is_unitary())


def _add_methods() -> None:
    """Aer's own stay if it was imported first, and replace these if it is imported later."""
    for name, method in globals().items():
        if name.startswith(("save_", "set_")) and not hasattr(QuantumCircuit, name):
            setattr(QuantumCircuit, name, method)


_add_methods()
