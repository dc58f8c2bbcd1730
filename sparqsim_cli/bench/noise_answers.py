"""Compares the shots of a noisy trial with those of one more run of ours."""

from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Literal

from pydantic import Field

from sparqsim_cli.bench.measure.trial import Columns
from sparqsim_cli.bench.results.line import Line, Name, Positive

_FALSE_ALARM = 1e-6  # the most often that a right trial is called wrong


class NoiseLine(Line):
    LEADING = ("circuit", "shots")
    KEY = (*LEADING, *Line.KEY)

    circuit: Name
    shots: Positive
    checked: Literal["", "parities", "no"] = ""
    """Empty until its row is verified."""
    odd_shots: Annotated[str, Field(pattern=r"^(\d+( \d+)*)?$")] = ""

    def ends_blank(self) -> bool:
        return self.status not in ("ok", "wrong")


def disagreement(line: NoiseLine, reference: str, reference_shots: int) -> str | None:
    """Fisher's exact test of each parity, which holds for rare events and few shots too."""
    from scipy.stats import hypergeom

    theirs, ours = ([*map(int, counts.split())] for counts in (line.odd_shots, reference))
    if len(theirs) != len(ours):
        return f"it gave {len(theirs)} parities, not {len(ours)}"
    for number, (odd, expected) in enumerate(zip(theirs, ours, strict=True)):
        urn = (line.shots + reference_shots, odd + expected, line.shots)
        # Both tails as upper ones, which SciPy sums from the near end.
        even_urn = (urn[0], urn[0] - urn[1], line.shots)
        tail = min(hypergeom.sf(odd - 1, *urn), hypergeom.sf(line.shots - odd - 1, *even_urn))
        if not 2 * tail * len(ours) >= _FALSE_ALARM:
            shares = f"{odd / line.shots:.3g} of its shots, and in {expected / reference_shots:.3g} of ours"
            return f"parity {number} is odd in {shares}"
    return None


def verified(lines: Sequence[NoiseLine], shots: int, run_ours: Callable[[], Columns]) -> Iterator[Line]:
    """The lines that were waiting for a verdict, with it. `run_ours` draws that many shots."""
    waiting = [line for line in lines if line.status == "ok" and not line.checked]
    ours = run_ours() if waiting else {}
    for line in waiting:
        verdict: Columns = {"checked": "parities"}
        if ours["status"] != "ok":
            verdict = {"checked": "no", "detail": f"not checked: {ours.get('detail') or ours['status']}"}
        elif problem := disagreement(line, ours["odd_shots"], shots):
            verdict |= {"status": "wrong", "detail": problem}
        yield line.model_copy(update=verdict)
