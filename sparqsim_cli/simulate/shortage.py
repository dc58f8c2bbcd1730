"""What to say when a candidate runs out of memory."""

from sparqsim_cli.engine import GoalKind, Report, words_for
from sparqsim_cli.errors import Place
from sparqsim_cli.simulate.chooser import NoRoomError
from sparqsim_cli.simulate.job import Job
from sparqsim_cli.units import counted, format_size

_PEAK_COPIES = 8  # of a tally or a state, while it grows or is sampled
_TABLEAU_COPIES = 4  # with its symbols, and while it is read out


def vector_bytes(job: Job, qubits: int) -> int:
    return (8 if job.settings.precision == "single" else 16) << qubits


def _vector_size(job: Job, qubits: int) -> str:
    size = vector_bytes(job, qubits)
    return format_size(size) if size < 1 << 70 else f"2^{size.bit_length() - 1} bytes"


def _large_tableau(job: Job) -> int:
    """Its least size, if the job has one that can account for the shortage; otherwise 0."""
    size = job.program.qubits**2 // 2 if job.settings.holding == "frame" else 0
    return size if _TABLEAU_COPIES * size > job.settings.memory_budget else 0


def _outcomes_fill_memory(job: Job, report: Report | None) -> bool:
    """Whether the different outcomes of the shots can account for the shortage, and the state cannot."""
    if not report or "sample" not in report.passes or report.refused_bytes or _large_tableau(job):
        return False
    goal, qubits = job.goal, job.program.qubits
    bits = qubits if goal.shown is None else len(goal.shown)
    state = report.peak_branches * 8 * (2 + words_for(qubits))
    tally = min(goal.shots, 1 << bits) * 8 * (3 + words_for(bits))
    return bool(_PEAK_COPIES * state < job.settings.memory_budget < _PEAK_COPIES * tally)


def _where(job: Job, report: Report | None) -> str:
    """Where memory ran out, and what the state would need as far as that is known."""
    qubits = job.program.qubits
    whole = f"a vector of all {qubits:,} qubits takes {_vector_size(job, qubits)}"
    if report and job.settings.holding == "vector" and report.refused_qubits == qubits:
        return f"for --method dense, since {whole}"
    if not report or not report.branches:
        return "before the first gate"
    if _outcomes_fill_memory(job, report):
        return f"while drawing {counted(job.goal.shots, 'shot')}, since each different outcome takes room"
    if not report.refused_bytes and (tableau := _large_tableau(job)):
        return f"in a Clifford frame of {qubits:,} qubits, which takes at least {format_size(tableau)}"
    unit = "branch" if job.settings.holding == "branches" else "stored amplitude"
    reached = f"at {counted(report.branches, unit)}"
    if not report.refused_bytes:
        return reached
    needed = f"{report.refused_qubits:,} entangled qubits need {format_size(report.refused_bytes)}"
    return f"{reached}, where {needed}" + (f", and {whole}" if report.refused_qubits < qubits < 60 else "")


def _smaller_request(job: Job) -> str | None:
    """What to ask for instead, so that the whole state need not be formed."""
    goal, has_cones = job.goal, job.program.start.resume is None and not job.program.noisy
    if goal.saves is not None:
        return (
            "saving only expectations or the probabilities of a few qubits"
            if goal.saves < GoalKind.PRODUCTS
            else None
        )
    if goal.top or goal.keys:
        return "leaving out --top and --amplitude, which need the whole state"
    if goal.kind == GoalKind.PRODUCTS and goal.shots:
        return "asking for the counts alone" + (", or --shots 0 for the queries alone" if has_cones else "")
    if goal.kind != GoalKind.PRODUCTS and not goal.keep and has_cones:
        return "--shots 0 with --expect or --marginals, which need only their light cones"
    return None


def _other_remedies(job: Job, report: Report | None) -> list[str]:
    settings, remedies = job.settings, []
    if _outcomes_fill_memory(job, report):
        may_list = not job.goal.sink and settings.holding in ("factors", "frame") and not settings.ranks
        may_list &= job.goal.kind >= GoalKind.PRODUCTS
        listing = ["--samples, which a Clifford frame can write without counting"] if may_list else []
        return ["fewer --shots", *listing]
    if settings.ranks:
        return ["more ranks", "one process without --distributed, which has other methods"]
    if settings.holding == "chains":
        if job.goal.kind == GoalKind.STATE:
            remedies.append(
                "asking only for shots, --amplitude, --marginals or --expect, which list no branches"
            )
        remedies.append("a larger --tolerance, if an approximate result will do; or --method auto")
    elif settings.holding != "factors" and not job.is_automatic:
        remedies.append("--method auto")
    elif report and report.branches:
        remedies += filter(None, [_smaller_request(job)])
        if job.goal.kind != GoalKind.STATE:
            remedies.append("--method chain, which is never given up as too slow and takes a --tolerance")
    can_halve = settings.precision == "double" and settings.holding != "chains"
    can_halve &= not job.goal.average  # the estimator has no such option
    if report and can_halve and 0 < report.refused_bytes / 2 <= settings.memory_budget:
        remedies.append("--precision single")
    return remedies


def out_of_memory(job: Job, report: Report | None = None, place: Place | None = None) -> NoRoomError:
    error = job.budget.exceeded(_where(job, report), place if report and report.branches else None)
    remedy = error.remedy
    has_rivals = job.is_automatic and job.goal.kind >= GoalKind.PRODUCTS
    if report and not has_rivals and report.refused_bytes > job.budget.free:
        remedy = f"no --max-memory is enough: the machine has {format_size(job.budget.free)} free"
    if others := _other_remedies(job, report):
        remedy = f"{remedy}. Try {'; or '.join(others)}"
    return NoRoomError(error.message, error.place, remedy)


def no_room_for_density(job: Job, qubits: int) -> NoRoomError:
    size = _vector_size(job, 2 * qubits)
    error = job.budget.exceeded(
        f"for --method density, since a density matrix of {qubits:,} qubits takes {size}"
    )
    return NoRoomError(error.message, None, f"{error.remedy}. Try --method auto")
