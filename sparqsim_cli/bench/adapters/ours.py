"""This project's simulator, on a circuit."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sparqsim_cli import qasm
from sparqsim_cli.bench.adapters.answer import answer, values_answer
from sparqsim_cli.bench.adapters.task import Task, settings
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError
from sparqsim_cli.engine import LEVEL_VARIABLE, PassTotal, supported_levels
from sparqsim_cli.program import BitRegister, Block, Kind, Program, Segment
from sparqsim_cli.simulate import Options, simulate

_DENSE_ONE_IN = 4  # a state with at least this share of its amplitudes is read out as a vector


def count_passes(passes: Mapping[str, PassTotal]) -> int:
    return sum(total.passes for total in passes.values())


def require_level(level: str) -> None:
    if level not in supported_levels():
        raise UnsupportedError(f"the processor lacks {level}")


def measuring_every_qubit(program: Program) -> Program:
    """A program that measures few of its qubits would be an easier job than the peers get."""
    qubits = range(program.qubits)

    def measured(block: Block) -> Block:
        records = b"".join(block.tables.pack(Kind.MEASURE, qubit, qubit) for qubit in qubits)
        return replace(block, records=bytes(block.records) + records, clbits=max(block.clbits, len(qubits)))

    def extended(segment: Segment) -> Segment:
        if (resume := segment.resume) is None:
            return replace(segment, block=measured(segment.block))
        return replace(segment, resume=lambda bits: extended(resume(bits)))

    start = extended(program.start)
    outline = measured(program.outline) if start.resume else start.block
    return replace(program, registers=[BitRegister("sample", qubits)], start=start, outline=outline)


def _options(trial: Trial, shots: int = 1, **options: Any) -> Options:
    return Options(shots, seed=trial.number, threads=trial.threads, max_memory=trial.memory_limit, **options)


def _key(bits: str) -> int:
    return int(bits.replace(" ", "") or "0", 2)


def _program(task: Task) -> Program:
    program = qasm.read_file(Path(task.path))
    return measuring_every_qubit(program) if task.is_one_sample else program


def sample(trial: Trial, **arguments: Any) -> Columns:
    task = Task(**arguments)
    options = dict(task.options)
    if level := options.pop("level", None):
        require_level(level)
        os.environ[LEVEL_VARIABLE] = level
    program, chosen_form = _program(task), {}
    chosen = _options(
        trial,
        0 if task.is_query else task.shots,
        top=1 if task.whole_state else None,
        marginals=task.marginals,
        expectations=task.expectations,
        **options,
    )
    with trial.timed():
        result = simulate(program, chosen)
    if task.whole_state and result.peak_branches < (branches := result.branches or 0):
        # It kept the state as a product of factors. Only a run that multiplies them out counts.
        form = "statevector" if _DENSE_ONE_IN * branches >= 1 << task.qubits else "branches"
        program = _program(task)
        with trial.timed():
            result = simulate(program, replace(chosen, keep=form))
        chosen_form = settings(keep=form)
    if task.is_query:
        marginals = [1 - 2 * chance for chance in result.marginals or ()]
        found = values_answer(marginals + [(result.expectations or {})[text] for text in task.expectations])
    else:
        counts = {_key(bits): count for bits, count in result.counts.items()}
        found = task.sampled(counts, [(_key(bits), value) for bits, value in result.top or ()])
    return found | chosen_form | {"branches": result.branches, "passes": count_passes(result.passes)}


def look_up(trial: Trial, path: str, keys: Sequence[int]) -> Columns:
    """Amplitudes of the final state, for checking answers."""
    program = qasm.read_file(Path(path))
    queries = {key: format(key, f"0{program.qubits}b") for key in keys}
    with trial.timed():
        result = simulate(program, _options(trial, amplitudes=list(queries.values())))
    if result.notices or result.amplitudes is None:
        return {"status": "unsupported", "detail": "the final state depends on a random measurement"}
    amplitudes = [(key, result.amplitudes[bits]) for key, bits in queries.items()]
    return answer(None, amplitudes) | {"branches": result.branches}
