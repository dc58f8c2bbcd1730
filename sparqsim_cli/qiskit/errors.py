"""Our errors as the backend and the primitives raise them: each is a `QiskitError` too."""

from collections.abc import Iterator
from contextlib import contextmanager

from qiskit.exceptions import QiskitError

from sparqsim_cli.errors import InternalError, LimitError, OptionError, ProgramError, SparqSimError
from sparqsim_cli.keywords import keyword_notes


class QiskitProgramError(ProgramError, QiskitError):  # type: ignore[misc]
    pass


class QiskitOptionError(OptionError, QiskitError):  # type: ignore[misc]
    pass


class QiskitLimitError(LimitError, QiskitError):  # type: ignore[misc]
    pass


class QiskitInternalError(InternalError, QiskitError):  # type: ignore[misc]
    pass


class UnknownOptionError(QiskitOptionError, AttributeError):
    """Qiskit's backends raise an `AttributeError` for this, and Aer a `QiskitError`."""


_FOR_QISKIT = {
    ProgramError: QiskitProgramError,
    OptionError: QiskitOptionError,
    LimitError: QiskitLimitError,
    InternalError: QiskitInternalError,
}


def for_qiskit(error: SparqSimError) -> SparqSimError:
    for ours, both in _FOR_QISKIT.items():
        if isinstance(error, ours) and not isinstance(error, QiskitError):
            return both(error.message, error.place, error.remedy).with_traceback(error.__traceback__)
    return error


@contextmanager
def qiskit_errors() -> Iterator[None]:
    with keyword_notes({"--seed": "seed_simulator, or a primitive's seed"}):
        try:
            yield
        except SparqSimError as error:
            raise for_qiskit(error) from error.__cause__
