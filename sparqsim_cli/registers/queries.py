"""Reading and measuring a state. Where no register is named, all are meant."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine.listing import Field, Words
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.checks import whole_number
from sparqsim_cli.registers.core import Core
from sparqsim_cli.registers.register import AMPLITUDE_COLUMN, Register, Value, decode

if TYPE_CHECKING:
    import pandas

_MOST_SHOTS = 10**15


def group_numbers(columns: Words) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Groups the branches that agree in every column. Gives a member of each, and each branch's group."""
    order = np.lexsort(columns[::-1]) if len(columns) else np.arange(columns.shape[1])
    starts = np.concatenate([[True], np.diff(columns[:, order]).any(axis=0)])
    groups = np.empty_like(order)
    groups[order] = np.cumsum(starts) - 1
    return order[starts], groups


def _outcomes(registers: Sequence[Register], columns: Words) -> list[Any]:
    """Plain values for one register, and tuples for any other number."""
    values = [decode(register, column).tolist() for register, column in zip(registers, columns, strict=True)]
    return values[0] if len(values) == 1 else list(zip(*values, strict=True)) or [()]


def _totals(registers: Sequence[Register], columns: Words, weights: NDArray[Any]) -> dict[Any, float]:
    members, groups = group_numbers(columns)
    totals: dict[Any, float] = {}
    # Fixed-point values of more than 53 bits can meet in one float.
    for outcome, total in zip(
        _outcomes(registers, columns[:, members]), np.bincount(groups, weights).tolist(), strict=True
    ):
        totals[outcome] = totals.get(outcome, 0) + total
    return dict(sorted(totals.items()))


class Queries(Core):
    def _chosen(self, registers: Sequence[Register]) -> tuple[list[Register], list[Field]]:
        self._require_not_recording("read or measure the state")
        chosen = [self._own(register) for register in registers or self._registers.values()]
        return chosen, [self._layout.field(register) for register in chosen]

    def probabilities(self, *registers: Register) -> dict[Any, float]:
        """The exact probability of each value, or tuple of values, that can occur."""
        chosen, fields = self._chosen(registers)
        columns, amplitudes = self._machine.read(fields)
        return _totals(chosen, columns, amplitudes.real**2 + amplitudes.imag**2)

    def sample(self, *registers: Register, shots: int = 1024) -> dict[Any, int]:
        """How often each value, or tuple of values, is drawn. The state does not change."""
        chosen, fields = self._chosen(registers)
        columns, counts = self._machine.sample(fields, whole_number("shots", shots, 1, _MOST_SHOTS))
        return {
            outcome: int(count) for outcome, count in _totals(chosen, columns, counts.astype(float)).items()
        }

    def measure(self, *registers: Register) -> Any:
        """Draws a value, or a tuple of values, and collapses the state to it."""
        chosen, fields = self._chosen(registers)
        columns, _ = self._machine.sample(fields, 1)
        self._machine.select(self._layout.literals(zip(chosen, columns[:, 0].tolist(), strict=True)) or [])
        return _outcomes(chosen, columns)[0]

    def postselect(self, values: Mapping[Register, Value]) -> float:
        """Collapses the state to the given values, and returns the probability that they had."""
        self._require_not_recording("postselect")
        literals = self._layout.literals(self._conditions(values))
        probability = 0 if literals is None else self._machine.select(literals)
        if not probability:
            wanted = ", ".join(f"{register.name} = {value}" for register, value in values.items())
            raise RegisterError(f"cannot postselect {wanted}: the probability is 0")
        return probability

    def amplitude(self, values: Mapping[Register, Value]) -> complex:
        """The amplitude of one basis state. Qubits that are not named are 0."""
        self._require_not_recording("read the state")
        literals = self._layout.literals(self._conditions(values))
        if literals is None:
            return 0j
        return self._machine.amplitude(sum((literal & 1) << (literal >> 1) for literal in literals))

    def branches(self) -> dict[str, NDArray[Any]]:
        """An array for each register, and one named `amplitude`, sorted by the registers' values."""
        chosen, fields = self._chosen(())
        columns, amplitudes = self._machine.read(fields)
        arrays = {
            register.name: decode(register, column) for register, column in zip(chosen, columns, strict=True)
        }
        order = np.lexsort(list(arrays.values())[::-1]) if arrays else [0]
        return {name: array[order] for name, array in (arrays | {AMPLITUDE_COLUMN: amplitudes}).items()}

    def to_frame(self) -> "pandas.DataFrame":
        """`branches` as a pandas frame."""
        import pandas

        return pandas.DataFrame(self.branches())
