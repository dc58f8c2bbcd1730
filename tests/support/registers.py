"""States of registers in the set-ups that tests must cover."""

import numpy as np
import pytest

from sparqsim_cli.engine import Settings
from sparqsim_cli.registers import Qram, State
from support.engine import LEVELS, TUNINGS

SETUPS = [{"level": level} for level in LEVELS] + [{"threads": 3, "tuning": "all_thresholds_passed"}]
every_setup = pytest.mark.parametrize("setup", SETUPS, ids=[*LEVELS, "parallel"])


class TunedState(State):
    def __init__(self, threads=1, level=LEVELS[-1], tuning="default", seed=1):
        super(State, self).__init__(Settings(threads, 1 << 32, level, TUNINGS[tuning]), seed)


def spread(state, columns):
    """Gives each register its own list of bits, with a branch for each place in the lists."""
    count = len(next(iter(columns.values())))
    case = state.add_register("case", count.bit_length() - 1)
    state.h(case)
    for register, words in columns.items():
        state.load(Qram(words, word_length=register.width), case, out=register)
    return case


def bits_by_case(state, case, *registers):
    return [outcome[1:] for outcome in state.probabilities(case, *(register[:] for register in registers))]


def vector_of(state, *registers):
    """The first register is the lowest bits of an index."""
    branches, index, shift = state.branches(), 0, 0
    for register in registers:
        index = index + (branches[register.name].astype(int) << shift)
        shift += register.width
    vector = np.zeros(1 << shift, complex)
    vector[index] = branches["amplitude"]
    assert np.count_nonzero(vector) == state.branch_count, "a key is stored twice, or with amplitude 0"
    return vector


def random_unitary(draw, size):
    return np.linalg.qr(draw.normal(size=(size, size)) + 1j * draw.normal(size=(size, size)))[0]


def assert_close(found, expected, tolerance=1e-12):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)
