"""Compares the simulators' answers with our final state, which is formed once for each circuit."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Annotated, Literal

from pydantic import Field, field_validator

from sparqsim_cli.bench.adapters.answer import read_amplitudes, read_values
from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.results.line import Count, Line, Name, Text
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS

# An absolute error, and one relative to the largest amplitude. Peers prune, and print few digits.
_TOLERANCES = {"double": (1e-8, 1e-6), "single": (2e-6, 1e-3)}
_FALSE_ALARM = 1e-9  # for each mean of shots that is compared


class CircuitLine(Line):
    LEADING = ("circuit", "qubits")
    KEY = ("circuit", *Line.KEY)
    OPTIONAL = ("settings", "values")

    circuit: Name
    qubits: Count
    settings: Text = ""
    values: str = ""
    """Expectations, or for many shots the mean of Z on each of the first classical bits."""
    checked: Literal["", "sample", "amplitudes", "values", "no"] = ""
    """Empty until its row is verified."""
    sample: Annotated[str, Field(pattern="^(0x[0-9a-f]+)?$")] = ""
    amplitudes: str = ""

    @field_validator("amplitudes")
    @classmethod
    def _readable(cls, text: str) -> str:
        read_amplitudes(text)
        return text

    @field_validator("values")
    @classmethod
    def _numbers(cls, text: str) -> str:
        read_values(text)
        return text

    def ends_blank(self) -> bool:
        return self.checked in ("sample", "values") or self.status not in ("ok", "wrong")

    def basis_states(self) -> list[int]:
        return [*([int(self.sample, 16)] if self.sample else []), *read_amplitudes(self.amplitudes)]


def disagreement(line: CircuitLine, state: Mapping[int, complex]) -> str | None:
    """Amplitudes are compared up to one phase, since some peers drop the global one."""
    if any(key >> line.qubits for key in line.basis_states()):
        return f"it names a basis state of more than {line.qubits} qubits"
    if line.sample and not state[int(line.sample, 16)]:
        return f"its sample {line.sample} has probability 0"
    theirs = read_amplitudes(line.amplitudes)
    overlap = sum(value * state[key].conjugate() for key, value in theirs.items())
    phase = overlap / abs(overlap) if abs(overlap) > 0 else 1
    simulator = CIRCUIT_SIMULATORS[line.simulator]
    absolute, relative = _TOLERANCES[simulator.precision]
    absolute += 2 * simulator.printed_to  # rounding moves the amplitude, and the phase that is fitted
    allowed = absolute + relative * max((abs(state[key]) for key in theirs), default=0)
    for key, value in theirs.items():
        if not abs(value - phase * state[key]) <= allowed:
            return f"its amplitude of {key:#x} is {value:.6g}, not {phase * state[key]:.6g}"
    return None


def _waiting(lines: Sequence[CircuitLine]) -> list[CircuitLine]:
    return [line for line in lines if line.status == "ok" and not line.checked]


def _unchecked(ours: Columns) -> Columns:
    return {"checked": "no", "detail": f"not checked: {ours.get('detail') or ours['status']}"}


def verified_values(
    lines: Sequence[CircuitLine], run_ours: Callable[[], Columns], shots: int
) -> Iterator[Line]:
    """Like `verified`, for expectations, which have no shots, or for means of shots."""
    if not (waiting := _waiting(lines)):
        return
    ours = run_ours()
    chance = math.sqrt(4 * math.log(2 / _FALSE_ALARM) / shots) if shots else 0  # Hoeffding's bound
    for line in waiting:
        if ours["status"] != "ok":
            yield line.model_copy(update=_unchecked(ours))
            continue
        verdict: Columns = {"checked": "values"}
        allowed = chance + sum(_TOLERANCES[CIRCUIT_SIMULATORS[line.simulator].precision])
        for theirs, value in zip_longest(
            *map(read_values, (line.values, ours["values"])), fillvalue=math.nan
        ):
            if not abs(theirs - value) <= allowed:
                verdict |= {
                    "status": "wrong",
                    "detail": f"one of its values is {theirs:.6g}, not {value:.6g}",
                }
        yield line.model_copy(update=verdict)


def verified(lines: Sequence[CircuitLine], look_up: Callable[[list[int]], Columns]) -> Iterator[Line]:
    """The lines that were waiting for a verdict, with it."""
    if not (waiting := _waiting(lines)):
        return
    keys = {key for line in waiting for key in line.basis_states() if not key >> line.qubits}
    ours = look_up(sorted(keys | {0}))
    state = read_amplitudes(ours.get("amplitudes", ""))
    for line in waiting:
        verdict: Columns
        if ours["status"] != "ok":
            verdict = _unchecked(ours)
        elif not line.basis_states():
            verdict = {"checked": "no", "detail": "not checked: it gave no answer"}
        else:
            verdict = {"checked": "amplitudes" if line.amplitudes else "sample"}
            if problem := disagreement(line, state):
                verdict |= {"status": "wrong", "detail": problem}
        branches = ours.get("branches") if line.branches is None else line.branches
        yield line.model_copy(update=verdict | {"branches": branches})
