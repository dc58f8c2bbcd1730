"""The candidate that holds a density matrix."""

from dataclasses import dataclass

from sparqsim_cli.engine import GoalKind, Meter, Rewrites, count_active_qubits
from sparqsim_cli.simulate.direct import Direct
from sparqsim_cli.simulate.job import Answers, Job
from sparqsim_cli.simulate.shortage import no_room_for_density, vector_bytes

_FEW_QUBITS = 7
_SHOTS_FOR_A_ROW = 8  # from which trajectories, each on a vector of one row's length, cost more
_WORTH_EXACTNESS = 2 * 10**10  # entries times records, which take some seconds


@dataclass(frozen=True)
class OnDensity(Direct):
    holding: str = "density"
    rewrites: Rewrites = Rewrites.FUSE
    needs_reason: bool = False
    """Whether it is only for a noisy program whose matrix fits."""

    def suits(self, job: Job) -> bool:
        """Its queries are of the mixed state, and never of one shot."""
        if job.goal.kind != GoalKind.COUNTS and not job.goal.average:
            return False
        return not self.needs_reason or (job.program.noisy and _fits(job))

    def leads(self, job: Job) -> bool:
        if job.goal.average:
            return affordable_paths(job) > 0
        qubits = _active_qubits(job)
        return qubits <= _FEW_QUBITS and _SHOTS_FOR_A_ROW << qubits <= job.goal.shots

    def run(self, job: Job, meter: Meter | None) -> Answers:
        if not _fits(job):
            raise no_room_for_density(job, _active_qubits(job))
        return super().run(job, meter)


def affordable_paths(job: Job) -> int:
    """How many a density matrix may follow for the sake of an exact average."""
    return _WORTH_EXACTNESS // (1 + len(job.program.outline) << 2 * _active_qubits(job))


def _active_qubits(job: Job) -> int:
    return count_active_qubits(job.program.outline, job.program.qubits)


def _fits(job: Job) -> bool:
    return vector_bytes(job, 2 * _active_qubits(job)) <= job.settings.memory_budget
