"""Operations on registers, in the form that the engine runs. The header explains each `sq_action`."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.engine.status import Callbacks

MAX_GATE_QUBITS: int = lib.SQ_MAX_GATE_QUBITS
ACTIONS: dict[str, int] = {
    name.removeprefix("SQ_DO_").lower(): getattr(lib, name) for name in dir(lib) if name.startswith("SQ_DO_")
}

Words = NDArray[np.uint64]
WordFunction = Callable[[Words], Words]
"""From a row of words for each input to the words that are XORed into the output."""


class Field(NamedTuple):
    start: int
    width: int


class FieldOperand(NamedTuple):
    field: Field
    is_signed: bool = False
    shift: int = 0
    constant: int = 0


class Instruction(NamedTuple):
    action: str
    operands: Sequence[FieldOperand] = ()
    literals: Sequence[int] = ()
    data: NDArray[Any] | WordFunction | None = None
    argument: int = 0
    length: int = 0
    scale: float = 0
    offset: float = 0


class Listing:
    """An array of `sq_operation`, with all that it points to."""

    def __init__(self, instructions: Sequence[Instruction]) -> None:
        self._kept: list[Any] = []
        self.native = ffi.new("sq_operation[]", [self._operation(each) for each in instructions])

    def _keep(self, native: Any) -> Any:
        self._kept.append(native)
        return native

    def _operation(self, instruction: Instruction) -> tuple[Any, ...]:
        action, operands, literals, data, *numbers = instruction
        if data is None:
            pointer = ffi.NULL
        elif isinstance(data, np.ndarray):
            pointer = self._keep(ffi.from_buffer(data))
        else:
            pointer = self._function(data, len(operands))
        native_operands = self._keep(ffi.new("sq_operand[]", list(operands)))
        native_literals = self._keep(ffi.new("uint32_t[]", list(literals)))
        return (
            ACTIONS[action],
            native_operands,
            len(operands),
            native_literals,
            len(literals),
            pointer,
            *numbers,
        )

    def _function(self, function: WordFunction, operands: int) -> Any:
        columns = np.empty((operands, lib.SQ_CALL_BRANCHES), np.uint64)
        native = self._keep(ffi.new("sq_function *"))

        def call() -> None:
            columns[0, : native.count] = function(columns[1:, : native.count])

        native.call, native.context = lib.poll_python, self._keep(ffi.new_handle(Callbacks(call)))
        native.columns = self._keep(ffi.from_buffer("uint64_t[]", columns))
        return native
