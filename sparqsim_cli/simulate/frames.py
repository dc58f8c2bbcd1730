"""The candidates with a Clifford frame. A look at the gates tells whether one has a chance."""

from dataclasses import dataclass

from sparqsim_cli.engine import GoalKind, Rewrites, count_non_cliffords
from sparqsim_cli.simulate.direct import Direct
from sparqsim_cli.simulate.job import Job

_FEW_NON_CLIFFORDS = 32  # which cannot make the core much larger than fits
_PLAIN_SHARE = 0.25
_DISGUISED_SHARE = 0.4  # of a transpiled Clifford circuit's gates, which may look like any others
# For the frame to lead:
_LEAST_QUBITS = 16
_LEAST_DEPTH = 8  # records for each qubit
_TABLEAU_AREA = 1024  # pairs of qubits for each record, up to which a tableau costs less than a plan


@dataclass(frozen=True)
class InFrame(Direct):
    holding: str = "frame"
    rewrites: Rewrites = Rewrites.SPELL_FOR_FRAME
    least_goal: GoalKind = GoalKind.PRODUCTS

    def may_rival(self, job: Job) -> bool:
        """Only where most gates are Clifford gates. Each qubit can take one of the others for nothing."""
        records = len(job.program.start.block)
        if Rewrites.LIFT in self.rewrites:
            most = int(_DISGUISED_SHARE * records)
        else:
            most = min(2 * _FEW_NON_CLIFFORDS + job.program.qubits, int(_PLAIN_SHARE * records))
        return super().may_rival(job) and _has_fewer_non_cliffords(job, most + 1)

    def leads(self, job: Job) -> bool:
        """On a wide and deep circuit it can be done before the others have made their plans."""
        qubits, records = job.program.qubits, len(job.program.start.block)
        return (
            Rewrites.LIFT not in self.rewrites
            and _LEAST_QUBITS <= qubits <= records / _LEAST_DEPTH
            and qubits**2 <= _TABLEAU_AREA * records
            and super().may_rival(job)
            and _has_fewer_non_cliffords(job, _FEW_NON_CLIFFORDS)
        )


def _has_fewer_non_cliffords(job: Job, limit: int) -> bool:
    return count_non_cliffords(job.program.start.block, limit) < limit
