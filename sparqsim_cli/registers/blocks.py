"""Controlling, inverting, recording and replaying groups of operations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.block import Block
from sparqsim_cli.registers.checks import whole_number
from sparqsim_cli.registers.core import Core, Progress
from sparqsim_cli.registers.layout import Conditions
from sparqsim_cli.registers.lower import Lowered
from sparqsim_cli.registers.operation import Operation, Operations, bound, controlled, inverse
from sparqsim_cli.registers.parameter import Parameter
from sparqsim_cli.registers.register import Register, Value

_MOST_TIMES = 10**15


def _rows(names: Sequence[str], values: Mapping[str, ArrayLike | Parameter]) -> NDArray[np.float64]:
    """A row of the named parameters for each run."""
    columns = []
    for name in names:
        if name not in values:
            raise RegisterError(f"the parameter `{name}` has no value")
        column = np.atleast_1d(np.asarray(values[name]))
        if column.ndim != 1 or column.dtype.kind not in "biuf" or not np.isfinite(column).all():
            raise RegisterError(f"`{name}` must be a finite real number, or a list of them")
        columns.append(column.astype(float))
    if len({len(column) for column in columns} - {1}) > 1:
        raise RegisterError(f"the lists of values for {', '.join(names)} differ in length")
    return np.column_stack(np.broadcast_arrays(*columns)) if columns else np.empty((1, 0))


class Blocks(Core):
    @contextmanager
    def controlled(self, *controls: Register | Mapping[Register, Value]) -> Iterator[None]:
        """The block acts only where each control holds: a register of all ones, or values as in `{x: 5}`."""
        conditions: Conditions = ()
        for control in controls:
            if isinstance(control, Register):
                conditions += ((self._own(control), (1 << control.width) - 1),)
            else:
                conditions += self._conditions(control)
        with self._recording() as body:
            yield
        self._apply(*controlled(tuple(body), conditions))

    @contextmanager
    def inverted(self) -> Iterator[None]:
        """Applies the inverse of the block."""
        with self._recording() as body:
            yield
        self._apply(*inverse(tuple(body)))

    @contextmanager
    def record(self) -> Iterator[Block]:
        """Keeps the block for `run`, and does not apply it."""
        block = Block(self._lineage)
        with self._recording() as body:
            yield block
        block._recorded = tuple(body)

    def run(
        self,
        block: Block,
        /,
        times: int = 1,
        progress: Progress | None = None,
        **values: ArrayLike | Parameter,
    ) -> None:
        """Replays a block `times` times, with its parameters given by name.

        Lists of values run it once for each entry. `progress` is called with the fraction that is done.
        """
        operations = self._operations_of(block)
        times = whole_number("times", times, 0, _MOST_TIMES)
        names = block.parameters if self._recordings else self._lowered(block).parameters
        if unknown := sorted(values.keys() - set(names)):
            raise RegisterError(
                f"the block has no parameter `{unknown[0]}`", remedy=f"it has: {', '.join(names) or 'none'}"
            )
        if self._recordings:
            self._record_runs(operations, times, values)
        elif names:
            self._execute(self._lowered(block), np.tile(_rows(names, values), (times, 1)), progress)
        else:
            self._execute(self._lowered(block), np.empty((times, 0)), progress)

    def _operations_of(self, block: Block) -> Operations:
        if not isinstance(block, Block) or block._lineage != self._lineage:
            raise RegisterError(f"a block that this state recorded is needed, not {block!r}")
        return block._operations

    def _lowered(self, block: Block) -> Lowered:
        lowered = self._lowered_blocks.get(block)
        if not lowered or lowered.version != self._layout.version:
            lowered = self._lowered_blocks[block] = Lowered(block._operations, self._layout)
        return lowered

    def _record_runs(
        self, operations: Operations, times: int, values: Mapping[str, ArrayLike | Parameter]
    ) -> None:
        renamed = {name: value for name, value in values.items() if isinstance(value, Parameter)}
        names = [name for name in values if name not in renamed]
        body: list[Operation] = []
        for row in _rows(names, values).tolist():
            body += bound(operations, {**dict(zip(names, row, strict=True)), **renamed})
        if times == 1:
            self._apply(*body)
        elif times and body:
            self._apply(Operation("repeat", argument=times, body=tuple(body)))
