"""What all of a state's methods stand on: its registers, and running or recording an operation."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from uuid import uuid4
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine import Settings
from sparqsim_cli.engine.machine import CheckError, Machine
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.block import Block
from sparqsim_cli.registers.layout import Conditions, Layout, absent
from sparqsim_cli.registers.lower import Lowered
from sparqsim_cli.registers.operation import Operation, registers_of
from sparqsim_cli.registers.register import (
    Register,
    Storage,
    Type,
    Value,
    encode,
    new_register,
    require_apart,
)

Progress = Callable[[float], None]
"""Called now and then with the fraction of the work that is done."""

_ONE_RUN = np.empty((1, 0))


def not_cleared(name: str) -> RegisterError:
    return RegisterError(
        f"the scratch register `{name}` is not 0 in every branch at the end of its block",
        remedy="undo the operations that wrote to it",
    )


class Core:
    def __init__(self, settings: Settings, seed: int) -> None:
        self._machine = Machine(settings, seed)
        self._lowered_blocks: WeakKeyDictionary[Block, Lowered] = WeakKeyDictionary()
        self._lineage = uuid4()
        """Shared with the state's copies, which may run each other's blocks."""
        self._layout = Layout()
        self._registers: dict[str, Register] = {}
        self._next_id = 0
        self._lent: set[Storage] = set()
        """The scratch registers of the open recordings, which have no place until they are run."""
        self._recordings: list[list[Operation]] = []
        self._queries = 0

    def _new_register(self, name: str, width: int, kind: Type, fraction_bits: int = 0) -> Register:
        storage = Storage(name, width, self._next_id)
        self._next_id += 1
        return new_register(storage, kind, fraction_bits)

    def _attach(self, register: Register) -> None:
        self._layout.place(register)
        try:
            self._machine.resize(self._layout.extent)
        except BaseException:
            self._layout.release(register)
            raise
        self._registers[register.name] = register

    def _detach(self, register: Register) -> None:
        """The register is 0 in every branch."""
        self._layout.release(register)
        self._registers.pop(register.name)._storage.active = False
        self._machine.resize(self._layout.extent)

    def _own(self, register: object) -> Register:
        if not isinstance(register, Register):
            raise RegisterError(f"a register is needed, not {register!r}")
        if register not in self._layout and register._storage not in self._lent:
            raise absent(register)
        return register

    def _conditions(self, values: Mapping[Register, Value]) -> Conditions:
        if not isinstance(values, Mapping):
            raise RegisterError(f"registers and their values are needed, as in {{x: 5}}, not {values!r}")
        return tuple((register, encode(self._own(register), value)) for register, value in values.items())

    def _require_not_recording(self, what: str) -> None:
        if self._recordings:
            raise RegisterError(f"cannot {what} inside a block that is controlled, inverted or recorded")

    @contextmanager
    def _recording(self) -> Iterator[list[Operation]]:
        self._recordings.append([])
        try:
            yield self._recordings[-1]
        finally:
            self._recordings.pop()

    def _do(self, operation: Operation) -> None:
        """Checks one operation of the user's, and applies it."""
        changed, read = registers_of(operation.outputs), registers_of(operation.inputs)
        for register in changed + read:
            self._own(register)
        require_apart(changed, read)
        self._apply(operation)

    def _apply(self, *operations: Operation) -> None:
        if self._recordings:
            self._recordings[-1] += operations
        else:
            self._apply_now(*operations)

    def _apply_now(self, *operations: Operation) -> None:
        lowered = Lowered(operations, self._layout)
        if lowered.parameters:
            raise RegisterError(
                f"the parameter `{lowered.parameters[0]}` has no value",
                remedy="use it in a recorded block, and give its value to `run`",
            )
        self._execute(lowered, _ONE_RUN)

    def _execute(self, lowered: Lowered, rows: NDArray[np.float64], progress: Progress | None = None) -> None:
        self._machine.resize(lowered.extent)
        self._machine.on_progress = (lambda done: progress(done / len(rows))) if progress else None
        try:
            self._machine.run(lowered.listing, rows)
        except CheckError as error:
            raise not_cleared(lowered.checked[error.position]) from None
        finally:
            self._machine.on_progress = None
        self._queries += lowered.queries * len(rows)
