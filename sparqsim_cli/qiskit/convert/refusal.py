"""Errors that learn their place in the circuit on their way out."""

from sparqsim_cli.errors import LimitError, ProgramError, SparqSimError


class Refusal(Exception):  # noqa: N818
    error: type[SparqSimError] = ProgramError

    def __init__(self, message: str, remedy: str | None = None) -> None:
        self.message = message
        self.remedy = remedy


class LimitRefusal(Refusal):
    error = LimitError
