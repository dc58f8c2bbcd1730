"""What a caller sees of the choice of method: no shots, the explanation, progress and refusals."""

import pickle
import time

import numpy as np
import pytest

from sparqsim_cli import LimitError, run
from support.command import RING_Z, entangling_program, ising_ring

CONTINUATION = "qubit r; bit b; int n = 0; h r; b = measure r; if (b) n = 1; if (n == 1) x r;"


def test_a_result_with_no_shots_is_whole():
    result = run(ising_ring(22), shots=0, expectations="Z0")
    assert (result.candidate, result.branches, result.explanation) == ("light cones", None, None)
    assert result.expectations["Z0"] == pytest.approx(RING_Z)
    keys, shots = result.count_arrays()
    assert (result.counts, len(keys), len(shots)) == ({}, 0, 0)
    weights = abs(result.statevector()) ** 2
    assert weights[::2].sum() - weights[1::2].sum() == pytest.approx(RING_Z)


def test_shots_with_queries_count_the_branches_wherever_the_state_fits():
    asked = {"shots": 10, "expectations": "Z0", "explain": True}
    roomy, tight = run(ising_ring(22), **asked), run(ising_ring(22), max_memory="8M", **asked)
    assert (roomy.candidate, roomy.branches) == ("factors", 2**22)
    assert tight.branches is None
    for result in (roomy, tight):
        assert result.expectations["Z0"] == pytest.approx(RING_Z)
        assert sum(result.counts.values()) == 10
        assert result.trace


@pytest.mark.parametrize(("method", "candidate"), [("sparse", "branches"), ("dense", "vector")])
def test_a_forced_method_is_the_only_candidate(method, candidate):
    result = run(ising_ring(12), shots=0, marginals=True, method=method, explain=True)
    assert [trial[:3] for trial in result.explanation] == [(candidate, "answered", 1)]
    assert (result.candidate, result.branches) == (candidate, 2**12)
    np.testing.assert_allclose(result.marginals, (1 - RING_Z) / 2)


def test_the_explanation_is_the_same_on_any_threads_and_survives_pickling():
    one, two = (run(ising_ring(60), seed=1, threads=threads, explain=True) for threads in (1, 2))
    assert one.explanation[0].outcome == "beaten"
    assert one.explanation == pickle.loads(pickle.dumps(two)).explanation


def test_progress_does_not_go_back_while_rivals_are_tried():
    fractions = []
    result = run(
        entangling_program(22, 12),
        threads=1,
        explain=True,
        on_progress=lambda done, _: fractions.append(done),
    )
    assert result.candidate == "factors"
    assert any(trial.tries for trial in result.explanation[1:])
    assert fractions == sorted(fractions)


def test_many_short_light_cones_report_progress_and_can_be_stopped():
    def stop_once_moving(done, _stored):
        fractions.append(done)
        time.sleep(0.05)  # so that the next report is due
        if done > fractions[0]:
            raise TimeoutError

    fractions = []
    with pytest.raises(TimeoutError):  # the budget leaves only the cones
        run(ising_ring(5000), shots=0, marginals=True, max_memory="16M", on_progress=stop_once_moving)
    assert 0 < fractions[-1] < 1


@pytest.mark.parametrize(
    ("options", "tried", "remedy"),
    [
        ({}, r"Tried: factors \(out of memory\).* early measurement", "--shots 0 with --expect"),
        ({"marginals": True}, r"Tried: factors .* light cones \(", "--shots 0 for the queries alone"),
        ({"top": 1}, "entangled qubits need", "leaving out --top"),
        ({"method": "sparse"}, " branches", "raise --max-memory.* --method auto"),
        ({"method": "dense"}, "takes 256 TiB", "no --max-memory is enough.* --method auto"),
    ],
)
def test_a_refusal_says_what_was_tried_and_what_might_help(options, tried, remedy):
    with pytest.raises(LimitError, match=f"(?s){tried}.*\n[^\n]*{remedy}") as refusal:
        run(entangling_program(44, 8), max_memory="4M", **options)
    assert refusal.type is LimitError


def test_single_precision_is_suggested_where_it_is_enough():
    with pytest.raises(LimitError, match="--precision single"):
        run(ising_ring(20), top=1, max_memory="14M")
    assert run(ising_ring(20), top=1, max_memory="14M", precision="single").top


def test_light_cones_are_not_suggested_for_a_program_that_has_none():
    program = entangling_program(44, 8).replace(
        'OPENQASM 2.0;\ninclude "qelib1.inc"', 'include "stdgates.inc"'
    )
    with pytest.raises(LimitError, match="the counts alone") as refusal:
        run(program + CONTINUATION, marginals=True, max_memory="4M")
    assert "--shots 0" not in str(refusal.value)
