"""`sparqsim run`"""

import json
import sys
from pathlib import Path
from typing import Any

import click

import sparqsim_cli
from sparqsim_cli.cluster.launcher import Launch, repetition_notices
from sparqsim_cli.display.document import result_document
from sparqsim_cli.display.figures import check_figure_path
from sparqsim_cli.display.progress import ProgressBar
from sparqsim_cli.display.summary import summary
from sparqsim_cli.display.terminal import Screen
from sparqsim_cli.simulate import METHODS, PRECISIONS, Options
from sparqsim_cli.simulate.machine import peak_rss
from sparqsim_cli.units import counted

from .common import Size, WholeNumber, bindings, json_option, program_options, program_source, warn
from .noise import noise_options


@click.command()
@click.option(
    "--shots",
    type=WholeNumber(),
    default=Options.shots,
    show_default=True,
    metavar="N",
    help="Samples to draw, such as 1e6. 0 asks only for the queries, which can be far cheaper.",
)
@click.option(
    "--seed",
    type=WholeNumber(),
    metavar="S",
    help="Gives the same output at every thread count.  [default: drawn]",
)
@click.option(
    "--threads",
    type=WholeNumber(),
    metavar="N",
    help="Threads to use.  [default: OMP_NUM_THREADS, else all cores]",
)
@click.option(
    "--samples",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write each shot's bits to a .txt, .npy or .b8 file, in place of counting them.",
)
@click.option(
    "--top", type=WholeNumber(), metavar="K", help="Show the K heaviest branches and their amplitudes."
)
@click.option(
    "--amplitude",
    "amplitudes",
    multiple=True,
    metavar="BITS",
    help="Show the amplitude of a basis state, qubit 0 rightmost; repeatable.",
)
@click.option("--marginals", is_flag=True, help="Show each qubit's exact probability of 1.")
@click.option(
    "--expect",
    "expectations",
    multiple=True,
    metavar="PAULIS",
    help='Show the exact expectation of a product such as "Z0 X3"; repeatable.',
)
@noise_options
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=Options.method,
    show_default=True,
    help="sparse holds one set of branches, dense one vector, chain matrix product states,"
    " clifford a Clifford frame, density a density matrix; auto chooses, as --explain shows.",
)
@click.option(
    "--precision",
    type=click.Choice(PRECISIONS),
    default=Options.precision,
    show_default=True,
    help="Of dense vectors. Branches and chains are always double.",
)
@click.option(
    "--tolerance",
    type=float,
    metavar="W",
    help="Let chains drop up to this weight of the state, such as 1e-4.  [default: exact]",
)
@click.option(
    "--max-memory", type=Size(), help="Budget for the state, such as 8G.  [default: most of what is free]"
)
@click.option("--distributed", is_flag=True, help="Share the branches among the ranks of mpiexec.")
@program_options
@click.option("--explain", is_flag=True, help="Show which methods were tried, and what each cost.")
@click.option("--profile", is_flag=True, help="Show time and amplitudes for each kind of engine pass.")
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Draw the counts, or else the queries, and the size of the state, as PNG, PDF or SVG.",
)
@json_option
def run(
    file: str, inputs: tuple[str, ...], profile: bool, plot: Path | None, as_json: bool, **options: Any
) -> None:
    """Simulate an OpenQASM circuit.

    FILE may be - for standard input. A program that measures nothing is sampled on all its qubits.
    --top, --amplitude, --marginals and --expect describe the state just before the final measurements.
    Under noise the last two describe the mixed state, and may be estimates.
    """
    if plot and not (options["distributed"] and Launch.read().rank):  # the first rank alone draws
        check_figure_path(plot)
    if not options["distributed"]:
        warn(repetition_notices())
    with ProgressBar() as bar:

        def show_progress(fraction: float, stored: int) -> None:
            bar.show(fraction, counted(stored, "stored amplitude"))

        result = sparqsim_cli.run(
            program_source(file),
            inputs=bindings(inputs),
            on_progress=show_progress if bar.enabled else None,
            on_notice=lambda notice: warn([notice]),
            **options,
        )
    if result.rank:
        return
    if as_json:
        sys.set_int_max_str_digits(0)  # a product of many factors has a vast number of branches
        click.echo(
            json.dumps(
                result_document(result, result.parse_seconds, profile) | {"peak_rss_bytes": peak_rss()}
            )
        )
    else:
        click.echo(summary(result, Screen.of(sys.stdout), profile))
    if plot:
        result.plot(plot)
