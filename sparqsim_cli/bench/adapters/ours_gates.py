"""This project's engine, on one gate and a state of a chosen size."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sparqsim_cli.bench.adapters.ours import count_passes
from sparqsim_cli.bench.gate_cases import CASES, PAIR_AMPLITUDES, QUBITS, TARGET, Case, outcome
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.engine import BudgetError, Settings, Simulation, chosen_level
from sparqsim_cli.program import Block, Kind, Tables

_CHUNK = 1 << 14  # small, so that NumPy's arrays add little to the peak
_BRANCH_BYTES = 24

Keys = NDArray[np.uint32]


def _scramble(values: Keys, bits: int) -> Keys:
    """A permutation of the numbers below 2^bits that looks random."""
    for multiplier in (0x85EBCA6B, 0xC2B2AE35):
        values = values * np.uint32(multiplier) & np.uint32((1 << bits) - 1)
        values ^= values >> np.uint32(bits // 2 + 1)
    return values


def state_chunks(branches: int, paired: bool) -> Iterator[tuple[NDArray[np.uint64], NDArray[np.complex128]]]:
    """Distinct keys in random order, with their amplitudes. No array of the whole state is ever made."""
    bits = (branches - 1).bit_length()
    pair = np.array(PAIR_AMPLITUDES if paired else (math.sqrt(0.5),) * 2, complex) * math.sqrt(2 / branches)
    for start in range(0, 1 << bits, _CHUNK):
        numbers = _scramble(np.arange(start, min(start + _CHUNK, 1 << bits), dtype=np.uint32), bits)
        numbers = numbers[numbers < branches]
        idle = numbers >> np.uint32(paired)
        scrambled = _scramble(idle >> np.uint32(2), TARGET - 2)
        targets = (numbers if paired else scrambled) & 1
        yield (targets << TARGET | scrambled << 2 | idle & 3).astype(np.uint64), pair[targets]


def load_state(simulation: Simulation, branches: int, paired: bool) -> None:
    simulation.enter(Block(b"", Tables(), 0))
    simulation.advance()
    for number, (keys, amplitudes) in enumerate(state_chunks(branches, paired)):
        simulation.load(keys.data, amplitudes.data, append=number > 0)


def gate_block(case: Case) -> Block:
    tables = Tables()
    controls = tuple(2 * qubit + 1 for qubit in case.controls)
    return Block(
        tables.pack(Kind.GATE, TARGET, tables.matrix_number(case.matrix), controls, case.gate), tables, 0
    )


def apply_gate(trial: Trial, name: str, branches: int) -> Columns:
    case = CASES[name]
    trial.require_memory(_BRANCH_BYTES * case.branches_after(branches))
    block = gate_block(case)
    trial.mark_memory()
    try:
        with Simulation(
            Settings(trial.threads, trial.memory_limit, chosen_level()), QUBITS, 1, 1
        ) as simulation:
            load_state(simulation, branches, case.paired)
            trial.forget_peak()
            with trial.timed():
                simulation.enter(block)
                simulation.advance()
            after = simulation.branch_count()  # which also checks the norm, as a run does once at its end
            return outcome(case, branches, after) | {"passes": count_passes(simulation.report().passes)}
    except BudgetError:
        raise MemoryError from None
