"""The state that users hold. Its operations come from the classes that it is made of."""

import copy
import secrets
import warnings
from typing import Any, NoReturn, Self

import numpy as np

from sparqsim_cli.display.terminal import table
from sparqsim_cli.engine import PassTotal, Settings, chosen_level
from sparqsim_cli.errors import RegisterError, SparqSimWarning
from sparqsim_cli.registers.arithmetic import Arithmetic
from sparqsim_cli.registers.checks import WORD_BITS, whole_number
from sparqsim_cli.registers.gates import Gates
from sparqsim_cli.registers.lookups import Lookups
from sparqsim_cli.registers.powers import Powers
from sparqsim_cli.registers.queries import Queries
from sparqsim_cli.registers.register import AMPLITUDE_COLUMN, Register, decode
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.machine import working_threads
from sparqsim_cli.simulate.run import thread_notices
from sparqsim_cli.units import counted, parse_size

_BRANCHES_SHOWN = 16
_NOT_COPIED = ("_machine", "_lowered_blocks", "_seed", "_copies")
_PROFILE_NAMES = {
    "gate": "gates",
    "vary": "gates",
    "accumulate": "sum_powers",
    "rotate": "rotate_by",
    "phase": "phase_by",
    "where": "controlled",
    "check": "scratch",
    "call": "compute",
    "scale": "multiply_by",
    "and": "bitwise_and",
    "or": "bitwise_or",
    "roll_left": "roll",
    "roll_right": "roll",
}


def _choose_settings(threads: int | None, max_memory: int | str | None) -> Settings:
    threads = None if threads is None else whole_number("threads", threads, 1)
    for notice in thread_notices(threads):
        warnings.warn(SparqSimWarning(notice), stacklevel=3)
    if isinstance(max_memory, str):
        max_memory = parse_size(max_memory)
    budget = Budget.choose(None if max_memory is None else whole_number("max_memory", max_memory, 1))
    return Settings(working_threads(threads), budget.size, chosen_level())


class State(Gates, Arithmetic, Lookups, Powers, Queries):
    """A quantum state and its registers. It starts with none.

    A seed gives the same measurements on any number of threads. `max_memory` is bytes, or text like "8G".
    """

    def __init__(
        self, *, seed: int | None = None, threads: int | None = None, max_memory: int | str | None = None
    ) -> None:
        self._seed = secrets.randbits(WORD_BITS) if seed is None else whole_number("the seed", seed, 0)
        self._threads, self._max_memory = threads, max_memory
        self._copies = 0
        super().__init__(_choose_settings(threads, max_memory), self._seed)

    def __copy__(self) -> Self:
        return copy.deepcopy(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Each copy has its own seed, which follows from this one. Otherwise all would measure alike."""
        self._require_not_recording("copy the state")
        seed = np.random.SeedSequence(self._seed, spawn_key=[self._copies]).generate_state(1, np.uint64)
        twin = memo[id(self)] = object.__new__(type(self))
        State.__init__(twin, seed=int(seed[0]), threads=self._threads, max_memory=self._max_memory)
        twin._machine.assign(self._machine)
        for name in vars(self).keys() - _NOT_COPIED:
            setattr(twin, name, copy.deepcopy(getattr(self, name), memo))
        self._copies += 1
        return twin

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "cannot pickle a State, whose branches are held by the engine: "
            "save its `branches()`, or build the state in the process that needs it"
        )

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def registers(self) -> tuple[Register, ...]:
        """Those that are active, oldest first."""
        return tuple(self._registers.values())

    def register(self, key: str | int) -> Register:
        """The active register with this name or id."""
        for register in self.registers:
            if key in (register.name, register.id):
                return register
        raise RegisterError(
            f"there is no register {key!r}", remedy=f"the state has: {', '.join(self._registers) or 'none'}"
        )

    @property
    def qubit_count(self) -> int:
        return self._layout.qubits

    @property
    def register_count(self) -> int:
        return len(self._registers)

    @property
    def branch_count(self) -> int:
        return int(self._machine.report().branches)

    @property
    def peak_qubits(self) -> int:
        return self._layout.peak_qubits

    @property
    def peak_registers(self) -> int:
        return self._layout.peak_registers

    @property
    def peak_branches(self) -> int:
        return int(self._machine.report().peak_branches)

    @property
    def qram_queries(self) -> int:
        return self._queries

    def profile(self) -> dict[str, PassTotal]:
        """The passes, operations (`gates`), branches and seconds of each kind of operation, slowest first."""
        kinds: dict[str, PassTotal] = {}
        for action, total in self._machine.totals().items():
            name = _PROFILE_NAMES.get(action, action)
            earlier = kinds.get(name, PassTotal(0, 0, 0, 0, 0))
            kinds[name] = PassTotal._make(a + b for a, b in zip(earlier, total, strict=True))
        return dict(sorted(kinds.items(), key=lambda pair: -pair[1].seconds))

    def __repr__(self) -> str:
        if self._machine.report().spoilt:
            return "State that was lost when an operation failed or was interrupted"
        registers = self.registers
        columns, amplitudes = self._machine.read([self._layout.field(register) for register in registers])
        shown = np.argsort(-abs(amplitudes).round(12), kind="stable")[:_BRANCHES_SHOWN]
        values = [
            decode(register, column[shown]).tolist()
            for register, column in zip(registers, columns, strict=True)
        ]
        rows = [(*self._registers, AMPLITUDE_COLUMN, "probability")]
        for *cells, value in sorted(
            zip(*values, amplitudes[shown].tolist(), strict=True), key=lambda row: row[:-1]
        ):
            rows.append(
                (*map(str, cells), f"{value.real + 0:+.6g} {value.imag + 0:+.6g}i", f"{abs(value) ** 2:.6g}")
            )
        lines = [f"State of {counted(self.qubit_count, 'qubit')} in {counted(len(amplitudes), 'branch')}"]
        lines += table(rows, ">" * len(registers) + "<<")
        if hidden := len(amplitudes) - len(shown):
            lines.append(f"and {hidden:,} more, none of them likelier")
        return "\n".join(lines)
