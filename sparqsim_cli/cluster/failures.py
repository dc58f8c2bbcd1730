"""Carries an error from one rank to the others, as JSON."""

from collections.abc import Sequence
from typing import Any

from sparqsim_cli.errors import InternalError, LimitError, OptionError, Place, ProgramError, SparqSimError

_KINDS = {kind.__name__: kind for kind in (InternalError, LimitError, OptionError, ProgramError)}
_INTERRUPTED = "interrupted"


class StoppedError(SparqSimError):
    """Another rank has ended its run. Its error takes this one's place, if it has one."""

    def __init__(self) -> None:
        super().__init__(
            "the ranks fell out of step", remedy="give every rank the same installation and the same options"
        )


def describe(error: BaseException | None) -> Any:
    """None unless this rank has an error of its own."""
    if error is None or isinstance(error, StoppedError):
        return None
    if isinstance(error, KeyboardInterrupt):
        return _INTERRUPTED
    if isinstance(error, MemoryError):
        error = LimitError("out of memory")
    if not isinstance(error, SparqSimError):
        error = SparqSimError(f"{type(error).__name__}: {error}")
    kind = next((name for name, kind in _KINDS.items() if isinstance(error, kind)), None)
    return [kind, error.message, error.place, error.remedy]


def first_failure(descriptions: Sequence[Any]) -> BaseException | None:
    """The error of the lowest rank that has one."""
    for rank, description in enumerate(descriptions):
        if description == _INTERRUPTED:
            return KeyboardInterrupt()
        if description:
            kind, message, place, remedy = description
            message += f" (on rank {rank})" if rank else ""
            return _KINDS.get(kind, SparqSimError)(message, place and Place(*place), remedy)
    return None
