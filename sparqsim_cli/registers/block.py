"""Recorded operations."""

from uuid import UUID

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.operation import Operations, all_within, inverse, parameter_names, query_count
from sparqsim_cli.units import counted


class Block:
    """What `State.record` gives, and `State.run` replays."""

    def __init__(self, lineage: UUID, operations: Operations | None = None) -> None:
        self._lineage = lineage
        self._recorded = operations

    @property
    def _operations(self) -> Operations:
        if self._recorded is None:
            raise RegisterError("the block's recording has not finished")
        return self._recorded

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the angles that are left open."""
        return parameter_names(self._operations)

    @property
    def qram_queries(self) -> int:
        """In one run."""
        return query_count(self._operations)

    def inverse(self) -> "Block":
        return Block(self._lineage, inverse(self._operations))

    def __repr__(self) -> str:
        return f"<Block of {counted(sum(1 for _ in all_within(self._recorded or ())), 'operation')}>"
