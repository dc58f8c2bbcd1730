"""Adds up the answers of a noisy run's parts, so that every rank has them all."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from sparqsim_cli.cluster.lockstep import Lockstep
from sparqsim_cli.simulate.chooser import Choice, Trial
from sparqsim_cli.simulate.job import Answers, Job


class _Summary(NamedTuple):
    """What the other ranks learn of a part, besides its tally."""

    number: int
    outputs: dict[str, dict[str, int]]
    peak_branches: int
    discarded_weight: float | None
    candidate: str
    trials: list[Trial]


def outcome_bits(job: Job) -> int:
    return job.program.qubits if job.goal.shown is None else len(job.goal.shown)


def _pooled_tally(ranks: Lockstep, job: Job, done: Mapping[int, Choice]) -> dict[int, int]:
    own: Counter[int] = Counter()
    for choice in done.values():
        own.update(choice.answers.tally)
    job.budget.check_rows(sum(ranks.pool(len(own))), outcome_bits(job), "outcomes of the ranks", "--shots")
    tally: Counter[int] = Counter()
    # In hexadecimal, since Python refuses to read very long decimal numbers.
    for theirs in ranks.pool({f"{outcome:x}": shots for outcome, shots in own.items()}):
        tally.update({int(outcome, 16): shots for outcome, shots in theirs.items()})
    return tally


def _summaries(ranks: Lockstep, done: Mapping[int, Choice]) -> list[_Summary]:
    own = [
        _Summary(number, answers.outputs, answers.peak_branches, answers.discarded_weight, candidate, trials)
        for number, (answers, candidate, trials) in done.items()
    ]
    pooled = (_Summary(*fields) for theirs in ranks.pool(own) for fields in theirs)
    return sorted(pooled, key=lambda summary: summary.number)


def pool_choices(ranks: Lockstep, job: Job, done: Mapping[int, Choice]) -> Choice:
    """`done` has this rank's parts, by number. The passes stay this rank's own, and the first part speaks for
    all on how its method was chosen."""
    answers = Answers(tally=_pooled_tally(ranks, job, done), trace=done[0].answers.trace if 0 in done else [])
    for choice in done.values():
        answers.add_work(choice.answers)
    summaries = _summaries(ranks, done)
    outputs: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for summary in summaries:
        answers.add_work(
            Answers(peak_branches=summary.peak_branches, discarded_weight=summary.discarded_weight)
        )
        for name, values in summary.outputs.items():
            outputs[name].update(values)
    answers.outputs = {name: dict(values) for name, values in outputs.items()}
    return Choice(answers, summaries[0].candidate, [Trial(*fields) for fields in summaries[0].trials])
