"""Counted costs. `engine_c/include/costs.h` is their table."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from sparqsim_cli.engine.native import lib

ATTEMPT_COST: float = lib.SQ_COST_ATTEMPT
PATIENCE: float = lib.SQ_COST_PATIENCE
FALLBACK_PATIENCE: float = lib.SQ_COST_FALLBACK_PATIENCE
HORIZON: float = lib.SQ_COST_HORIZON


class Usage(NamedTuple):
    """As `sq_usage`."""

    spent: float
    projected: float
    fraction: float
    held_bytes: int


class Meter(ABC):
    """Watches what a run costs."""

    limit: float

    @abstractmethod
    def review(self, usage: Usage) -> None:
        """Called before the projected cost passes the limit. Raises the limit above it, or an exception."""
