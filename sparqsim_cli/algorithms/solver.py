"""Solving Ax = b: the walk, the filter, and a comparison with the classical answer."""

import math
import sys
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparqsim_cli.algorithms.arrays import Array
from sparqsim_cli.algorithms.encoding import ANGLE_BITS
from sparqsim_cli.algorithms.filter import filter_order
from sparqsim_cli.algorithms.system import Form, System
from sparqsim_cli.algorithms.walk import Progress, Walk, check_epsilon, check_steps, part_of
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.registers import State

EPSILON = 1e-6

_STEPS_PER_KAPPA = 40  # leaves a walk error near 0.1, so the filter nearly always succeeds
_MOST_FILTER_STEPS = 50_000_000  # working out its weights then takes a few gigabytes
_DAY = 86400
# A rough model of one step on one core.
_SECONDS_PER_QUBIT = 4e-6
_SECONDS_PER_BRANCH_AND_QUBIT = 2.5e-8


@dataclass(frozen=True, eq=False)
class Solution:
    form: Form
    kappa_frobenius: float
    steps: int
    walk_error: float
    """The distance from the ideal state before the filter."""
    solution: NDArray[np.complex128]
    """Normalised."""
    error: float
    """The solution's distance from the normalised classical one, up to a phase."""
    success_probability: float
    qram_queries: int
    peak_qubits: int
    peak_branches: int
    seconds: float
    x: Array | None
    """The multiple of `solution` that brings Ax closest to b. None if double precision cannot hold it."""
    norm: float | None
    """Of x."""
    residual: float
    """|Ax - b| / |b|"""


def _refuse_too_long(system: System, walk_steps: int, filter_steps: int) -> None:
    branches = len(system.matrix) ** 2 * (8 if system.form == "general" else 4)
    steps = walk_steps + filter_steps
    days = steps * system.qubits * (_SECONDS_PER_QUBIT + branches * _SECONDS_PER_BRANCH_AND_QUBIT) / _DAY
    if days > 1:
        problem = f"or roughly {days:,.{1 if days < 10 else 0}f} days"
    elif filter_steps > _MOST_FILTER_STEPS:
        problem = f"of which the filter may take at most {_MOST_FILTER_STEPS:,}"
    else:
        return
    raise LimitError(
        f"the Frobenius condition number is {system.kappa:.3g}, "
        f"so the solver needs {steps:,} steps, {problem}",
        remedy="precondition the matrix, or choose the steps yourself and turn the filter off",
    )


def _distance_up_to_phase(found: NDArray[np.complex128], wanted: NDArray[np.complex128]) -> float:
    return float(np.linalg.norm(found - wanted * np.exp(1j * np.angle(np.vdot(wanted, found)))))


def _scaled_to_fit(system: System, direction: Array) -> tuple[Array | None, float | None, float]:
    """x, its norm and its residual. The walk gives only a direction, so this step is classical."""
    matrix, rhs = system.matrix[: system.size, : system.size], system.rhs[: system.size]
    image = matrix @ direction
    factor = np.vdot(image, rhs) / np.vdot(image, image)
    fitted = factor * direction
    if not (np.iscomplexobj(matrix) or np.iscomplexobj(rhs)):
        fitted = fitted.real
    residual = float(np.linalg.norm(matrix @ fitted - rhs))
    norm = float(np.linalg.norm(fitted)) * system.scale
    if not sys.float_info.min <= system.scale or not math.isfinite(norm):
        return None, None, residual
    return fitted * system.scale, norm, residual


def solve(
    matrix: ArrayLike,
    rhs: ArrayLike | None = None,
    *,
    steps: int | None = None,
    epsilon: float = EPSILON,
    filter: bool = True,
    angle_bits: int = ANGLE_BITS,
    state: State | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Solves Ax = b, where b is all ones by default. Pass an empty `state` to choose threads and memory."""
    started = time.perf_counter()
    check_epsilon(epsilon)
    if steps is not None:
        check_steps(steps)
    walk = Walk(matrix, rhs, angle_bits=angle_bits, state=state)
    system = walk._system
    # The filter takes L steps back, and then 2L forward.
    filter_steps = 3 * filter_order(walk.kappa, epsilon) if filter else 0
    chosen_steps = 0 if steps else 2 * math.ceil(_STEPS_PER_KAPPA * walk.kappa / 2)
    _refuse_too_long(system, chosen_steps, filter_steps)
    steps = steps or chosen_steps

    share = steps / (steps + filter_steps)
    walk.run(steps, part_of(progress, 0, share))
    walk_error = walk.error()
    filtered = walk.filter(epsilon, part_of(progress, share, 1)) if filter else 1
    amplitudes = walk.amplitudes()
    if not (norm := np.linalg.norm(amplitudes[: system.size])):
        raise OptionError(f"after {steps:,} steps no branch holds a solution", remedy="take more steps")
    solution = amplitudes[: system.size] / norm
    x, x_norm, residual = _scaled_to_fit(system, solution)
    return Solution(
        form=walk.form,
        kappa_frobenius=walk.kappa,
        steps=steps,
        walk_error=walk_error,
        solution=solution,
        error=_distance_up_to_phase(solution, system.solution[: system.size]),
        success_probability=filtered * float(np.linalg.norm(amplitudes)) ** 2,
        qram_queries=walk.state.qram_queries,
        peak_qubits=walk.state.peak_qubits,
        peak_branches=walk.state.peak_branches,
        seconds=time.perf_counter() - started,
        x=x,
        norm=x_norm,
        residual=residual,
    )
