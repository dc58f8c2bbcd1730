"""A circuit's programs for many sets of parameter values.

The circuit is converted once for a whole batch of sets, with an array in place of each angle. The programs
then differ only in their matrices, so Python does no work for each gate of each set.
"""

import copy
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit.circuit import ParameterExpression, QuantumCircuit
from qiskit.exceptions import QiskitError

from sparqsim_cli.errors import OptionError, ProgramError, SparqSimError
from sparqsim_cli.program import Matrix, Program, Segment, Tables
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.program.noise import Noise
from sparqsim_cli.qiskit.convert.gates import bound_angle
from sparqsim_cli.qiskit.convert.segments import convert

Values = NDArray[np.float64]

_FIRST_BATCH = 32  # sets; it tells how many matrices vary
_BATCH_MATRICES = 1 << 19


def programs(circuit: QuantumCircuit, sets: Values, limits: Limits, noise: Noise = ()) -> Iterator[Program]:
    """`sets` has a row for each program, and a column for each of `circuit.parameters`."""
    for name in circuit.iter_input_vars():
        raise ProgramError(
            f"circuit `{circuit.name}` has the input `{name.name}`, which has no value",
            remedy="`sparqsim_cli.run` can bind it, with `inputs`",
        )
    done, size = 0, _FIRST_BATCH
    while (
        len(sets) > 1
        and done < len(sets)
        and (batch := _Batch.of(circuit, sets[done : done + size], limits, noise))
    ):
        yield from batch.programs()
        done, size = done + size, max(2, _BATCH_MATRICES // max(1, len(batch.varying)))
    for values in sets[done:]:
        yield convert(bound(circuit, values), limits, noise=noise)


def bound(circuit: QuantumCircuit, values: Values) -> QuantumCircuit:
    for column in np.flatnonzero(~np.isfinite(values)):
        raise OptionError(f"the parameter `{circuit.parameters[column]}` cannot be {values[column]}")
    try:
        return circuit.assign_parameters(values.tolist()) if len(values) else circuit
    except (QiskitError, ArithmeticError) as error:
        raise OptionError(f"circuit `{circuit.name}` cannot take these parameter values: {error}") from None


class _Batch(Tables):
    """Tables in which a matrix may have arrays for entries, with one element for each set."""

    def __init__(self, circuit: QuantumCircuit, sets: Values, limits: Limits, noise: Noise) -> None:
        super().__init__()
        self.varying: dict[int, Matrix] = {}
        self._count = len(sets)
        self._columns = dict(zip(circuit.parameters, sets.T, strict=True))
        self._program = convert(circuit, limits, tables=self, angle=self._angles, noise=noise)
        self._segments = _fixed_segments(self._program)

    @classmethod
    def of(cls, circuit: QuantumCircuit, sets: Values, limits: Limits, noise: Noise) -> "_Batch | None":
        """None where each set must be bound by itself, which also finds what is wrong, if anything is."""
        try:
            batch = cls(circuit, sets, limits, noise)
        except (SparqSimError, QiskitError, TypeError, ArithmeticError):
            return None
        return batch if batch._segments else None

    def matrix_number(self, matrix: Matrix) -> int:
        if not any(isinstance(entry, np.ndarray) for entry in matrix):
            return super().matrix_number(matrix)
        number = len(self.matrices) // 8
        self.varying[number] = matrix
        self.matrices.extend([0.0] * 8)
        return number

    def programs(self) -> Iterator[Program]:
        varying = np.empty((len(self.varying), 4, self._count), np.complex128)
        for entries, matrix in zip(varying, self.varying.values(), strict=True):
            entries[0], entries[1], entries[2], entries[3] = matrix
        numbers = np.array(list(self.varying), np.intp)
        matrices = np.array(self.matrices).view(np.complex128).reshape(-1, 4)
        for one_set in varying.transpose(2, 0, 1):
            matrices[numbers] = one_set
            tables = copy.copy(self)
            tables.matrices = array("d", matrices.tobytes())
            yield _with_tables(self._program, self._segments, tables)

    def _angles(self, parameter: Any) -> float | Values:
        if not isinstance(parameter, ParameterExpression) or not parameter.parameters:
            return bound_angle(parameter)
        if not parameter.parameters <= self._columns.keys():
            raise Fault(f"the angle `{parameter}` has no value")
        angles = self._columns[parameter] if parameter.is_symbol() else self._evaluate(parameter)
        if np.iscomplexobj(angles) or not np.isfinite(angles).all():
            raise Fault(f"the angle `{parameter}` is not always a finite real number")
        return angles

    def _evaluate(self, expression: ParameterExpression) -> Values:
        columns = {name: self._columns[name] for name in sorted(expression.parameters, key=str)}
        if slopes := _slopes(expression):
            offset = expression.bind_all(dict.fromkeys(columns, 0.0))
            return np.asarray(sum((slopes[name] * column for name, column in columns.items()), offset))
        rows = np.column_stack(list(columns.values())).tolist()
        return np.array([expression.bind_all(dict(zip(columns, row, strict=True))) for row in rows])


def _fixed_segments(program: Program) -> list[Segment]:
    """All of them, if only saves part them; and otherwise none."""
    segments = [program.start]
    while resume := segments[-1].resume:
        if not segments[-1].saves:
            return []
        segments.append(resume(()))
    return segments


def _with_tables(program: Program, segments: Sequence[Segment], tables: Tables) -> Program:
    *earlier, start = (replace(each, block=replace(each.block, tables=tables)) for each in segments)
    whole = start.block
    if earlier:
        whole = replace(whole, records=b"".join(each.block.records for each in segments))
    plain = replace(program, start=Segment(whole), outline=whole, saves={}, read_without_saves=None)
    if not earlier:
        return plain
    for segment in reversed(earlier):
        start = _followed_by(segment, start)
    return replace(program, start=start, outline=whole, read_without_saves=lambda: plain)


def _followed_by(segment: Segment, following: Segment) -> Segment:
    return replace(segment, resume=lambda _: following)


def _slopes(expression: ParameterExpression) -> dict[Any, Any] | None:
    """None unless the expression is linear."""
    try:
        slopes = {name: expression.gradient(name) for name in expression.parameters}
    except RuntimeError:  # `sign` has no gradient
        return None
    return None if any(isinstance(slope, ParameterExpression) for slope in slopes.values()) else slopes
