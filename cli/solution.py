"""The solver's result, for a person and as the object that `--json` prints."""

from pathlib import Path
from typing import TYPE_CHECKING

from sparqsim_cli.display.document import FORMAT, complex_pair
from sparqsim_cli.display.terminal import table
from sparqsim_cli.text import printable
from sparqsim_cli.units import counted, format_seconds

if TYPE_CHECKING:
    from sparqsim_cli.algorithms import Solution

_ENTRIES_SHOWN = 16


def solution_document(solution: "Solution", total_seconds: float) -> dict[str, object]:
    return {
        "format": FORMAT,
        **vars(solution),
        "solution": [complex_pair(entry) for entry in solution.solution.tolist()],
        "x": None if solution.x is None else [complex_pair(entry) for entry in solution.x.tolist()],
        "seconds": {"simulate": solution.seconds, "total": total_seconds},
    }


def solution_summary(solution: "Solution", saved_in: Path | None) -> str:
    size, shown = len(solution.solution), solution.solution[:_ENTRIES_SHOWN].round(8) + 0
    entries = [f"{x.real:+.8f} {x.imag:+.8f}i" if shown.imag.any() else f"{x.real:+.8f}" for x in shown]
    listing = table([("index", "x, normalised"), *((str(i), entry) for i, entry in enumerate(entries))], "><")
    if size > len(shown):
        listing.append(f"and {size - len(shown):,} more; --json lists them all")
    if saved_in:
        listing.append(f"x is in {printable(str(saved_in))}")
    figures = [
        ("norm of x", "beyond double precision" if solution.norm is None else f"{solution.norm:.8g}"),
        ("residual, |Ax - b| / |b|", f"{solution.residual:.3g}"),
        ("error", f"{solution.error:.3g}"),
        ("walk error, before any filter", f"{solution.walk_error:.3g}"),
        ("success probability", f"{solution.success_probability:.4g}"),
        ("QRAM queries", f"{solution.qram_queries:,}"),
        (
            "peak size",
            f"{counted(solution.peak_qubits, 'qubit')}, {counted(solution.peak_branches, 'branch')}",
        ),
    ]
    headline = (
        f"{size} x {size}, {solution.form} form, Frobenius condition number {solution.kappa_frobenius:,.2f}: "
        f"{counted(solution.steps, 'step')} in {format_seconds(solution.seconds)}"
    )
    return "\n".join([headline, "", *listing, "", *table(figures, "<<")])
