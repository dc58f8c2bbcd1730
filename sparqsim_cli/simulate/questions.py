"""How each save's answer is read from a path's state, and the goal that this needs."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine import GoalKind, Products, Simulation
from sparqsim_cli.program.saves import Over, Save, Subject
from sparqsim_cli.simulate.arrays import read_branches, read_vector
from sparqsim_cli.simulate.budget import require_room
from sparqsim_cli.simulate.job import Job
from sparqsim_cli.simulate.probabilities import read_distribution

_HALF_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]) / 2

# In qubits. A vector of all of them is the quickest source of a large array, while that vector is small.
_QUICK_VECTOR = 26
_QUICK_TABLE = 12
_QUICK_TOMOGRAPHY = 2
_WIDEST_TOMOGRAPHY = 8

_ALWAYS_FITS = 1 << 24  # bytes
_NEED_AMPLITUDES = Subject.VECTOR, Subject.BRANCHES, Subject.AMPLITUDES, Subject.UNITARY


class Question:
    def __init__(self, save: Save, qubits: int) -> None:
        self.save, self._qubits = save, qubits

    @property
    def needs_amplitudes(self) -> bool:
        return self.save.subject in _NEED_AMPLITUDES

    @property
    def suits_frame(self) -> bool:
        """A frame averages over the outcomes that it has not drawn, so it does not know one shot's state."""
        save = self.save
        if save.follows_chance and (save.over == Over.EACH or save.subject == Subject.VARIANCE):
            return False
        if save.subject == Subject.DENSITY_MATRIX:
            return len(save.qubits) <= _WIDEST_TOMOGRAPHY
        return not self.needs_amplitudes and save.subject != Subject.STATE

    @property
    def kind(self) -> GoalKind:
        """Where the method is left open."""
        subject, width = self.save.subject, len(self.save.qubits)
        if subject == Subject.DENSITY_MATRIX:
            by_vector = width > (_WIDEST_TOMOGRAPHY if self._qubits > _QUICK_VECTOR else _QUICK_TOMOGRAPHY)
        elif subject == Subject.PROBABILITIES:
            by_vector = width > _QUICK_TABLE and self._qubits <= max(_QUICK_VECTOR, width + 1)
        else:
            by_vector = subject in (Subject.STATE, Subject.VECTOR, Subject.BRANCHES)
        if by_vector:
            return GoalKind.STATE
        return GoalKind.PRODUCTS if self.suits_frame and subject != Subject.WEIGHTS else GoalKind.AMPLITUDES

    @cached_property
    def products(self) -> Products:
        if self.save.subject != Subject.DENSITY_MATRIX:
            return Products([term.product for term in self.save.terms])
        qubits = self.save.qubits[::-1]
        spellings = (zip(qubits, word, strict=True) for word in itertools.product("IXYZ", repeat=len(qubits)))
        return Products([{qubit: letter for qubit, letter in each if letter != "I"} for each in spellings])

    def from_products(self, values: Sequence[float]) -> Any:
        if self.save.subject == Subject.DENSITY_MATRIX:
            return _from_tomography(values, len(self.save.qubits))
        mean, square = np.asarray(values) @ self._weights
        return float(mean) if self.save.subject == Subject.EXPECTATION else np.array([mean, square - mean**2])

    @cached_property
    def _weights(self) -> NDArray[np.float64]:
        return np.array([(term.weight, term.weight_in_square) for term in self.save.terms]).reshape(-1, 2)

    def require_room(self, holds_density: bool) -> None:
        """Refuses an answer that cannot fit."""
        subject, width = self.save.subject, len(self.save.qubits)
        is_matrix = subject in (Subject.DENSITY_MATRIX, Subject.UNITARY)
        if is_matrix or (subject == Subject.STATE and holds_density):
            size = 16 << 2 * width
        else:
            size = {Subject.PROBABILITIES: 8, Subject.STATE: 16, Subject.VECTOR: 16}.get(subject, 0) << width
        if size > _ALWAYS_FITS:
            remedy = "save fewer qubits, some amplitudes, or a dictionary, which leaves out the zeros"
            require_room(size, f"saving `{self.save.label}` of {width:,} qubits", remedy)

    def ask(self, simulation: Simulation, job: Job) -> Any:
        save, holding = self.save, job.settings.holding
        if holding == "density" and save.subject in (Subject.STATE, Subject.DENSITY_MATRIX):
            matrix = np.zeros((1 << len(save.qubits),) * 2, np.complex128)
            simulation.read_density_matrix(save.qubits, matrix.data)
            return matrix
        has_amplitudes = holding not in ("density", "frame")
        if has_amplitudes and (self.kind == GoalKind.STATE or save.keys):
            return self._from_amplitudes(simulation)
        if save.is_of_products:
            return self.from_products(simulation.expectations(self.products))
        distribution = read_distribution(simulation, job, save.qubits)
        if save.subject == Subject.WEIGHTS:
            return np.array([distribution.get(key, 0.0) for key in save.keys])
        if save.subject == Subject.DISTRIBUTION:
            return distribution
        probabilities = np.zeros(1 << len(save.qubits))
        probabilities[list(distribution)] = list(distribution.values())
        return probabilities

    def _from_amplitudes(self, simulation: Simulation) -> Any:
        save = self.save
        count = simulation.branch_count()  # which checks the norm
        if save.keys:
            amplitudes = np.array([simulation.amplitude(key) for key in save.keys])
            return amplitudes if save.subject == Subject.AMPLITUDES else abs(amplitudes) ** 2
        if save.subject == Subject.BRANCHES:
            keys, amplitudes = read_branches(simulation, self._qubits, count, "use `save_amplitudes`")
            numbers = (int.from_bytes(key.tobytes(), "little") for key in keys)
            return dict(zip(numbers, amplitudes.tolist(), strict=True))
        vector = read_vector(simulation, self._qubits)
        if save.subject == Subject.PROBABILITIES:
            return self._by_value(abs(vector) ** 2).sum(axis=1)
        if save.subject == Subject.DENSITY_MATRIX:
            rows = self._by_value(vector)
            return rows @ rows.conj().T
        return vector

    def _by_value(self, entries: NDArray[Any]) -> NDArray[Any]:
        """A row for each value of the save's qubits."""
        axes = [self._qubits - 1 - qubit for qubit in reversed(self.save.qubits)]
        moved = np.moveaxis(entries.reshape((2,) * self._qubits), axes, range(len(axes)))
        return moved.reshape(1 << len(axes), -1)


def _from_tomography(values: Sequence[float], qubits: int) -> NDArray[np.complex128]:
    matrix: Any = np.reshape(values, (4,) * qubits)
    for _ in range(qubits):
        matrix = np.tensordot(matrix, _HALF_PAULIS, (0, 0))
    rows_first = [*range(0, 2 * qubits, 2), *range(1, 2 * qubits, 2)]
    return np.asarray(matrix.transpose(rows_first).reshape(1 << qubits, -1), np.complex128)
