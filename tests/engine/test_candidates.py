"""Every candidate, forced in turn, gives a right answer or a clean refusal."""

import contextlib
import functools
import random
from collections import Counter

import pytest

from sparqsim_cli.engine import UnsuitedError
from sparqsim_cli.simulate.chooser import NoRoomError, force
from support.engine import CANDIDATES, THREADS, TUNINGS, make_job
from support.goals import GOALS, random_case

shared_case = functools.cache(random_case)


@pytest.mark.parametrize("name", CANDIDATES)
def test_every_goal_that_it_suits(name):
    candidate, answered = CANDIDATES[name], 0
    for goal in GOALS:
        for seed, tuning in enumerate(3 * list(TUNINGS)):
            case = shared_case(goal, seed, 3 + seed % 5)
            job = make_job(case.program, case.goal, THREADS[seed % 3 // 2], tuning, seed=seed)
            with contextlib.suppress(UnsuitedError):
                if candidate.suits(job):
                    case.check(force(job, candidate).answers)
                    answered += 1
    assert answered >= 5


@pytest.mark.parametrize("name", CANDIDATES)
def test_tight_budgets(name):
    """The budgets close in on the least that suffices, where the most allocations fail."""
    candidate, outcomes = CANDIDATES[name], Counter()
    for goal in GOALS:
        for seed, tuning in enumerate(TUNINGS):
            case, draw = shared_case(goal, seed, 3 + seed % 5), random.Random(seed)
            low, high = 6.0, 22.0
            for _ in range(8):
                power = low + draw.uniform(0.3, 0.7) * (high - low)
                job = make_job(case.program, case.goal, 1 + seed // 3, tuning, int(2**power), seed=seed)
                if not candidate.suits(job):
                    break
                try:
                    answers = force(job, candidate).answers
                except UnsuitedError:
                    break
                except NoRoomError:
                    low = power
                    outcomes["refused"] += 1
                else:
                    case.check(answers)
                    high = power
                    outcomes["answered"] += 1
    assert outcomes["refused"] >= 5 <= outcomes["answered"]
