"""Every way to do a job. A new method is a new line here."""

from contextlib import suppress
from dataclasses import replace

from sparqsim_cli.engine import USUAL_REWRITES, GoalKind, Rewrites, UnsuitedError
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.simulate.chooser import Candidate, Choice, NoRoomError, choose, force
from sparqsim_cli.simulate.cones import LightCones
from sparqsim_cli.simulate.density import OnDensity
from sparqsim_cli.simulate.direct import Direct
from sparqsim_cli.simulate.frames import InFrame
from sparqsim_cli.simulate.job import EXACT_SHOTS, TAKE_NOISE_WHOLE, Goal, Job
from sparqsim_cli.simulate.probabilities import MOST_PATHS, probability_goal, with_probabilities

_EARLY = Rewrites.POSTPONE | Rewrites.FUSE | Rewrites.MEASURE_EARLY | Rewrites.ORDER_BY_WIDTH

_FACTORS = USUAL_REWRITES | Rewrites.FINAL_FLIPS

_LIFTED_CHAINS = Direct("lifted chains", "chains", Rewrites.LIFT | Rewrites.LINE_UP)
_CHAINS = Direct("chains", "chains", Rewrites.LINE_UP)
_FRAME = InFrame("frame")
_LIFTED_FRAME = InFrame("lifted frame", rewrites=Rewrites.LIFT | Rewrites.SPELL_FOR_FRAME)

_DENSITY = OnDensity("density matrix")

_LEADER = Direct("factors", "factors", _FACTORS)

_DIRECT_RIVALS = (
    replace(_DENSITY, needs_reason=True),
    replace(_FRAME, other_share=0.25),
    _LIFTED_CHAINS,
    replace(_LIFTED_FRAME, other_share=0.4),
    _CHAINS,
    Direct("early measurement", "factors", _EARLY, GoalKind.COUNTS),
    Direct("lifted factors", "factors", Rewrites.LIFT | _FACTORS),
    Direct("lifted early measurement", "factors", Rewrites.LIFT | _EARLY, GoalKind.COUNTS),
)

AUTOMATIC: tuple[Candidate, ...] = (_LEADER, LightCones((_LEADER, *_DIRECT_RIVALS)), *_DIRECT_RIVALS)

FORCED = {
    "sparse": Direct("branches", "branches", USUAL_REWRITES),
    "dense": Direct("vector", "vector", USUAL_REWRITES),
    "density": _DENSITY,
}

CHOICES = {"auto": AUTOMATIC, "chain": (_LIFTED_CHAINS, _CHAINS), "clifford": (_FRAME, _LIFTED_FRAME)}


def method_for(goal: Goal, asked: str) -> str:
    """A frame keeps no global phase, and lists no branches."""
    return "auto" if asked == "clifford" and goal.kind < GoalKind.PRODUCTS else asked


def _exact_candidates(job: Job, method: str) -> list[Candidate]:
    """Of those that the method allows. Under `auto` they must also look affordable."""
    allowed = [FORCED[method]] if method in FORCED else CHOICES[method]
    return [
        candidate
        for candidate in allowed
        if isinstance(candidate, Direct)
        and candidate.holding in TAKE_NOISE_WHOLE
        and (method != "auto" or candidate.leads(job))
    ]


def _has_trajectories(job: Job) -> bool:
    """Any candidate takes the final readout errors into its probabilities exactly."""
    start = job.program.start
    only_misreads = start.resume is None and not start.block.tables.channels
    return job.program.noisy and not (job.goal.probabilities and only_misreads)


def _choose(job: Job, method: str) -> Choice:
    if job.goal.average and job.goal.average.is_exact and _has_trajectories(job):
        return choose(job, _exact_candidates(job, method))
    if job.goal.saves is not None and job.program.noisy and method == "auto":
        with suppress(UnsuitedError, NoRoomError):
            return choose(job, _exact_candidates(job, method))
    try:
        return force(job, FORCED[method]) if method in FORCED else choose(job, CHOICES[method])
    except UnsuitedError:
        raise OptionError(
            "--method clifford takes only noise that is a mixture of Pauli gates, and readout errors",
            remedy="use --method auto",
        ) from None


def do_job(job: Job, method: str) -> Choice:
    """Raises UnsuitedError if an exact average over noise is asked for, and cannot be had."""
    if job.goal.probabilities and not job.goal.average:
        summed = job._replace(goal=probability_goal(job, EXACT_SHOTS, MOST_PATHS))
        return with_probabilities(job, lambda: do_job(summed, method), lambda rest: do_job(rest, method))
    if job.program.saves and job.goal.saves is None:
        from sparqsim_cli.simulate.saving import with_saves  # which loads NumPy

        return with_saves(job, method, lambda part: do_job(part, method))
    method = method_for(job.goal, method)
    try:
        return _choose(job._replace(is_automatic=method == "auto"), method)
    except NoRoomError as error:  # callers get the public class
        raise LimitError(error.message, error.place, error.remedy) from None
