"""`sparqsim_cli.run`"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack, overload

from sparqsim_cli.api.loading import LoadedProgram
from sparqsim_cli.api.result import Result, warn
from sparqsim_cli.cluster import job_for
from sparqsim_cli.entry.loading import Source
from sparqsim_cli.entry.request import Request
from sparqsim_cli.errors import Notice
from sparqsim_cli.keywords import keyword_notes
from sparqsim_cli.simulate import Options

if TYPE_CHECKING:
    from qiskit_aer.noise import NoiseModel

File: TypeAlias = str | os.PathLike[str]
Method: TypeAlias = Literal["auto", "sparse", "dense", "chain", "clifford", "density"]


class Arguments(TypedDict, total=False):
    """Those of `run` but `sweep`, on which a type checker must see that the type of its result depends."""

    shots: int
    seed: int | None
    threads: int | None
    inputs: Mapping[str, object] | None
    samples: File | None
    save_state: File | None
    probabilities: bool
    top: int | None
    amplitudes: str | Iterable[str]
    marginals: bool
    expectations: str | Iterable[str]
    observables: File | Iterable[File] | Mapping[str, object]
    keep: Literal["statevector", "branches"] | None
    noise: "File | Mapping[str, Any] | NoiseModel | None"
    gate_error: Sequence[float] | str | None
    readout_error: float | None
    method: Method
    precision: Literal["double", "single"]
    tolerance: float | None
    max_memory: int | str | None
    distributed: bool
    explain: bool
    max_operations: int | None
    max_turns: int | None
    on_progress: Callable[[float, int], object] | None
    on_notice: Callable[[Notice], object]


@overload
def run(
    program: "Source | LoadedProgram", *, sweep: None = None, **arguments: Unpack[Arguments]
) -> Result: ...
@overload
def run(
    program: "Source | LoadedProgram", *, sweep: File, **arguments: Unpack[Arguments]
) -> list[Result]: ...
def run(
    program: "Source | LoadedProgram",
    *,
    shots: int = Options.shots,
    seed: int | None = None,
    threads: int | None = None,
    inputs: Mapping[str, object] | None = None,
    sweep: File | None = None,
    samples: File | None = None,
    save_state: File | None = None,
    probabilities: bool = False,
    top: int | None = None,
    amplitudes: str | Iterable[str] = (),
    marginals: bool = False,
    expectations: str | Iterable[str] = (),
    observables: File | Iterable[File] | Mapping[str, object] = (),
    keep: Literal["statevector", "branches"] | None = None,
    noise: "File | Mapping[str, Any] | NoiseModel | None" = None,
    gate_error: Sequence[float] | str | None = None,
    readout_error: float | None = None,
    method: Method = "auto",
    precision: Literal["double", "single"] = "double",
    tolerance: float | None = None,
    max_memory: int | str | None = None,
    distributed: bool = False,
    explain: bool = False,
    max_operations: int | None = None,
    max_turns: int | None = None,
    on_progress: Callable[[float, int], object] | None = None,
    on_notice: Callable[[Notice], object] = warn,
) -> Result | list[Result]:
    """Simulates a program: a path, OpenQASM text, an open file, a Qiskit circuit, or what `load` returned.

    Args:
        shots: Samples to draw; 0 asks only for the queries. A program that measures nothing is sampled on
            all its qubits.
        seed: Gives the same result at every thread count. By default one is drawn, and kept in the result.
        threads: By default `OMP_NUM_THREADS`, else the cores that the process may use.
        inputs: A value for each OpenQASM `input` or Qiskit parameter, by name.
        sweep: A CSV file with a column for each input. A list is then returned, with a result for each row.
        samples: A .txt, .npy or .b8 file to write each shot's bits to, in place of counting them.
        save_state: A .npy file for the state vector, or .npz for the non-zero amplitudes and their keys.
        probabilities: Asks for the probability of each outcome.
        top: Asks for this many of the heaviest branches.
        amplitudes: Asks for the amplitudes of these bit strings, which have qubit 0 rightmost.
        marginals: Asks for each qubit's probability of 1.
        expectations: Asks for the expectations of these Pauli products, such as "Z0 X3".
        observables: Asks for the expectations of sums of Pauli products: the paths of their files, or a
            mapping from names to texts and to Qiskit's or OpenFermion's operators.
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
    arguments = dict(locals())
    del arguments["program"]
    with keyword_notes(), job_for(distributed) as job:
        results = list(Request(job, **arguments).results(program))
    return results[0] if sweep is None else results
