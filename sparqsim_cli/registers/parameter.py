"""Angles that are left open in a recorded block."""

from dataclasses import dataclass, field, replace

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.checks import real_number

_TAKEN_NAMES = ("times", "progress")  # the other keywords of `State.run`


@dataclass(frozen=True)
class Parameter:
    """An angle that `State.run` fills in by name. It can be scaled and shifted, as in `2 * theta + 1`."""

    name: str
    _scale: float = field(default=1.0, kw_only=True)
    _offset: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.isidentifier() or self.name in _TAKEN_NAMES:
            remedy = f"use an identifier other than {' and '.join(_TAKEN_NAMES)}"
            raise RegisterError(f"{self.name!r} cannot name a parameter", remedy=remedy)

    def __mul__(self, factor: float) -> "Parameter":
        factor = real_number(f"a factor of `{self.name}`", factor)
        return replace(self, _scale=self._scale * factor, _offset=self._offset * factor)

    def __add__(self, term: float) -> "Parameter":
        return replace(self, _offset=self._offset + real_number(f"a term added to `{self.name}`", term))

    __rmul__ = __mul__
    __radd__ = __add__

    def __neg__(self) -> "Parameter":
        return self * -1

    def __truediv__(self, divisor: float) -> "Parameter":
        return self * (1 / divisor)

    def __sub__(self, term: float) -> "Parameter":
        return self + -term

    def __rsub__(self, term: float) -> "Parameter":
        return -self + term
