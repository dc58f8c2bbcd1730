"""How large a program may be."""

from typing import NamedTuple

MAX_QUBITS = 1 << 20
MAX_CLBITS = 1 << 24
MAX_ELEMENTS = 1 << 22  # of all variables and arrays together
MAX_INTEGER_BITS = 1 << 17
MAX_FILE_BYTES = 1 << 30
MAX_INCLUDES = 1000
MAX_CALL_DEPTH = 1000
MAX_MATRIX_QUBITS = 8  # of a gate whose whole matrix is needed


class Limits(NamedTuple):
    """The limits that a user can raise. Both count along one shot."""

    operations: int = 120_000_000
    """Records after expansion. A loop turn or a call that gives none counts as one."""
    turns: int = 120_000
    """Turns of the loops whose length is not known beforehand."""
