"""pysparq's own walk, put together from its parts: its top-level solver does not run."""

import numpy as np
import pysparq
from numpy.typing import NDArray
from pysparq.algorithms.block_encoding import BlockEncodingViaQRAM
from pysparq.algorithms.qda_solver import WalkS
from pysparq.algorithms.qram_utils import make_vector_tree, scale_and_convert_vector
from pysparq.algorithms.state_preparation import StatePrepViaQRAM

from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError
from sparqsim_cli.bench.systems import random_matrix

_FRACTION_BITS, _WORD_BITS, _ANGLE_BITS = 20, 50, 52  # a word must hold a sum of squares
_SCHEDULE_POWER = 1.4
_FLAGS = ("flag1", "flag2", "flag3", "flag4")


def _qram(vector: NDArray[np.float64]) -> pysparq.QRAMCircuit_qutrit:
    words = scale_and_convert_vector(vector / np.linalg.norm(vector), _FRACTION_BITS, _WORD_BITS, False)
    return pysparq.QRAMCircuit_qutrit(
        len(words).bit_length(), _WORD_BITS, make_vector_tree(words, _WORD_BITS)
    )


def time_walk(trial: Trial, size: int, kappa: int, steps: int) -> Columns:
    if size.bit_count() != 1:
        raise UnsupportedError("the size must be a power of two")
    matrix = random_matrix("general", size, kappa, trial.number)
    pysparq.System.clear()
    state = pysparq.SparseState()
    for name in ("main", "ancilla"):
        pysparq.AddRegister(name, pysparq.UnsignedInteger, size.bit_length() - 1)(state)
    for name in _FLAGS:
        pysparq.AddRegister(name, pysparq.Boolean, 1)(state)
    load_matrix = BlockEncodingViaQRAM(_qram(matrix.T.ravel()), "main", "ancilla", _WORD_BITS, _ANGLE_BITS)
    load_rhs = StatePrepViaQRAM(_qram(np.ones(size)), "main", _WORD_BITS, _ANGLE_BITS)
    load_rhs(state)
    with trial.timed():
        for step in range(steps):
            schedule = (step / steps, kappa, _SCHEDULE_POWER)
            WalkS(load_matrix, load_rhs, "main", "ancilla", *_FLAGS, *schedule)(state)
            pysparq.ClearZero()(state)
    return {"branches": state.size()}
