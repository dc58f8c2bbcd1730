"""`sparqsim bench`"""

import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from sparqsim_cli.bench.request import Discard, Request
from sparqsim_cli.bench.suites import OWN_LIMITS, SUITES
from sparqsim_cli.display.terminal import Screen
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.options import MAX_THREADS
from sparqsim_cli.text import printable

from .common import Size, WholeNumber, read_whole_number

_DEFAULT_SUITE, _DEFAULT_FOLDER = "tables", Path("bench-results")
_DISAGREEMENT = 1
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


def _count(most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        number = read_whole_number(text)
        if number is None or not 1 <= number <= most:
            raise click.BadParameter(f"`{printable(text)}` is not a whole number from 1 to {most:,}")
        return number

    return read


def _list_option(flag: str, metavar: str, read: Callable[[str], object], text: str) -> Callable[..., Any]:
    def split(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> list[object]:
        return list(dict.fromkeys(read(item.strip()) for value in values for item in value.split(",")))

    return click.option(flag, multiple=True, metavar=f"{metavar},...", callback=split, help=text)


def _means_every_suite(baseline: Path, request: Request) -> bool:
    """For a check that names no suite. A choice of rows is one among those of the default suite."""
    chooses_rows = request.only or request.sizes or request.qasmbench or request.whole_state
    return not chooses_rows and any((baseline / f"{name}.csv").exists() for name in SUITES)


def _show(lines: list[str], passed: bool) -> int:
    click.echo("\n".join(map(printable, lines)))
    return 0 if passed else _DISAGREEMENT


@click.command()
@click.argument("suite", type=click.Choice(list(SUITES)), required=False, metavar="[SUITE]")
@click.argument("sources", nargs=-1, metavar="[FILE_OR_FOLDER]...")
@_list_option(
    "--threads",
    "N",
    _count(MAX_THREADS),
    "Thread counts.  [default: as in the paper; for sparse and dense 1 and every core, and for reach 1]",
)
@click.option(
    "--trials",
    type=WholeNumber(1, 10_000),
    metavar="N",
    help="Trials for each cell.  [default: 10; for sparse and dense 3, for reach 1, for noise 2,"
    " and for qlss 50 random systems]",
)
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help=f"For one trial.  [default: {Request.timeout}; for reach {OWN_LIMITS['reach']['timeout']}]",
)
@click.option(
    "--max-memory",
    type=Size(),
    help="For one trial, such as 8G.  [default: most of what is free; for reach 4G]",
)
@_list_option(
    "--simulators",
    "NAME",
    str,
    "For circuits: sparqsim, sparqsim-single, aer, aer-auto, aer-mps, qsim, prism, qevedo, qevedo-single,"
    " qblaze, ddsim, stim, grafeyn and others. For gates and walk: pysparq."
    " For noise: aer, aer-branching, qsim and stim.  [default: ours and the suite's peers]",
)
@_list_option("--only", "NAME", str, "Measure only these circuits, kinds, gates or forms.")
@_list_option(
    "--sizes", "N", _count(10**15), "Branches for gates and threads, such as 1e4,1e6; rows for qlss and walk."
)
@click.option(
    "--qasmbench", type=_FOLDER, metavar="DIR", help="A checkout of QASMBench, for tables and reach."
)
@click.option(
    "--grafeyn",
    type=click.Path(exists=True, dir_okay=False, executable=True, path_type=Path),
    metavar="BINARY",
    help="A build of GraFeyn.",
)
@click.option("--whole-state", is_flag=True, help="Make every simulator form the whole final state.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help=f"For the results.  [default: {_DEFAULT_FOLDER}]",
)
@click.option("--redo", is_flag=True, help="Discard the chosen cells' trials, and measure them again.")
@click.option("--fresh", is_flag=True, help="Discard all of this suite's results in the folder first.")
@click.option(
    "--check", type=_FOLDER, metavar="DIR", help="Measure ours again, and compare it with these results."
)
def bench(
    suite: str | None, out: Path | None, redo: bool, fresh: bool, check: Path | None, **options: Any
) -> int:
    """Measure this simulator and its peers.

    \b
    SUITE is one of:
      tables    the paper's comparison tables (the default)
      circuits  the same for any files, folders or mqt:NAME:QUBITS[:LEVEL]
      sparse    five wide circuits with few amplitudes, beside qblaze
      dense     nine circuits that fill a vector, beside the best peers
      reach     how many circuits of each kind each simulator finishes
      gates     one gate's time and memory against the number of branches
      threads   speed-up against the number of threads
      kernels   each of our kernels beside the machine's limit
      qlss      the linear solver's error against 1/T
      walk      the time of one step of that solver
      sweep     1,000 parameter sets through our Qiskit estimator and Aer's
      noise     shots a second under noise, beside Aer, qsim and Stim

    Each trial is saved as it ends, and the same command goes on where it stopped.
    """
    given = {name: value for name, value in options.items() if value is not None}
    request = Request(**{**OWN_LIMITS.get(suite or _DEFAULT_SUITE, {}), **given})
    if not 0 < request.timeout < math.inf:
        raise OptionError(f"--timeout is {request.timeout:g}, but must be a number of seconds above 0")
    if check and (out or redo or fresh):
        raise OptionError("--check writes nothing, so it takes no --out, --redo or --fresh")

    from sparqsim_cli.bench.commands import check_folder, check_suite, run_suite

    if check and not suite and _means_every_suite(check, request):
        return max(_show(*outcome) for outcome in check_folder(request, check))
    if check:
        return _show(*check_suite(suite or _DEFAULT_SUITE, request, check))
    discard: Discard = "everything" if fresh else "chosen cells" if redo else "nothing"
    command, screen = ["sparqsim", *sys.argv[1:]], Screen.of(sys.stdout)
    return _show(
        *run_suite(suite or _DEFAULT_SUITE, request, out or _DEFAULT_FOLDER, discard, command, screen)
    )
