"""Telling the caller that a result is approximate."""

from collections.abc import Sequence

from sparqsim_cli.api.result import warn
from sparqsim_cli.errors import Notice
from sparqsim_cli.simulate import Options


class Discards:
    """Follows the simulation that dropped the most, so that a sweep warns only once."""

    def __init__(self, options: Options) -> None:
        self._is_asked_for = options.tolerance is not None
        self._weight = 0.0
        self._notices: Sequence[Notice] = ()

    def add(self, weight: float | None, notices: Sequence[Notice]) -> None:
        if weight and weight > self._weight:
            self._weight, self._notices = weight, notices

    def warn(self) -> None:
        for notice in self._notices:
            warn(notice)

    @property
    def metadata(self) -> dict[str, float]:
        """Empty without a tolerance."""
        return {"discarded_weight": self._weight} if self._is_asked_for else {}
