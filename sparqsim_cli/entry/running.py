"""`sparqsim_cli.run`"""

import copy
import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from operator import call
from typing import TYPE_CHECKING, Any, Literal

from sparqsim_cli import simulate as simulation
from sparqsim_cli.api.loading import LoadedProgram, changed_limits
from sparqsim_cli.api.result import Result, warn
from sparqsim_cli.cluster import job_for
from sparqsim_cli.engine import Report
from sparqsim_cli.entry.loading import Source, noise_for, reader_for
from sparqsim_cli.errors import Notice, OptionError
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.qasm import Limits
from sparqsim_cli.simulate import Options, simulate

if TYPE_CHECKING:
    from qiskit_aer.noise import NoiseModel


def _own_copy(inputs: Mapping[str, object] | None) -> dict[str, object]:
    if not isinstance(inputs, Mapping | None):
        raise OptionError(f"inputs is of type {type(inputs).__name__}, but must map names to values")
    # A key may be one of Qiskit's parameters, vectors of them, or variables.
    return {str(getattr(key, "name", key)): copy.deepcopy(value) for key, value in (inputs or {}).items()}


def _reporter(on_progress: Callable[[float, int], object]) -> Callable[[Report], None]:
    def report_progress(report: Report) -> None:
        on_progress(report.fraction, report.branches)

    return report_progress


def run(
    program: "Source | LoadedProgram",
    *,
    shots: int = Options.shots,
    seed: int | None = None,
    threads: int | None = None,
    inputs: Mapping[str, object] | None = None,
    samples: str | os.PathLike[str] | None = None,
    top: int | None = None,
    amplitudes: str | Iterable[str] = (),
    marginals: bool = False,
    expectations: str | Iterable[str] = (),
    keep: Literal["statevector", "branches"] | None = None,
    noise: "str | os.PathLike[str] | Mapping[str, Any] | NoiseModel | None" = None,
    gate_error: Sequence[float] | str | None = None,
    readout_error: float | None = None,
    method: Literal["auto", "sparse", "dense", "chain", "clifford", "density"] = "auto",
    precision: Literal["double", "single"] = "double",
    tolerance: float | None = None,
    max_memory: int | str | None = None,
    distributed: bool = False,
    explain: bool = False,
    max_operations: int | None = None,
    max_turns: int | None = None,
    on_progress: Callable[[float, int], object] | None = None,
    on_notice: Callable[[Notice], object] = warn,
) -> Result:
    """Simulates a program: a path, OpenQASM text, an open file, a Qiskit circuit, or what `load` returned.

    Args:
        shots: Samples to draw; 0 asks only for the queries. A program that measures nothing is sampled on
            all its qubits.
        seed: Gives the same result at every thread count. By default one is drawn, and kept in the result.
        threads: By default `OMP_NUM_THREADS`, else the cores that the process may use.
        inputs: A value for each OpenQASM `input` or Qiskit parameter, by name.
        samples: A .txt, .npy or .b8 file to write each shot's bits to, in place of counting them.
        top: Asks for this many of the heaviest branches.
        amplitudes: Asks for the amplitudes of these bit strings, which have qubit 0 rightmost.
        marginals: Asks for each qubit's probability of 1.
        expectations: Asks for the expectations of these Pauli products, such as "Z0 X3".
        keep: Reads the whole state out now, which saves `Result.statevector` or `Result.branch_arrays` a
            second simulation.
        noise: Aer's `NoiseModel`, what its `to_dict` returns, or the path of that as JSON.
        gate_error: Two probabilities: of Aer's `depolarizing_error` after gates on one qubit, and on more.
        readout_error: The probability that each measured bit is recorded flipped.
        method: "sparse" holds one set of branches, "dense" one vector, "chain" matrix product states,
            "clifford" a Clifford frame, and "density" a density matrix. "auto" chooses.
        precision: Of dense vectors.
        tolerance: Lets chains drop up to this weight of the state, which makes the result approximate.
        max_memory: The budget for the state, in bytes or as in "8G". By default most of what is free.
        distributed: Shares the branches among the ranks of an MPI job. Every rank makes the same call, and
            gets the same result or the same error.
        explain: Asks for `Result.explanation`: which methods were tried, and what each cost.
        max_operations: The limit on operations, after gates and loops are expanded.
        max_turns: The limit on the turns of while loops in one shot.
        on_progress: Gets the rough fraction done and a count of stored amplitudes, twenty times a second.
            An exception that it raises stops the run.
        on_notice: Gets each warning. By default they are issued as `SparqSimWarning`.

    Raises:
        ProgramError: The program, or its file, is invalid.
        OptionError: An argument is invalid, or does not suit the program.
        LimitError: The work would pass a limit of memory or size.
    """
    with keyword_notes(), job_for(distributed) as job:
        options = Options.of(
            shots=shots,
            seed=seed,
            threads=threads,
            samples=samples,
            top=top,
            amplitudes=amplitudes,
            marginals=marginals,
            expectations=expectations,
            keep=keep,
            method=method,
            precision=precision,
            tolerance=tolerance,
            max_memory=max_memory,
            distributed=distributed,
            explain=explain,
        )
        values = _own_copy(inputs)
        started = time.perf_counter()
        fetch = job.read_once if job else call
        loaded = (
            program
            if isinstance(program, LoadedProgram)
            else LoadedProgram(reader_for(program, fetch), Limits())
        )
        limits = changed_limits(loaded._limits, max_operations, max_turns)
        errors = noise_for(noise, gate_error, readout_error, fetch)
        lowered = loaded._lower(values, limits, errors)
        parse_seconds = time.perf_counter() - started

        known = len(lowered.notices)
        for notice in lowered.notices:
            on_notice(notice)
        found = (job.simulate if job else simulate)(
            lowered, options, _reporter(on_progress) if on_progress else None
        )
    # Code that follows a measurement is lowered during the run, and may have added notices.
    notices = (*lowered.notices, *found.notices)
    for notice in notices[known:]:
        on_notice(notice)

    reusable = lowered if lowered.start.resume is None else None

    def run_again(keep: str) -> simulation.Result:
        # The shots stay, since they and the seed decide which outcomes the first shot has.
        again = replace(options, seed=found.seed, keep=keep, top=None, amplitudes=(), marginals=False)
        again = replace(again, expectations=(), samples=None)
        return simulate(reusable or loaded._lower(values, limits, errors), again)

    fields = vars(replace(found, notices=notices))
    return Result(**fields, name=loaded.name, parse_seconds=parse_seconds, _run_again=run_again)
