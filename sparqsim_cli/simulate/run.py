"""Program and options in, result out."""

import itertools
import time
from collections.abc import Callable, Sequence

from sparqsim_cli.engine import (
    BudgetError,
    Report,
    Settings,
    Simulation,
    chosen_level,
    count_records,
    has_openmp,
)
from sparqsim_cli.errors import LimitError, Notice
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.machine import default_threads, usable_cores
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.simulate.paths import Paths
from sparqsim_cli.simulate.queries import Queries, bit_string
from sparqsim_cli.simulate.result import Result
from sparqsim_cli.units import counted, format_size

_FIRST_SHOT_ONLY = Notice(
    "a measurement or reset before the end is random, so amplitudes, marginals and expectations"
    " describe the first shot only"
)


def _counts(tally: dict[int, int], widths: Sequence[int]) -> dict[str, int]:
    """Keys with a space between the registers, the last one leftmost."""
    ends = list(itertools.accumulate(reversed(widths), initial=0))
    cuts = [slice(start, end) for start, end in itertools.pairwise(ends)]
    counts = {}
    for outcome in sorted(tally):
        bits = bit_string(outcome, ends[-1])
        counts[" ".join(bits[cut] for cut in cuts) if len(cuts) > 1 else bits] = tally[outcome]
    return counts


def _vector_size(qubits: int, options: Options) -> str:
    exponent = qubits + (3 if options.precision == "single" else 4)
    return format_size(2**exponent) if exponent < 70 else f"2^{exponent} bytes"


def _shortage(report: Report, qubits: int, options: Options) -> str:
    """Where memory ran out, and what the state would need as far as that is known."""
    whole = f"a vector of all {qubits:,} qubits takes {_vector_size(qubits, options)}"
    if options.method == "dense" and report.refused_qubits == qubits:
        return f"for --method dense, since {whole}"
    if not report.branches:
        return "before the first gate"
    reached = f"at {counted(report.branches, 'branch')}"
    if not report.refused_bytes:
        return reached
    needed = f"{report.refused_qubits:,} entangled qubits need {format_size(report.refused_bytes)}"
    return f"{reached}, where {needed}" + (f", and {whole}" if report.refused_qubits < qubits < 60 else "")


def out_of_memory(
    simulation: Simulation, paths: Paths, program: Program, options: Options, budget: Budget
) -> LimitError:
    report = simulation.report()
    place = paths.locate(report.tag, report.record) if report.branches else None
    return budget.exceeded(_shortage(report, program.qubits, options), place)


def choose_settings(options: Options, budget: Budget) -> Settings:
    # More threads than cores could only take turns, and the result does not depend on their number.
    threads = min(options.threads or default_threads(), usable_cores())
    return Settings(threads, budget.size, chosen_level(), method=options.method, precision=options.precision)


def simulate(
    program: Program,
    options: Options,
    on_progress: Callable[[Report], None] | None = None,
    settings: Settings | None = None,
    budget: Budget | None = None,
) -> Result:
    """`settings` and `budget` otherwise follow from the options and the machine."""
    started = time.perf_counter()
    queries = Queries(options, program.qubits)
    seed = options.seed_or_drawn()
    threads = (options.threads or default_threads()) if has_openmp() else 1
    budget = budget or Budget.choose(options.max_memory)
    settings = settings or choose_settings(options, budget)
    settings = settings._replace(method=options.method, precision=options.precision)
    totals = count_records(program.outline)
    shows_bits = totals.measurements if program.shows_bits is None else program.shows_bits
    shown = [bit for register in program.registers for bit in register.bits] if shows_bits else None
    widths = [program.qubits] if shown is None else [len(register.bits) for register in program.registers]

    try:
        simulation = Simulation(
            settings, program.qubits, options.shots, seed, shown, options.queries_state, on_progress
        )
    except BudgetError:
        raise budget.exceeded("before the first gate") from None
    with simulation:
        paths = Paths(simulation, program.start)
        try:
            first = paths.run_first(counts_only=not options.queries_state)
            branches = None if first.early else simulation.branch_count()
            answers = queries.answer(simulation, branches or 0, budget)
            paths.run_rest(options.shots)
        except BudgetError:
            raise out_of_memory(simulation, paths, program, options, budget) from None
        budget.check_rows(simulation.outcome_count(), sum(widths), "different outcomes", "--shots")
        counts = _counts(simulation.tally(), widths)
        report = simulation.report()

    return Result(
        qubits=program.qubits,
        clbits=program.clbits,
        gates=totals.gates,
        shots=options.shots,
        seed=seed,
        threads=threads,
        method=options.method,
        counts=counts,
        outputs={name: dict(values) for name, values in paths.outputs.items()},
        **answers._asdict(),
        branches=branches,
        peak_branches=report.peak_branches,
        seconds=time.perf_counter() - started,
        passes=report.passes,
        trace=report.trace,
        notices=[_FIRST_SHOT_ONLY] if options.queries_state and first.random else [],
        ranks=(),
        rank=0,
    )
