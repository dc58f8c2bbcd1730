"""Where each register lies in a branch's key."""

from collections.abc import Iterable

from sparqsim_cli.engine.listing import Field
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.register import Register, Storage

Conditions = tuple[tuple[Register, int], ...]
"""Registers, and the bits that each must hold."""


class Layout:
    def __init__(self) -> None:
        self._starts: dict[Storage, int] = {}
        self.version = 0
        """Changes whenever positions worked out earlier may no longer hold."""
        self.qubits = self.extent = self.peak_qubits = self.peak_registers = 0

    def place(self, register: Register) -> None:
        """Takes the first gap that is wide enough."""
        start = 0
        for storage, taken in sorted(self._starts.items(), key=lambda pair: pair[1]):
            if taken - start >= register.width:
                break
            start = taken + storage.width
        self._starts[register._storage] = start
        self.extent = max(self.extent, start + register.width)
        self.qubits += register.width
        self.peak_qubits = max(self.peak_qubits, self.qubits)
        self.peak_registers = max(self.peak_registers, len(self._starts))
        self.version += 1

    def release(self, register: Register) -> None:
        del self._starts[register._storage]
        self.extent = max((start + storage.width for storage, start in self._starts.items()), default=0)
        self.qubits -= register.width
        self.version += 1

    def field(self, register: Register) -> Field:
        if register._storage not in self._starts:
            raise RegisterError(f"`{register.name}` has been removed")
        return Field(self._starts[register._storage] + register._offset, register.width)

    def literals(self, conditions: Iterable[tuple[Register, int]]) -> list[int] | None:
        """`2 * qubit + value` for each qubit that is tested, or None if the conditions contradict."""
        found: set[int] = set()
        for register, bits in conditions:
            start = self.field(register).start
            found.update(2 * (start + i) + (bits >> i & 1) for i in range(register.width))
        return None if any(literal ^ 1 in found for literal in found) else sorted(found)
