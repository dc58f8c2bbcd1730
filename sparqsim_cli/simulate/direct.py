"""The candidates that are one simulation of the whole program."""

from dataclasses import dataclass
from functools import partial

from sparqsim_cli.engine import BudgetError, GoalKind, Meter, Rewrites, Simulation, planning_cost
from sparqsim_cli.simulate.arrays import read_branches, read_vector
from sparqsim_cli.simulate.chooser import Candidate
from sparqsim_cli.simulate.job import Answers, Job, PathValues, sum_up
from sparqsim_cli.simulate.paths import Paths
from sparqsim_cli.simulate.probabilities import read_distribution
from sparqsim_cli.simulate.shortage import out_of_memory

_AMPLITUDE_BYTES = 16
_FEW_SHOTS = 4
_QUICK_VECTOR = 26  # qubits


def _asks_every_block(job: Job) -> bool:
    is_in_step = Rewrites.POSTPONE not in job.settings.rewrites
    return is_in_step and (job.goal.saves is not None or job.program.forgets)


def start_simulation(job: Job, meter: Meter | None) -> Simulation:
    goal = job.goal
    try:
        return Simulation(
            job.settings,
            job.program.qubits,
            goal.average.shots if goal.average else goal.shots or 1,
            job.seed,
            goal.shown,
            goal=max(goal.kind, GoalKind.PRODUCTS) if job.settings.holding == "density" else goal.kind,
            fair_first_path=goal.kind != GoalKind.COUNTS and not goal.average and goal.saves is None,
            lists_shots=goal.sink is not None,
            asks_every_block=_asks_every_block(job),
            meter=meter,
            on_progress=job.on_progress,
        )
    except BudgetError:
        raise out_of_memory(job) from None


def _ask(simulation: Simulation, job: Job, answers: Answers) -> None:
    goal, qubits = job.goal, job.program.qubits
    branches = simulation.branch_count()
    answers.branches = branches or None
    if count := min(goal.top or 0, branches):
        job.budget.check_rows(count, qubits, "branches", "--top")
        answers.top = simulation.top(count)
    answers.marginals = simulation.marginals() if goal.marginals else None
    answers.amplitudes = [simulation.amplitude(key) for key in goal.keys]
    answers.values = simulation.expectations(goal.products) if goal.products else ()
    answers.sums = sum_up(goal.sums, answers.values)
    if goal.keep == "statevector":
        answers.kept[goal.keep] = read_vector(simulation, qubits)
    elif goal.keep == "branches":
        answers.kept[goal.keep] = read_branches(simulation, qubits, branches)


def _path_values(simulation: Simulation, job: Job, shots: int) -> PathValues:
    if job.goal.products is not None:
        return PathValues(shots, simulation.expectations(job.goal.products))
    return PathValues(shots, [], read_distribution(simulation, job, None))


def _save(simulation: Simulation, paths: Paths, job: Job) -> Answers:
    from sparqsim_cli.simulate.ledger import Ledger  # which loads NumPy

    ledger = Ledger(job)
    for found, tally in paths.sample_each(partial(ledger.ask, simulation)):
        ledger.end_path(found, tally)
        job.budget.check_rows(len(ledger.tally), job.outcome_width, "different outcomes", "--shots")
    return Answers(dict(ledger.tally), saved=ledger.saved())


@dataclass(frozen=True)
class Direct(Candidate):
    """A plan, and a way to hold the state."""

    name: str
    holding: str
    rewrites: Rewrites
    least_goal: GoalKind = GoalKind.STATE

    def suits(self, job: Job) -> bool:
        return job.goal.kind >= self.least_goal

    def may_rival(self, job: Job) -> bool:
        """A run with shots and queries also gives its state's `branches`, which chains and frames cannot
        count. So they wait for the others to run out of memory, unless a vector of all the qubits would."""
        if (
            self.holding == "chains"
            and job.goal.kind == GoalKind.STATE
            and job.program.qubits <= _QUICK_VECTOR
        ):
            return False  # listing a chain's branches may take far longer, and cannot be foreseen
        counts_branches = job.goal.shots and GoalKind.STATE < job.goal.kind < GoalKind.COUNTS
        counts_branches = counts_branches and job.goal.saves is None
        vector_fits = _AMPLITUDE_BYTES << job.program.qubits <= job.settings.memory_budget
        return not (self.holding in ("chains", "frame") and counts_branches and vector_fits)

    def is_favourite(self, job: Job) -> bool:
        """Early measurement pays for each shot that takes a path of its own."""
        measures_early = self.rewrites & (Rewrites.MEASURE_EARLY | Rewrites.LIFT) == Rewrites.MEASURE_EARLY
        return measures_early and job.goal.shots <= _FEW_SHOTS

    def setup_cost(self, job: Job) -> float:
        return planning_cost(self.rewrites, len(job.program.start.block))

    def run(self, job: Job, meter: Meter | None) -> Answers:
        tolerance = max(job.settings.tolerance, job.goal.unnoticeable_weight)
        settings = job.settings._replace(holding=self.holding, rewrites=self.rewrites, tolerance=tolerance)
        job = job._replace(settings=settings)
        with start_simulation(job, meter) as simulation:
            settled = range(job.program.clbits) if _asks_every_block(job) else None
            paths = Paths(simulation, job.program.start, settled)
            try:
                answers = self._answer(simulation, paths, job)
            except BudgetError:
                report = simulation.report()
                raise out_of_memory(job, report, paths.locate(report.tag, report.record)) from None
            report = simulation.report()
        answers.add_work(report)
        answers.trace = report.trace
        return answers

    def _answer(self, simulation: Simulation, paths: Paths, job: Job) -> Answers:
        goal = job.goal
        if goal.average:
            values = (_path_values(simulation, job, stop.shots) for stop in paths.visit_ends())
            return Answers(average=goal.average.fold(values))
        if goal.saves is not None:
            return _save(simulation, paths, job)
        answers = Answers(random=paths.run_first(sampled=goal.shots > 0).random)
        has_no_one_state = Rewrites.MEASURE_EARLY in self.rewrites or job.program.noisy
        if not has_no_one_state or goal.kind != GoalKind.COUNTS:
            _ask(simulation, job, answers)
        if goal.shots:
            paths.run_rest(goal.shots)
            answers.outputs = {name: dict(values) for name, values in paths.outputs.items()}
        if goal.sink:
            goal.sink(simulation.list_shots)
        elif goal.shots:
            job.budget.check_rows(
                simulation.outcome_count(), job.outcome_width, "different outcomes", "--shots"
            )
            answers.tally = simulation.tally()
        return answers
