"""Runs the engine in the set-ups that tests must cover, and compares it with the reference."""

import math
import random

import numpy as np

from sparqsim_cli.engine import Settings, supported_levels
from sparqsim_cli.simulate import Options, simulate
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.candidates import CHOICES, FORCED
from sparqsim_cli.simulate.chooser import force
from sparqsim_cli.simulate.job import Job
from support import reference

LEVELS = supported_levels()
THREADS = [1, 2, 5]
NEVER = 1 << 40

TUNINGS = {
    "default": {},
    "all_thresholds_passed": {
        "parallel_work": 0,
        "slice_work": 0,
        "bucket_branches": 8,
        "max_partitions": 5,
        "wave_pages": 1,
        "plan_window": 40,
        "bundle_steps": 2,
        "small_qubits": 2,
        "block_bytes": 1024,
        "long_run": 6,
        "algebra_work": 0,
    },
    "no_threshold_passed": {
        "parallel_work": NEVER,
        "slice_work": NEVER,
        "bucket_branches": NEVER,
        "small_qubits": 10,
        "long_run": NEVER,
        "path_amplitudes": 0,
    },
    "parallel_direct": {
        "parallel_work": 0,
        "slice_work": NEVER,
        "bucket_branches": 200,
        "wave_pages": 3,
        "small_qubits": 4,
        "block_bytes": 4096,
    },
}
CANDIDATES = {each.name: each for listed in (*CHOICES.values(), FORCED.values()) for each in listed}


def run(
    program,
    threads=1,
    level=LEVELS[-1],
    tuning="default",
    budget=1 << 32,
    candidate=None,
    changes=(),
    **options,
):
    """`candidate`, or its name, is forced in place of any method. `changes` are to the tuning."""
    options = Options(**{"shots": 1, "seed": 1, "method": "sparse"} | options)
    settings = Settings(threads, budget, level, TUNINGS[tuning] | dict(changes))
    if candidate is None:
        return simulate(program, options, settings=settings)
    forced = CANDIDATES[candidate] if isinstance(candidate, str) else candidate
    return simulate(program, options, settings=settings, do=lambda job, _method: force(job, forced))


def make_job(program, goal, threads=1, tuning="default", budget=1 << 32, changes=(), seed=1):
    settings = Settings(threads, budget, LEVELS[-1], TUNINGS[tuning] | dict(changes))
    return Job(program, goal, seed, settings, Budget(budget, 1 << 40))


def scattered_places(seed, count, qubits):
    """Numbers for `count` qubits among `qubits`, with those at the ends of key words first."""
    draw = random.Random(seed)
    edges = [q for q in (qubits - 1, 63, 64, 0, 62, 127, 128) if q < qubits]
    places = list(dict.fromkeys(edges + draw.sample(range(qubits), qubits)))[:count]
    return draw.sample(places, count)


def engine_state(circuit, places=None, qubits=None, **setup):
    """The engine's final state as a vector over the circuit's own qubits."""
    places = places or range(circuit.qubits)
    result = run(circuit.program(places, qubits), top=1 << circuit.qubits, **setup)
    state = np.zeros(1 << circuit.qubits, complex)
    for bits, amplitude in result.top:
        used = "".join(bits[-1 - place] for place in reversed(places))
        assert used.count("1") == bits.count("1"), "an unused qubit is not 0"
        state[int(used, 2)] = amplitude
    assert np.count_nonzero(state) == result.branches, "a key is stored twice, or with amplitude 0"
    return state


def assert_matches_reference(circuit, places=None, qubits=None, **setup):
    expected = reference.final_state(circuit.program())
    error = 5e-6 if setup.get("precision") == "single" else 1e-11
    np.testing.assert_allclose(engine_state(circuit, places, qubits, **setup), expected, rtol=0, atol=error)


def assert_sampled_from(counts, probabilities):
    """Fails by chance about once in a million outcomes."""
    shots = sum(counts.values())
    for key in counts.keys() | probabilities.keys():
        p = probabilities.get(key, 0)
        allowed = 5 * math.sqrt(shots * p * abs(1 - p)) + 3 if p else 0
        assert abs(counts.get(key, 0) - shots * p) <= allowed, f"{key}: {counts.get(key, 0)}, not {shots * p}"
