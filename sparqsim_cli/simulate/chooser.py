"""Finds the candidate that suits a job by running them, under counted budgets.

One candidate leads, and is never started again. Each time its cost has quadrupled it waits for a round, in
which its rivals have a try. A rival is stopped once it costs a few times what the leader has, or no longer
looks clearly cheaper; one that finishes gives the answer. If the leader runs out of memory, the rival that
looked best takes its place.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sparqsim_cli.engine import (
    ATTEMPT_COST,
    FALLBACK_PATIENCE,
    HORIZON,
    PATIENCE,
    Meter,
    Report,
    UnsuitedError,
    Usage,
)
from sparqsim_cli.errors import LimitError
from sparqsim_cli.simulate.job import Answers, Job
from sparqsim_cli.simulate.trend import Trend

_ROUND_GROWTH = 4
_RIVAL_GROWTH = 2  # of a rival's cost, between looks at it
_RIVAL_LEAD = 2  # how many times the leader's cost so far a round's rivals may cost
_LONGEST_LEAD = 8  # and how many times that, for one that looks set to finish
# Shares of what the leader looks set to cost from here on:
_WORTH_WINNING = 1 / 2  # the most that a rival may look set to cost
_WORTH_PLANNING = 1 / 32  # the most that setting a rival up may cost
_WORTH_A_LOOK = 1 / 256  # what a rival may spend however it looks
_LEAST_FRACTION = 1e-4
_LEAST_TRUST = 1 / 3


class NoRoomError(LimitError):
    """This candidate does not fit the memory budget. Another may."""


class Candidate(ABC):
    name: str

    @abstractmethod
    def suits(self, job: Job) -> bool: ...

    def may_rival(self, job: Job) -> bool:
        """If not, it is tried only once the leader has run out of memory."""
        return True

    def leads(self, job: Job) -> bool:
        """Whether it starts in place of the first candidate."""
        return False

    def is_favourite(self, job: Job) -> bool:
        """Whether it has its first try before the other rivals."""
        return False

    @abstractmethod
    def setup_cost(self, job: Job) -> float:
        """What it spends before the meter can stop it."""

    @abstractmethod
    def run(self, job: Job, meter: Meter | None) -> Answers: ...


class Trial(NamedTuple):
    """What became of one candidate. Costs are counted, not timed, and are in rough seconds of one thread."""

    candidate: str
    outcome: str
    tries: int
    cost: float
    forecast: float | None
    """What it looked set to cost in all, when it was last stopped."""


class Choice(NamedTuple):
    answers: Answers
    candidate: str
    trials: list[Trial]


@dataclass
class _Entry:
    candidate: Candidate
    outcome: str = "not needed"
    tries: int = 0
    earlier_cost: float = 0
    spent: float = 0
    """In its latest try."""
    reached: float = 0
    """Its projected cost when it was last stopped."""
    forecast: float | None = None
    trust: float = 1
    """In the forecast, which sees neither growth to come nor the paths after the first."""
    may_rival: bool = True

    def looks_better(self, remaining: float) -> bool:
        return (self.forecast or 0) <= self.trust * _WORTH_WINNING * remaining

    def start(self) -> None:
        self.tries += 1
        self.earlier_cost += self.spent
        self.spent = 0
        self.outcome = "stopped"

    def trial(self) -> Trial:
        forecast = None if self.forecast is None or self.outcome == "answered" else self.forecast / 1e9
        cost = (self.earlier_cost + self.spent) / 1e9
        return Trial(self.candidate.name, self.outcome, self.tries, cost, forecast)


class _StoppedError(Exception):
    def __init__(self, entry: _Entry) -> None:
        self.entry = entry


class _BeatenError(Exception):
    def __init__(self, contest: "_Contest", choice: Choice) -> None:
        self.contest, self.choice = contest, choice


def _rest_at_rate(earlier: Usage, usage: Usage) -> float:
    """What is still to come, at the rate between these two looks."""
    progress = max(usage.fraction - earlier.fraction, _LEAST_FRACTION)
    return (usage.projected - earlier.projected) / progress * (1 - usage.fraction) if usage.fraction else 0


@dataclass
class _Round:
    """What the rivals may spend between them while the leader waits."""

    remaining: float
    """What the leader looks set to cost from here on."""
    most: float
    most_to_finish: float
    """For one that looks set to finish within it, since a new try would cost more than the rest."""

    @classmethod
    def beside(cls, leader: Usage, remaining: float) -> "_Round":
        most = min(_RIVAL_LEAD * leader.projected, _WORTH_WINNING * remaining)
        return cls(remaining, most, _LONGEST_LEAD * most)

    def pay(self, cost: float) -> None:
        self.most -= cost
        self.most_to_finish -= cost


class _RivalMeter(Meter):
    """Forecasts at the latest rate, which is hard on a rival whose state is growing."""

    def __init__(self, entry: _Entry, setup: float, allowed: _Round) -> None:
        self._entry, self._allowed = entry, allowed
        self._last, self._forecast = Usage(0, setup, 0, 0), 0.0
        look = _WORTH_A_LOOK * min(allowed.remaining, _RIVAL_GROWTH * allowed.most)
        self.limit = min(allowed.most, _RIVAL_GROWTH * setup + look)

    def review(self, usage: Usage) -> None:
        entry, allowed = self._entry, self._allowed
        entry.spent, entry.reached = usage.spent, usage.projected
        if usage.fraction < 1:
            self._forecast = usage.projected + _rest_at_rate(self._last, usage)
        entry.forecast = max(self._forecast, usage.projected)
        entry.trust = max(usage.fraction, _LEAST_TRUST) if usage.fraction < 1 else _LEAST_TRUST
        most = allowed.most if usage.projected < allowed.most else allowed.most_to_finish
        too_dear = usage.projected >= allowed.most and entry.forecast >= most
        if too_dear or not entry.looks_better(allowed.remaining):
            raise _StoppedError(entry)
        if usage.fraction > self._last.fraction:
            self._last = usage
        self.limit = min(most, _RIVAL_GROWTH * usage.projected)


class _LeaderMeter(Meter):
    """Forecasts at the mean rate, and tells rivals of the latest rate if that is higher."""

    def __init__(self, contest: "_Contest", entry: _Entry, setup: float) -> None:
        self._contest, self._entry = contest, entry
        self._next_round = PATIENCE + 2 * setup
        self._last_round = Usage(0, 0, 0, 0)
        self._trend = Trend() if contest.refusal else None
        self.limit = min(self._next_round, contest.room_left(entry))

    def review(self, usage: Usage) -> None:
        entry, contest = self._entry, self._contest
        entry.spent = usage.spent
        entry.forecast = (
            usage.projected / max(usage.fraction, _LEAST_FRACTION) if usage.fraction else usage.projected
        )
        if self._is_hopeless(usage, entry.forecast):
            raise _StoppedError(entry)
        if usage.projected >= self._next_round:
            self._next_round = _ROUND_GROWTH * usage.projected
            rest = max(entry.forecast - usage.projected, _rest_at_rate(self._last_round, usage))
            # Past the first path nothing is known, but that it may well cost as much again.
            remaining = usage.projected - usage.spent + rest or usage.projected
            self._last_round = usage
            contest.try_rivals(entry, usage, remaining)
        contest.report(entry, usage)
        next_look = self._trend.next_look if self._trend else math.inf
        self.limit = min(self._next_round, next_look, contest.room_left(entry))

    def _is_hopeless(self, usage: Usage, forecast: float) -> bool:
        """Only a fallback is ever given up."""
        if not self._trend:
            return False
        self._trend.note(usage)
        return forecast > HORIZON or (
            usage.projected > FALLBACK_PATIENCE and self._trend.forecast() > HORIZON
        )


class _Contest:
    def __init__(self, job: Job, candidates: Sequence[Candidate], outer: Meter | None) -> None:
        self._job, self._outer = job._replace(on_progress=job.on_progress and self._show_leader), outer
        self._on_progress, self._fraction = job.on_progress, 0.0
        self._entries = [_Entry(candidate, may_rival=candidate.may_rival(job)) for candidate in candidates]
        self._open = list(self._entries)
        self.refusal: NoRoomError | None = None
        """That of the first leader to run out of memory."""

    def run(self) -> Choice:
        while self._open:
            leader = min(self._open, key=lambda entry: entry.forecast or math.inf)
            self._open.remove(leader)
            leader.start()
            meter = _LeaderMeter(self, leader, leader.candidate.setup_cost(self._job))
            try:
                return self._won(leader, leader.candidate.run(self._job, meter))
            except _BeatenError as beaten:
                if beaten.contest is not self:
                    raise
                return beaten.choice
            except _StoppedError as stopped:
                if stopped.entry is not leader:
                    raise
                leader.outcome = "too slow"
            except NoRoomError as error:
                leader.outcome = "out of memory"
                self.refusal = self.refusal or error
            except UnsuitedError:
                leader.outcome = "unsuited"
        if not self.refusal:
            raise UnsuitedError
        tried = ", ".join(f"{entry.candidate.name} ({entry.outcome})" for entry in self._entries)
        message = self.refusal.message + (f". Tried: {tried}" if len(self._entries) > 1 else "")
        raise NoRoomError(message, self.refusal.place, self.refusal.remedy)

    def try_rivals(self, leader: _Entry, usage: Usage, remaining: float) -> None:
        allowed = _Round.beside(usage, remaining)
        # A forecast misses growth that comes from flips, so a setup may also be weighed against the past.
        most_setup = _WORTH_PLANNING * max(remaining, usage.projected)
        job = self._job.with_less_memory(usage.held_bytes)
        job = job._replace(on_progress=job.on_progress and self._show_rival)
        for entry in sorted(self._open, key=lambda entry: entry.forecast or allowed.most_to_finish):
            setup = ATTEMPT_COST + entry.candidate.setup_cost(job)
            too_dear = setup > most_setup or max(setup, entry.reached) * _RIVAL_GROWTH > allowed.most
            if too_dear or not entry.may_rival or not entry.looks_better(remaining):
                continue
            entry.start()
            try:
                answers = entry.candidate.run(job, _RivalMeter(entry, setup, allowed))
            except _StoppedError as stopped:
                if stopped.entry is not entry:
                    raise
                allowed.pay(entry.spent)
            except NoRoomError:  # it may yet fit once the leader has gone
                entry.outcome, entry.may_rival = "out of memory", False
            except UnsuitedError:
                entry.outcome = "unsuited"
                self._open.remove(entry)
            else:
                leader.outcome = "beaten"
                raise _BeatenError(self, self._won(entry, answers))

    def _show_leader(self, report: Report) -> None:
        self._fraction = report.fraction
        self._show_rival(report)

    def _show_rival(self, report: Report) -> None:
        """Progress stays the leader's, since most tries come to nothing."""
        if self._on_progress:
            self._on_progress(report._replace(fraction=self._fraction))

    def _others_cost(self, leader: _Entry) -> float:
        return sum(entry.earlier_cost + entry.spent for entry in self._entries) - leader.spent

    def room_left(self, leader: _Entry) -> float:
        """What the leader may cost before the meter of a larger job is due."""
        return self._outer.limit - self._others_cost(leader) if self._outer else math.inf

    def report(self, leader: _Entry, usage: Usage) -> None:
        if self._outer and usage.projected >= self.room_left(leader):
            others = self._others_cost(leader)
            self._outer.review(usage._replace(spent=usage.spent + others, projected=usage.projected + others))

    def _won(self, entry: _Entry, answers: Answers) -> Choice:
        entry.outcome, entry.spent = "answered", answers.cost
        answers.cost += self._others_cost(entry)
        return Choice(answers, entry.candidate.name, [each.trial() for each in self._entries])


def choose(job: Job, candidates: Sequence[Candidate], outer: Meter | None = None) -> Choice:
    """Raises UnsuitedError if none can do the job. `outer` meters a larger job that this is part of."""
    suited = [candidate for candidate in candidates if candidate.suits(job)]
    suited[1:] = sorted(suited[1:], key=lambda candidate: not candidate.is_favourite(job))
    return _Contest(job, sorted(suited, key=lambda candidate: not candidate.leads(job)), outer).run()


def force(job: Job, candidate: Candidate) -> Choice:
    answers = candidate.run(job, None)
    return Choice(answers, candidate.name, [Trial(candidate.name, "answered", 1, answers.cost / 1e9, None)])
