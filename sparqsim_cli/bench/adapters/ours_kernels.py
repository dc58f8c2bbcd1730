"""One of the engine's passes, and beside it the same traffic or arithmetic at the machine's best rate."""

import time
from collections.abc import Callable

import numpy as np

from sparqsim_cli import qasm
from sparqsim_cli.bench.adapters.ours import require_level
from sparqsim_cli.bench.adapters.ours_gates import load_state
from sparqsim_cli.bench.kernel_cases import BRANCHES, KERNELS, Kernel
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.engine import PassTotal, Settings, Simulation
from sparqsim_cli.simulate.candidates import FORCED

_MATRIX_SIZE = 1536
_REPEATS = 3


def _best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(_REPEATS):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def _limit_seconds(kernel: Kernel) -> float:
    """NumPy's in-place XOR stands for a plain pass, and its matrix product for the peak of arithmetic."""
    if kernel.flops:
        matrix = np.ones((_MATRIX_SIZE, _MATRIX_SIZE), np.float32 if kernel.precision == "single" else float)
        return _best_seconds(lambda: matrix @ matrix) * kernel.flops / (2 * _MATRIX_SIZE**3)
    words = np.ones(kernel.bytes // 8, np.uint64)
    return _best_seconds(words.max if kernel.only_reads else lambda: np.bitwise_xor(words, 1, out=words))


def _pass_total(trial: Trial, kernel: Kernel, level: str) -> PassTotal:
    program = qasm.read_text(kernel.program, "kernel")
    settings = Settings(
        1, trial.memory_limit, level, holding=FORCED[kernel.method].holding, precision=kernel.precision
    )
    with Simulation(settings, program.qubits, 1, 1) as simulation:
        if kernel.method == "sparse":
            load_state(simulation, BRANCHES, paired=True)
        with trial.timed():
            simulation.enter(program.start.block)
            simulation.advance()
            simulation.sample()
        return simulation.report().passes[kernel.pass_name]


def run_kernel(trial: Trial, name: str, level: str) -> Columns:
    require_level(level)
    total = _pass_total(trial, KERNELS[name], level)
    trial.measured["seconds"] = total.seconds
    return {
        "passes": total.passes,
        "serial_seconds": total.serial_seconds,
        "limit_seconds": _limit_seconds(KERNELS[name]),
    }
