"""pysparq, the package of the paper's authors, on one gate and a state of a chosen size."""

import pysparq

from sparqsim_cli.bench.gate_cases import CASES, PAIR_AMPLITUDES, QUBITS, TARGET, Case, outcome
from sparqsim_cli.bench.measure.trial import Columns, Trial

_KEY = "key"  # a single register is its cheapest layout
_SCRAMBLER = 0x9E3779B1  # is 1 modulo 4, so the controls keep their values


def _state(branches: int, paired: bool) -> pysparq.SparseState:
    """It cannot load branches, so they are grown: the numbers from 0 up, and then scrambled."""
    count = branches // 2 if paired else branches
    doublings = (count & -count).bit_length() - 1
    odd_part = count >> doublings
    pysparq.System.clear()
    state = pysparq.SparseState()
    pysparq.AddRegister(_KEY, pysparq.UnsignedInteger, QUBITS)(state)
    if odd_part > 1:
        pysparq.Hadamard_Int(_KEY, odd_part.bit_length())(state)
        pysparq.PartialTraceSelectRange(_KEY, (0, odd_part - 1))(state)
        pysparq.ShiftLeft_InPlace(_KEY, doublings)(state)
    if paired:
        zero, one = PAIR_AMPLITUDES
        pysparq.Rot_Bool(_KEY, TARGET, [zero, one, one, zero])(state)
    # Its own Hadamard gates fail on such a state, or leave a scattered heap that would count against it.
    for qubit in range(doublings):
        pysparq.Rot_Bool(_KEY, qubit, CASES["H-paired"].matrix)(state)
    # An odd factor modulo 2^32 keeps keys that differ only in the top bit together as partners.
    pysparq.Mod_Mult_UInt_ConstUInt_InPlace(_KEY, _SCRAMBLER, 0, 1 << QUBITS)(state)
    return state


def _operator(case: Case) -> pysparq.BaseOperator:
    if case.base in ("X", "Y", "Z"):
        operator = getattr(pysparq, f"{case.base}_Bool")(_KEY, TARGET)
    else:
        operator = pysparq.Rot_Bool(_KEY, TARGET, case.matrix)
    return (
        operator.conditioned_by_bit([(_KEY, qubit) for qubit in case.controls]) if case.controls else operator
    )


def apply_gate(trial: Trial, name: str, branches: int) -> Columns:
    case = CASES[name]
    trial.mark_memory()
    state = _state(branches, case.paired)
    operator = _operator(case)
    trial.forget_peak()
    with trial.timed():
        operator(state)
    return outcome(case, branches, state.size())
