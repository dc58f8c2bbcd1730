"""Every way to do a job. A new method is a new line here."""

from sparqsim_cli.engine import USUAL_REWRITES, GoalKind, Rewrites
from sparqsim_cli.errors import LimitError
from sparqsim_cli.simulate.chooser import Candidate, Choice, NoRoomError, choose, force
from sparqsim_cli.simulate.cones import LightCones
from sparqsim_cli.simulate.direct import Direct
from sparqsim_cli.simulate.job import Job

_EARLY = Rewrites.POSTPONE | Rewrites.FUSE | Rewrites.MEASURE_EARLY | Rewrites.ORDER_BY_WIDTH

_DIRECT = (
    Direct("factors", "factors", USUAL_REWRITES | Rewrites.FINAL_FLIPS),
    Direct("early measurement", "factors", _EARLY, GoalKind.COUNTS),
)

AUTOMATIC: tuple[Candidate, ...] = (*_DIRECT, LightCones(_DIRECT))

FORCED = {
    "sparse": Direct("branches", "branches", USUAL_REWRITES),
    "dense": Direct("vector", "vector", USUAL_REWRITES),
}


def do_job(job: Job, method: str) -> Choice:
    try:
        return choose(job, AUTOMATIC) if method == "auto" else force(job, FORCED[method])
    except NoRoomError as error:  # callers get the public class
        raise LimitError(error.message, error.place, error.remedy) from None
