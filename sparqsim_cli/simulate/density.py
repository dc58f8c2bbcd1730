"""The candidate that holds a density matrix."""

from dataclasses import dataclass

from sparqsim_cli.engine import GoalKind, Rewrites
from sparqsim_cli.simulate.direct import AMPLITUDE_BYTES, Direct
from sparqsim_cli.simulate.job import Job

_FEW_QUBITS = 7
_SHOTS_FOR_A_ROW = 8  # from which trajectories, each on a vector of one row's length, cost more
_WORTH_EXACTNESS = 2e10  # entries times records, which take some seconds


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
        fits = AMPLITUDE_BYTES << 2 * job.program.qubits <= job.settings.memory_budget
        return not self.needs_reason or (job.program.noisy and fits)

    def leads(self, job: Job) -> bool:
        qubits = job.program.qubits
        if job.goal.average:
            return len(job.program.outline) << 2 * qubits <= _WORTH_EXACTNESS
        return qubits <= _FEW_QUBITS and _SHOTS_FOR_A_ROW << qubits <= job.goal.shots
