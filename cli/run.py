"""`sparqsim run`"""

from pathlib import Path
from typing import Any

import click

from sparqsim_cli.cluster.launcher import repetition_notices
from sparqsim_cli.simulate import METHODS, PRECISIONS, Options

from .common import Size, WholeNumber, bindings, json_option, reading_options, warn
from .noise import noise_options
from .printing import Printer
from .runs import Runs


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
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
@click.option("--probabilities", is_flag=True, help="Show the exact probability of each outcome.")
@click.option(
    "--save-state",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the state: to .npy as a vector, or to .npz as its non-zero amplitudes and their keys.",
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
@click.option(
    "--observable",
    "observables",
    multiple=True,
    metavar="FILE",
    help='Show the expectation of a sum: a term a line, such as "0.5 Z0 Z1", or as OpenFermion or Qiskit'
    " prints it; repeatable.",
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
@reading_options
@click.option(
    "--sweep", metavar="FILE", help="Run once for each row of a CSV that has a column for each input."
)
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
    files: tuple[str, ...],
    inputs: tuple[str, ...],
    profile: bool,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Simulate OpenQASM circuits.

    FILE may be - for standard input. A program that measures nothing is sampled on all its qubits.
    --top, --amplitude, --save-state, --marginals, --expect and --observable describe the state just before
    the final measurements. Under noise the last three, and --probabilities, describe the mixed state, and may
    be estimates.

    Several files, or a sweep, give a result for each run, and with --json one object a line. The names of
    output files must then have {file} or {row} in them.
    """
    if not options["distributed"]:
        warn(repetition_notices())
    return Runs(files, plot, Printer(as_json, profile), inputs=bindings(inputs), **options).run_all()
