"""How large a program may be, whatever it was read from."""

from typing import NamedTuple

MAX_QUBITS = 1 << 20
MAX_CLBITS = 1 << 24


class Limits(NamedTuple):
    """The limits that a user can raise. Both count along one shot."""

    operations: int = 120_000_000
    """Records after expansion. A loop turn or a call that gives none counts as one."""
    turns: int = 120_000
    """Turns of the loops whose length is not known beforehand."""
