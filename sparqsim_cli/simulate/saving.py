"""Turns a program's saves into goals. One simulation answers them all, and gives the counts too."""

import math
from collections.abc import Callable, Set
from dataclasses import replace
from typing import Any

from sparqsim_cli.engine import GoalKind, count_records
from sparqsim_cli.errors import OptionError
from sparqsim_cli.program import Block, Kind, Program, Segment, Tables
from sparqsim_cli.program.saves import Subject
from sparqsim_cli.simulate.chooser import Choice
from sparqsim_cli.simulate.job import Goal, Job
from sparqsim_cli.simulate.ledger import Saved
from sparqsim_cli.simulate.questions import Question

_HALF = math.sqrt(0.5)


def _require_answerable(question: Question, method: str) -> None:
    if method == "density" and question.needs_amplitudes:
        reason = "needs amplitudes, and a density matrix has none"
    elif method == "clifford" and not question.suits_frame:
        reason = "needs the state of one shot or of many qubits, which a Clifford frame does not give"
    else:
        question.require_room(holds_density=method == "density")
        return
    raise OptionError(f"saving `{question.save.label}` {reason}", remedy="use --method auto")


def _ask(job: Job, method: str, do: Callable[[Job], Choice]) -> Choice:
    program = job.program
    if not program.saves:
        return do(job._replace(program=program.without_saves()))
    kind = min(Question(save, program.qubits).kind for save in program.saves.values())
    return do(job._replace(goal=job.goal._replace(saves=GoalKind.PRODUCTS if method == "clifford" else kind)))


def with_saves(job: Job, method: str, do: Callable[[Job], Choice]) -> Choice:
    program = job.program
    for save in program.saves.values():
        _require_answerable(Question(save, program.qubits), method)
    of_state = {label: save for label, save in program.saves.items() if save.subject != Subject.UNITARY}
    choice = _ask(job._replace(program=replace(program, saves=of_state)), method, do)
    if len(of_state) < len(program.saves):
        paired = job._replace(program=_on_bell_pairs(program), goal=Goal(1, shown=()))
        found = _ask(paired, method, do).answers
        choice.answers.add_work(found)
        choice.answers.saved = [*choice.answers.saved, *(_as_unitary(each, program) for each in found.saved)]
    return choice


def _on_bell_pairs(program: Program) -> Program:
    """With each qubit paired with a new one, the state's amplitudes are the entries of the unitary."""
    qubits, tables, records = program.qubits, Tables(), bytearray()
    hadamard, flip = tables.matrix_number((_HALF, _HALF, _HALF, -_HALF)), tables.matrix_number((0, 1, 1, 0))
    for qubit in range(qubits):
        records += tables.pack(Kind.GATE, qubit, hadamard, (), "h")
        records += tables.pack(Kind.GATE, qubits + qubit, flip, (2 * qubit + 1,), "cx")
    saves = {
        label: save._replace(subject=Subject.VECTOR, qubits=range(2 * qubits))
        for label, save in program.saves.items()
        if save.subject == Subject.UNITARY
    }
    pairs = Block(records, tables, 0)
    start = Segment(pairs, resume=lambda _: _up_to(saves.keys(), program.start))
    return Program(2 * qubits, (), start, pairs, saves=saves)


def _up_to(labels: Set[str], segment: Segment) -> Segment:
    """Ends once those saves have been met, or a measurement shows that they will not be."""
    if not labels or count_records(segment.block).measurements:
        return Segment(replace(segment.block, records=b""))
    resume, rest = segment.resume, labels - set(segment.saves)
    return replace(segment, resume=lambda bits: _up_to(rest, resume(bits))) if resume else segment


def _as_unitary(saved: Saved, program: Program) -> Saved:
    size = 1 << program.qubits

    def reshaped(value: Any) -> Any:
        if isinstance(value, list):
            return [reshaped(each) for each in value]
        return value.reshape(size, size).T * math.sqrt(size)

    values = {bits: reshaped(value) for bits, value in saved.values.items()}
    return saved._replace(save=program.saves[saved.save.label], values=values)
