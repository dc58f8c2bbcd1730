"""The candidate that holds a density matrix."""

from dataclasses import dataclass

from sparqsim_cli.engine import GoalKind, Meter, Rewrites, count_active_qubits, count_records, survey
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
    """Whether it is only for a state that is mixed, and whose matrix fits."""

    def suits(self, job: Job) -> bool:
        """Its queries are of the mixed state, and never of one shot."""
        if job.goal.saves is not None:
            if not all(save.is_averaged for save in job.program.saves.values()):
                return False
        elif job.goal.kind != GoalKind.COUNTS and not job.goal.average:
            return False
        return not self.needs_reason or (_is_mixed(job) and _fits(job))

    def leads(self, job: Job) -> bool:
        if job.goal.average:
            return affordable_paths(job) > 0 and (job.program.noisy or _active_qubits(job) <= _FEW_QUBITS)
        if job.goal.saves is not None:
            return affordable_paths(job) >= _most_paths(job)
        qubits = _active_qubits(job)
        return qubits <= _FEW_QUBITS and _SHOTS_FOR_A_ROW << qubits <= job.goal.shots

    def run(self, job: Job, meter: Meter | None) -> Answers:
        if not _fits(job):
            raise no_room_for_density(job, _active_qubits(job))
        return super().run(job, meter)


def affordable_paths(job: Job) -> int:
    """How many a density matrix may follow for the sake of an exact average."""
    return _WORTH_EXACTNESS // (1 + len(job.program.outline) << 2 * _active_qubits(job))


def _is_mixed(job: Job) -> bool:
    """Exact probabilities would otherwise follow both outcomes of every reset."""
    return job.program.noisy or (job.goal.probabilities and count_records(job.program.outline).resets > 0)


def _most_paths(job: Job) -> int:
    """That the measurements of a program with saves can make."""
    program = job.program
    is_midway = any(save.follows_measurement for save in program.saves.values())
    if not is_midway and not survey(program.outline, program.qubits).measures_midway:
        return 1
    return min(job.goal.shots, 1 << count_records(program.outline).measurements)


def _active_qubits(job: Job) -> int:
    return count_active_qubits(job.program.outline, job.program.qubits)


def _fits(job: Job) -> bool:
    return vector_bytes(job, 2 * _active_qubits(job)) <= job.settings.memory_budget
