"""The discrete adiabatic walk of Costa et al., PRX Quantum 3, 040303, with A and b loaded from QRAM."""

import copy
import math
from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sparqsim_cli.algorithms.arrays import Array
from sparqsim_cli.algorithms.encoding import ANGLE_BITS, block_encode, prepare_state
from sparqsim_cli.algorithms.filter import filter_order, filter_weights
from sparqsim_cli.algorithms.system import Form, make_system
from sparqsim_cli.errors import OptionError
from sparqsim_cli.registers import Block, Parameter, RegisterError, State

Progress = Callable[[float], None]

_SCHEDULE_POWER = 1.4
_STEPS_AT_ONCE = 1 << 16  # bounds the memory of the schedule
_LEAST_EPSILON = 1e-15


def check_steps(steps: int) -> None:
    if not isinstance(steps, Integral) or steps < 2 or steps % 2:
        raise OptionError(
            f"the number of steps is {steps}, but must be even and at least 2",
            remedy="after an odd number of steps the state lies outside the block that holds the solution",
        )


def check_epsilon(epsilon: float) -> None:
    if not _LEAST_EPSILON <= epsilon < 1:
        raise OptionError(f"epsilon is {epsilon}, but must be at least {_LEAST_EPSILON} and below 1")


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Reports a stage that runs from `start` to `end` of the whole."""
    return (lambda fraction: progress(start + fraction * (end - start))) if progress else None


def _schedule(s: Array, kappa: float) -> Array:
    power = _SCHEDULE_POWER - 1
    return np.asarray(kappa / (kappa - 1) * (1 - (1 + s * (kappa**power - 1)) ** (-1 / power)))


class Walk:
    """The walk for Ax = b, on a new or empty state. It starts with b on the register `main`."""

    def __init__(
        self,
        matrix: ArrayLike,
        rhs: ArrayLike | None = None,
        *,
        angle_bits: int = ANGLE_BITS,
        state: State | None = None,
    ) -> None:
        self._system = system = make_system(matrix, rhs)
        self.form: Form = system.form
        self.kappa = system.kappa
        """The Frobenius norm of the padded matrix, over its smallest singular value."""
        self.state = state = state or State()
        if state.registers:
            raise RegisterError("the walk needs a state that has no registers yet")
        self._main = state.add_register("main", system.qubits)
        self._anc = state.add_register("anc", system.qubits)
        self._a1 = state.add_register("a1") if self.form == "general" else None
        self._a2, self._a3, self._h = map(state.add_register, ("a2", "a3", "h"))
        self._ideal = {self._anc: 0, self._a2: 0, self._a3: 0, self._h: 0} | (
            {self._a1: 1} if self._a1 else {}
        )

        with state.record() as self._load_rhs:
            prepare_state(state, system.rhs, self._main, angle_bits=angle_bits)
        with state.record() as self._load_matrix:
            block_encode(state, system.matrix, self._main, self._anc, angle_bits=angle_bits)
        self.step = self._record_step()
        """W(f). Its parameter `mix` is atan2(f, 1 - f)."""
        state.run(self._load_rhs)

    def __copy__(self) -> Self:
        """A copy that shared the state would move whenever this walk does."""
        return copy.deepcopy(self)

    def _select(self) -> None:
        """The start matrix where a2 is 0, and the end matrix where it is 1."""
        state = self.state
        if not self._a1:
            with state.controlled(self._a2):
                state.run(self._load_matrix)
            return
        with state.controlled({self._a2: 0}):
            state.z(self._a1)
        with state.controlled(self._a2):
            with state.controlled(self._a1):
                state.run(self._load_matrix)
            with state.controlled({self._a1: 0}):
                state.run(self._load_matrix.inverse())
            state.x(self._a1)

    def _project_off_rhs(self) -> None:
        """Its block with a3 at 0 is I - |b><b|."""
        state = self.state
        state.h(self._a3)
        with state.controlled(self._a3, {self._a1: 0} if self._a1 else {}):
            state.reflect(self._main, about=self._load_rhs)
            state.phase(math.pi)
        state.h(self._a3)

    def _record_step(self) -> Block:
        state = self.state
        with state.record() as half:
            state.z(self._a2)
            state.ry(2 * Parameter("mix"), self._a2)
            self._select()
            state.h(self._a2)
            self._project_off_rhs()
        with state.record() as step:
            with state.controlled({self._h: 0}):
                state.run(half)
            with state.controlled(self._h):
                state.run(half.inverse())
            state.x(self._h)
            state.reflect(self._anc, self._a2, self._a3)
            state.phase(math.pi / 2)
        return step

    def run(self, steps: int, progress: Progress | None = None) -> None:
        """Walks from b towards the solution, in an even number of steps."""
        check_steps(steps)
        for start in range(0, steps, _STEPS_AT_ONCE):
            end = min(steps, start + _STEPS_AT_ONCE)
            f = _schedule(np.arange(start, end) / steps, self.kappa)
            self.state.run(
                self.step, mix=np.arctan2(f, 1 - f), progress=part_of(progress, start / steps, end / steps)
            )

    def error(self) -> float:
        """The distance from the ideal end state, over all registers and with no freedom of phase."""
        on_main, elsewhere = self._parts()
        return math.hypot(np.linalg.norm(on_main - self._system.solution), elsewhere)

    def filter(self, epsilon: float, progress: Progress | None = None) -> float:
        """Damps what is not the solution by epsilon. Returns the probability that this succeeds."""
        check_epsilon(epsilon)
        order, stage = filter_order(self.kappa, epsilon), partial(part_of, progress)
        with self.state.record() as two_steps:
            self.state.run(self.step, times=2, mix=math.pi / 2)
        self.state.run(two_steps.inverse(), times=order // 2, progress=stage(0, 1 / 3))
        return self.state.sum_powers(two_steps, filter_weights(order, epsilon), stage(1 / 3, 1))

    def amplitudes(self) -> Array:
        """Those of `main`, with its padding, where the other registers hold their ideal values."""
        return self._parts()[0]

    def _parts(self) -> tuple[Array, float]:
        """`amplitudes`, and the norm of all the rest."""
        branches = self.state.branches()
        ideal = np.all([branches[register.name] == value for register, value in self._ideal.items()], axis=0)
        on_main = np.zeros(1 << self._main.width, complex)
        on_main[branches["main"][ideal]] = branches["amplitude"][ideal]
        return on_main, float(np.linalg.norm(branches["amplitude"][~ideal]))
