"""What to say when a candidate runs out of memory."""

from sparqsim_cli.engine import GoalKind, Report
from sparqsim_cli.errors import Place
from sparqsim_cli.simulate.chooser import NoRoomError
from sparqsim_cli.simulate.job import Job
from sparqsim_cli.units import counted, format_size


def _vector_size(job: Job) -> str:
    exponent = job.program.qubits + (3 if job.settings.precision == "single" else 4)
    return format_size(2**exponent) if exponent < 70 else f"2^{exponent} bytes"


def _where(job: Job, report: Report | None) -> str:
    """Where memory ran out, and what the state would need as far as that is known."""
    qubits = job.program.qubits
    whole = f"a vector of all {qubits:,} qubits takes {_vector_size(job)}"
    if report and job.settings.holding == "vector" and report.refused_qubits == qubits:
        return f"for --method dense, since {whole}"
    if not report or not report.branches:
        return "before the first gate"
    reached = f"at {counted(report.branches, 'branch' if job.settings.holding == 'branches' else 'stored amplitude')}"
    if not report.refused_bytes:
        return reached
    needed = f"{report.refused_qubits:,} entangled qubits need {format_size(report.refused_bytes)}"
    return f"{reached}, where {needed}" + (f", and {whole}" if report.refused_qubits < qubits < 60 else "")


def _other_remedies(job: Job, report: Report | None) -> list[str]:
    remedies = []
    settings, goal = job.settings, job.goal
    if settings.holding != "factors" and not settings.ranks:
        remedies.append("--method auto")
    elif goal.kind < GoalKind.PRODUCTS and (goal.top or goal.keys) and not settings.ranks:
        remedies.append("leaving out --top and --amplitude, which need the whole state")
    elif goal.kind == GoalKind.PRODUCTS and goal.shots and not settings.ranks:
        remedies.append("--shots 0, if the counts are not needed")
    if report and settings.precision == "double" and 0 < report.refused_bytes / 2 <= settings.memory_budget:
        remedies.append("--precision single")
    return remedies


def out_of_memory(job: Job, report: Report | None = None, place: Place | None = None) -> NoRoomError:
    error = job.budget.exceeded(_where(job, report), place if report and report.branches else None)
    others = _other_remedies(job, report)
    return NoRoomError(
        error.message, error.place, f"{error.remedy}. Try {', or '.join(others)}" if others else error.remedy
    )
