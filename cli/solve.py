"""`sparqsim solve`"""

import json
import time
from pathlib import Path

import click

from sparqsim_cli.display.progress import ProgressBar
from sparqsim_cli.display.solution import solution_document, solution_summary
from sparqsim_cli.errors import Notice

from .common import Size, json_option, warn


@click.command()
@click.argument("matrix", type=click.Path(path_type=Path))
@click.option(
    "--rhs",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="b, as a row or a column.  [default: all ones]",
)
@click.option(
    "--steps", type=int, metavar="T", help="Steps of the walk; even.  [default: from the condition number]"
)
@click.option(
    "--epsilon", default=1e-6, show_default=True, metavar="E", help="The filter's target for the error."
)
@click.option("--no-filter", is_flag=True, help="Report the walk's own answer.")
@click.option(
    "--angle-bits",
    type=click.IntRange(1, 64),
    default=52,
    show_default=True,
    metavar="Q",
    help="The QRAM's word length.",
)
@click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="Threads to use.  [default: OMP_NUM_THREADS, else all cores]",
)
@click.option(
    "--max-memory", type=Size(), help="Budget for the state, such as 8G.  [default: most of what is free]"
)
@json_option
def solve(
    matrix: Path,
    rhs: Path | None,
    steps: int | None,
    epsilon: float,
    no_filter: bool,
    angle_bits: int,
    threads: int | None,
    max_memory: int | None,
    as_json: bool,
) -> None:
    """Solve Ax = b with a quantum walk.

    MATRIX is CSV or other delimited text, .npy or Matrix Market, real or complex.
    """
    # These load NumPy, which listing the commands should not.
    from sparqsim_cli import algorithms
    from sparqsim_cli.matrices import read_matrix, read_vector
    from sparqsim_cli.registers import State

    started = time.perf_counter()
    entries, notices = read_matrix(matrix)
    warn(notices)
    vector = None
    if rhs:
        vector, notices = read_vector(rhs, len(entries) if entries.ndim else 1)
        warn(notices)
    state = State(threads=threads, max_memory=max_memory)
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
    if as_json:
        click.echo(json.dumps(solution_document(solution, time.perf_counter() - started)))
    else:
        click.echo(solution_summary(solution))
