"""The candidates with a Clifford frame. A look at the gates tells whether one has a chance."""

from dataclasses import dataclass

from sparqsim_cli.engine import GoalKind, Rewrites, count_non_cliffords, count_records
from sparqsim_cli.program import Block
from sparqsim_cli.simulate.direct import Direct
from sparqsim_cli.simulate.job import Job

_FEW_NON_CLIFFORDS = 32  # which cannot make the core much larger than fits
_LEAST_QUBITS = 16
_LEAST_DEPTH = 8  # records for each qubit
_TABLEAU_AREA = 1024  # pairs of qubits for each record, up to which a tableau costs less than a plan


@dataclass(frozen=True)
class InFrame(Direct):
    holding: str = "frame"
    rewrites: Rewrites = Rewrites.SPELL_FOR_FRAME
    least_goal: GoalKind = GoalKind.PRODUCTS
    other_share: float = 1
    """The most of the gates that may look other than Clifford gates."""

    def suits(self, job: Job) -> bool:
        block = _foreseen(job)
        gates = count_records(block).gates if job.program.noisy else len(block)
        return super().suits(job) and (
            self.other_share == 1 or _has_at_most(job, int(self.other_share * gates))
        )

    def may_rival(self, job: Job) -> bool:
        """Each qubit can take one other gate for nothing. Lifting may turn many into Clifford gates."""
        most = 2 * _FEW_NON_CLIFFORDS + job.program.qubits
        return super().may_rival(job) and (Rewrites.LIFT in self.rewrites or _has_at_most(job, most))

    def leads(self, job: Job) -> bool:
        """On a wide and deep circuit it can be done before the others have made their plans. Under noise it
        makes one run where they make many."""
        qubits, records = job.program.qubits, len(_foreseen(job))
        return (
            Rewrites.LIFT not in self.rewrites
            and (job.program.noisy or _LEAST_QUBITS <= qubits <= records / _LEAST_DEPTH)
            and qubits**2 <= _TABLEAU_AREA * records
            and super().may_rival(job)
            and _has_at_most(job, _FEW_NON_CLIFFORDS)
        )


def _foreseen(job: Job) -> Block:
    """A save may cut the first block short anywhere."""
    return job.program.outline if job.program.saves else job.program.start.block


def _has_at_most(job: Job, non_cliffords: int) -> bool:
    return count_non_cliffords(_foreseen(job), non_cliffords + 1) <= non_cliffords
