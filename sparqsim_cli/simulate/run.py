"""Program and options in, result out."""

import itertools
import operator
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from sparqsim_cli.engine import Report, Settings, chosen_level, count_records, has_openmp
from sparqsim_cli.errors import Notice
from sparqsim_cli.program import Program
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.candidates import do_job, method_for
from sparqsim_cli.simulate.chooser import Choice
from sparqsim_cli.simulate.job import Answers, Goal, Job, ShotSink
from sparqsim_cli.simulate.machine import default_threads, working_threads
from sparqsim_cli.simulate.mixed import answer_mixed, trajectories_for
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.simulate.queries import bit_string, read_goal
from sparqsim_cli.simulate.result import Result
from sparqsim_cli.simulate.samples import SampleFile
from sparqsim_cli.simulate.state_file import check_saving, save_state

Value = TypeVar("Value")

_FIRST_SHOT_ONLY = Notice(
    "a measurement or reset before the end is random, so amplitudes, marginals and expectations"
    " describe the first shot only"
)
_NO_FRAME = Notice(
    "a Clifford frame gives only shots, marginals and expectations, "
    "so --method auto ran in place of --method clifford"
)


def thread_notices(asked: int | None) -> list[Notice]:
    if has_openmp() or not asked or asked == 1:
        return []
    return [
        Notice(
            f"this build has no OpenMP, so it runs on one thread, not {asked:,}; install it again"
            " with a compiler that has OpenMP (on macOS, after `brew install libomp`)"
        )
    ]


def notices_about(options: Options, goal: Goal, answers: Answers) -> list[Notice]:
    notices = [_FIRST_SHOT_ONLY] if options.queries_state and answers.random else []
    notices += thread_notices(options.threads)
    if method_for(goal, options.method) != options.method:
        notices.append(_NO_FRAME)
    if answers.standard_errors or answers.probability_errors:
        followed = f"{trajectories_for(options.shots):,} trajectories"
        notices.append(
            Notice(
                f"the queries are estimates from {followed}, with standard errors; more --shots lower those"
            )
        )
    if options.tolerance and (answers.discarded_weight or 0) > goal.unnoticeable_weight:
        dropped = f"{answers.discarded_weight:.2g}"
        notices.append(
            Notice(f"the result is approximate: --tolerance let chains drop a weight of {dropped}")
        )
    return notices


def _by_key(tally: dict[int, Value], widths: Sequence[int]) -> dict[str, Value]:
    """Keys with a space between the registers, the last one leftmost."""
    ends = list(itertools.accumulate(reversed(widths), initial=0))
    cuts = [slice(start, end) for start, end in itertools.pairwise(ends)]
    above = 1 << ends[-1]  # which keeps the leading zeros
    counts = {bin(outcome | above)[3:]: tally[outcome] for outcome in sorted(tally)}
    if len(cuts) < 2:
        return counts
    registers = operator.itemgetter(*cuts)
    return {" ".join(registers(bits)): value for bits, value in counts.items()}


def _standard_errors(options: Options, answers: Answers, widths: Sequence[int]) -> dict[str, Any] | None:
    """Under the keys that the queries have."""
    errors = answers.standard_errors or []
    mirrored = {
        "marginals": errors[len(answers.values) :],
        "expectations": dict(zip(options.expectations, errors, strict=False)),
        "observables": dict(zip(options.observables, answers.sum_errors or (), strict=False)),
        "probabilities": _by_key(answers.probability_errors or {}, widths),
    }
    return {name: values for name, values in mirrored.items() if values} or None


def _sink(options: Options, widths: Sequence[int], settings: Settings | None) -> ShotSink | None:
    if not options.samples:
        return None
    if settings and settings.ranks and settings.ranks.own:  # the first rank alone writes
        return lambda _list_shots: None
    return SampleFile(options.samples, options.shots, widths)


def _as_asked(settings: Settings, options: Options) -> Settings:
    return settings._replace(precision=options.precision, tolerance=options.tolerance or 0)


def choose_settings(options: Options, budget: Budget) -> Settings:
    return _as_asked(Settings(working_threads(options.threads), budget.size, chosen_level()), options)


def simulate(
    program: Program,
    options: Options,
    on_progress: Callable[[Report], None] | None = None,
    settings: Settings | None = None,
    budget: Budget | None = None,
    do: Callable[[Job, str], Choice] = do_job,
) -> Result:
    """`settings` and `budget` otherwise follow from the options and the machine."""
    started = time.perf_counter()
    totals = count_records(program.outline)
    shows_bits = totals.measurements if program.shows_bits is None else program.shows_bits
    shown = [bit for register in program.registers for bit in register.bits] if shows_bits else None
    widths = [program.qubits] if shown is None else [len(register.bits) for register in program.registers]
    goal = read_goal(options, program.qubits, shown)
    goal = goal._replace(sink=_sink(options, widths, settings))
    is_mixed = program.noisy or options.method == "density"
    if options.save_state and goal.keep:
        check_saving(options.save_state, goal.keep, program.qubits, is_mixed)
    seed = options.seed_or_drawn()
    budget = budget or Budget.choose_quickly(options.max_memory)
    settings = _as_asked(settings, options) if settings else choose_settings(options, budget)
    job = Job(program, goal, seed, settings, budget, on_progress)
    answers, candidate, trials = (
        answer_mixed(job, options.method, do) if is_mixed else do(job, options.method)
    )
    if options.save_state and goal.keep:
        save_state(options.save_state, goal.keep, answers.kept[goal.keep])

    return Result(
        qubits=program.qubits,
        clbits=program.clbits,
        gates=totals.gates,
        shots=options.shots,
        seed=seed,
        threads=(options.threads or default_threads(cores=settings.threads)) if has_openmp() else 1,
        method=options.method,
        counts=_by_key(answers.tally, widths),
        outputs=answers.outputs,
        marginals=answers.marginals,
        amplitudes=dict(zip(options.amplitudes, answers.amplitudes, strict=True)) or None,
        expectations=dict(zip(options.expectations, answers.values, strict=False)) or None,
        observables=dict(zip(options.observables, answers.sums, strict=True)) or None,
        probabilities=None if answers.probabilities is None else _by_key(answers.probabilities, widths),
        save_state=options.save_state,
        top=[(bit_string(key, program.qubits), value) for key, value in answers.top or ()] or None,
        kept=answers.kept,
        branches=answers.branches,
        peak_branches=answers.peak_branches,
        seconds=time.perf_counter() - started,
        passes=answers.passes,
        trace=answers.trace,
        notices=notices_about(options, goal, answers),
        ranks=(),
        rank=0,
        candidate=candidate,
        tolerance=options.tolerance,
        samples=options.samples,
        standard_errors=_standard_errors(options, answers, widths),
        discarded_weight=answers.discarded_weight,
        explanation=trials if options.explain else None,
        saved=answers.saved,
    )
