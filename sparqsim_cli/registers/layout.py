"""Where each register lies in a branch's key."""

from collections.abc import Iterable

from sparqsim_cli.engine.listing import Field
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.register import Register

Conditions = tuple[tuple[Register, int], ...]
"""Registers, and the bits that each must hold."""


def absent(register: Register) -> RegisterError:
    reason = "belongs to another state" if register.active else "has been removed"
    return RegisterError(f"`{register.name}` {reason}")


class Layout:
    def __init__(self) -> None:
        self._fields: dict[int, Field] = {}
        """By the key of each register's storage."""
        self.version = 0
        """Changes whenever positions worked out earlier may no longer hold."""
        self.qubits = self.extent = self.peak_qubits = self.peak_registers = 0

    def __contains__(self, register: Register) -> bool:
        return register._storage.key in self._fields

    def place(self, register: Register) -> None:
        """Takes the first gap that is wide enough."""
        start = 0
        for taken in sorted(self._fields.values()):
            if taken.start - start >= register.width:
                break
            start = taken.start + taken.width
        self._fields[register._storage.key] = Field(start, register.width)
        self.extent = max(self.extent, start + register.width)
        self.qubits += register.width
        self.peak_qubits = max(self.peak_qubits, self.qubits)
        self.peak_registers = max(self.peak_registers, len(self._fields))
        self.version += 1

    def release(self, register: Register) -> None:
        del self._fields[register._storage.key]
        self.extent = max((start + width for start, width in self._fields.values()), default=0)
        self.qubits -= register.width
        self.version += 1

    def field(self, register: Register) -> Field:
        if register not in self:
            raise absent(register)
        return Field(self._fields[register._storage.key].start + register._offset, register.width)

    def literals(self, conditions: Iterable[tuple[Register, int]]) -> list[int] | None:
        """`2 * qubit + value` for each qubit that is tested, or None if the conditions contradict."""
        found: set[int] = set()
        for register, bits in conditions:
            start = self.field(register).start
            found.update(2 * (start + i) + (bits >> i & 1) for i in range(register.width))
        return None if any(literal ^ 1 in found for literal in found) else sorted(found)
