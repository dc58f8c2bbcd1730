"""Final measurements in the estimator. As in Aer, they are carried out, and their outcomes averaged over.

The engine gives expectations just before them. That differs only for a term with X or Y on a measured
qubit, whose mean afterwards is exactly 0, so the outcomes need not be followed.
"""

from collections.abc import Iterable

from qiskit.circuit import Barrier, Measure, QuantumCircuit
from qiskit.circuit.library import XGate

from sparqsim_cli.qiskit.observables import off_diagonal_qubits

_NOISELESS_X = XGate(label="sparqsim dephasing")  # no noise model has an error for this label


def dephase(circuit: QuantumCircuit, labels: Iterable[str]) -> frozenset[int]:
    """The qubits that end in a measurement, among those on which a term is not diagonal.

    A qubit that only may end in one, as inside a branch, gets two flips after it. No measurement of it is
    then final, so the engine follows the outcomes.
    """
    if not circuit.num_clbits:
        return frozenset()
    places = {circuit.qubits[number]: number for number in off_diagonal_qubits(labels)}
    ends_measured: dict[int, bool] = {}
    for instruction in circuit.data:
        for number in (places[qubit] for qubit in instruction.qubits if qubit in places):
            if instruction.clbits:
                ends_measured[number] = isinstance(instruction.operation, Measure)
            elif number in ends_measured and not isinstance(instruction.operation, Barrier):
                ends_measured[number] = False
    for number, is_certain in ends_measured.items():
        if not is_certain:
            circuit.append(_NOISELESS_X, [number])
            circuit.append(_NOISELESS_X, [number])
    return frozenset(number for number, is_certain in ends_measured.items() if is_certain)
