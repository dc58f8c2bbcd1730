"""`sparqsim solve`"""

import json
import time
from pathlib import Path

import click

from sparqsim_cli.display.progress import ProgressBar
from sparqsim_cli.engine import has_openmp
from sparqsim_cli.errors import LimitError, Notice
from sparqsim_cli.simulate.run import thread_notices

from .common import Size, WholeNumber, json_option, program_source, warn
from .solution import solution_document, solution_summary


@click.command()
@click.argument("matrix")
@click.option("--rhs", metavar="FILE", help="b, as a row or a column.  [default: all ones]")
@click.option("--matrix-name", metavar="NAME", help="Which array is A, in a file that holds several.")
@click.option("--rhs-name", metavar="NAME", help="Which array is b: in --rhs, or without that in MATRIX.")
@click.option(
    "--save-solution",
    "solution_path",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write x, at its true scale, to a .npy, .csv or .txt file.",
)
@click.option(
    "--steps",
    type=WholeNumber(),
    metavar="T",
    help="Steps of the walk; even.  [default: from the condition number]",
)
@click.option(
    "--epsilon", default=1e-6, show_default=True, metavar="E", help="The filter's target for the error."
)
@click.option("--no-filter", is_flag=True, help="Report the walk's own answer.")
@click.option(
    "--angle-bits",
    type=WholeNumber(1, 64),
    default=52,
    show_default=True,
    metavar="Q",
    help="The QRAM's word length.",
)
@click.option(
    "--threads",
    type=WholeNumber(least=1),
    metavar="N",
    help="Threads to use.  [default: OMP_NUM_THREADS, else all cores]",
)
@click.option(
    "--max-memory", type=Size(), help="Budget for the state, such as 8G.  [default: most of what is free]"
)
@json_option
def solve(
    matrix: str,
    rhs: str | None,
    matrix_name: str | None,
    rhs_name: str | None,
    solution_path: Path | None,
    steps: int | None,
    epsilon: float,
    no_filter: bool,
    angle_bits: int,
    threads: int | None,
    max_memory: int | None,
    as_json: bool,
) -> None:
    """Solve Ax = b with a quantum walk.

    MATRIX is a file, or - for standard input. It may be CSV or other delimited text, a literal such as
    [[4, 1], [1, 3]] or [4 1; 1 3], .npy, .npz, .mat, Octave's text or Matrix Market, real or complex.
    """
    # These load NumPy, which listing the commands should not.
    from sparqsim_cli import algorithms
    from sparqsim_cli.algorithms.saving import check_solution_path, save_solution
    from sparqsim_cli.matrices import read_system
    from sparqsim_cli.registers import State

    if solution_path:
        check_solution_path(solution_path)
    started = time.perf_counter()
    rhs_source = None if rhs is None else program_source(rhs)
    entries, vector, notices = read_system(program_source(matrix), rhs_source, matrix_name, rhs_name)
    warn([*notices, *thread_notices(threads)])
    state = State(threads=threads if has_openmp() else None, max_memory=max_memory)
    with ProgressBar() as bar:
        solution = algorithms.solve(
            entries,
            vector,
            steps=steps,
            epsilon=epsilon,
            filter=not no_filter,
            angle_bits=angle_bits,
            state=state,
            progress=lambda fraction: bar.show(fraction, "solving"),
        )
    if solution.error > epsilon and not no_filter:
        cause = "too few --steps or --angle-bits, or rounding, can cause this"
        warn([Notice(f"the error is {solution.error:.3g}, above --epsilon {epsilon:g}: {cause}")])
    if solution_path:
        if solution.x is None:
            raise LimitError("x is too large or too small for double precision", remedy="rescale A or b")
        save_solution(solution.x, solution_path)
    if as_json:
        click.echo(json.dumps(solution_document(solution, time.perf_counter() - started)))
    else:
        click.echo(solution_summary(solution, solution_path))
