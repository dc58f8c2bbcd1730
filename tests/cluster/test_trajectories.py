"""Noisy runs, whose shots the ranks share."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from sparqsim_cli.cluster import spool, trajectories
from sparqsim_cli.cluster.parts import cut_shots
from sparqsim_cli.engine import Report
from sparqsim_cli.errors import LimitError, OptionError
from sparqsim_cli.qasm import read_text
from sparqsim_cli.simulate import Options
from support.command import entangling_program
from support.engine import assert_sampled_from
from support.mpi import distributed_json, needs_mpi
from support.ranks import on_ranks

FLIPPED_PAIR = """qubit[2] q; bit[2] c;
h q[0]; cx q[0], q[1];
#pragma braket noise bit_flip(0.2) q[1]
c = measure q;
"""
PAIR_CHANCES = {"00": 0.4, "11": 0.4, "01": 0.1, "10": 0.1}
RETRIES = """qubit q; output bit c; output int tries;
tries = 0;
#pragma braket noise bit_flip(0.5) q
c = measure q;
while (c && tries < 3) { tries += 1; h q; c = measure q; }
"""


def outcomes(ranks, text, on_progress=None, **options):
    """Each rank reads the program itself."""
    options = Options(**{"shots": 5000, "seed": 5, "threads": 1, "distributed": True} | options)
    return on_ranks(ranks, lambda job, _link: job.simulate(read_text(text), options, on_progress))


def results(*arguments, **options):
    return [future.result() for future in outcomes(*arguments, **options)]


@pytest.fixture
def jobs_done(monkeypatch):
    """The shots of each local job."""
    shots, do_job = [], trajectories.do_job

    def noting(job, method):
        shots.append(job.goal.shots)
        return do_job(job, method)

    monkeypatch.setattr(trajectories, "do_job", noting)
    return shots


@pytest.mark.parametrize(
    ("shots", "count"), [(1, 1), (63, 1), (64, 2), (1024, 8), (20_001, 32), (10**15, 64)]
)
def test_parts_are_few_and_even_and_share_no_seed_with_the_next_run(shots, count):
    parts = cut_shots(shots, 7)
    sizes = [part.shots for part in parts]
    assert (len(sizes), sum(sizes)) == (count, shots)
    assert max(sizes) - min(sizes) <= 1
    assert len({part.seed for part in [*parts, *cut_shots(shots, 8)]}) == 2 * count


@pytest.mark.parametrize("method", ["auto", "sparse", "dense", "chain", "clifford", "density"])
def test_one_seed_gives_one_tally_on_any_ranks(method):
    first, *others = (result for ranks in (1, 2, 3) for result in results(ranks, FLIPPED_PAIR, method=method))
    assert (first.method, sum(first.counts.values())) == (method, 5000)
    assert_sampled_from(first.counts, PAIR_CHANCES)
    assert [(other.counts, other.candidate) for other in others] == [(first.counts, first.candidate)] * 5
    assert results(2, FLIPPED_PAIR, method=method, seed=6)[0].counts != first.counts


def test_more_ranks_than_parts():
    (alone,) = results(1, FLIPPED_PAIR, shots=40)
    assert [result.counts for result in results(3, FLIPPED_PAIR, shots=40)] == [alone.counts] * 3


def test_no_part_is_done_twice(jobs_done):
    results(3, FLIPPED_PAIR, method="dense")
    assert sorted(jobs_done) == sorted(part.shots for part in cut_shots(5000, 5))


def test_a_density_matrix_is_not_formed_for_each_part(jobs_done):
    results(3, FLIPPED_PAIR, method="density")
    assert jobs_done == [5000]
    jobs_done.clear()
    layer = "rx(0.3) q; cx q[0], q[1]; cx q[1], q[2];\n#pragma braket noise amplitude_damping(0.3) q[1]\n"
    (alone,), shared = (results(ranks, "qubit[3] q;\n" + layer * 30, shots=10**6) for ranks in (1, 3))
    assert "density" in alone.candidate
    assert len(jobs_done) == 2 + 4  # on three ranks, two parts are dropped
    assert sum(alone.counts.values()) == 10**6
    assert [result.counts for result in shared] == [alone.counts] * 3


def test_outputs_are_pooled():
    first, *others = (repr(result.outputs) for ranks in (1, 3) for result in results(ranks, RETRIES))
    assert others == [first] * 3
    tries = results(2, RETRIES)[1].outputs["tries"]
    assert sum(tries.values()) == 5000
    assert_sampled_from(tries, {"0": 1 / 2, "1": 1 / 4, "2": 1 / 8, "3": 1 / 8})


@pytest.mark.parametrize("shots", [0, 2000])
def test_every_rank_answers_queries_alike(shots):
    asked = {"method": "dense", "expectations": ["Z0 Z1"], "shots": shots}
    first, *others = (result for ranks in (1, 2) for result in results(ranks, FLIPPED_PAIR, **asked))
    assert first.expectations["Z0 Z1"] == pytest.approx(0.6, abs=5 * 0.8 / math.sqrt(shots or 1024))
    assert sum(first.counts.values()) == shots
    assert [(other.expectations, other.counts) for other in others] == [
        (first.expectations, first.counts)
    ] * 2


@pytest.mark.parametrize("method", ["clifford", "dense"])
def test_samples_are_the_same_file_on_any_ranks(tmp_path, monkeypatch, method):
    monkeypatch.setattr(spool, "_BATCH_BYTES", 1)  # several batches for each part,
    monkeypatch.setattr(spool, "_MOST_BYTES_IN_MEMORY", 3000)  # and a real file
    for ranks in (1, 3):
        shared = results(ranks, FLIPPED_PAIR, method=method, shots=50_000, samples=tmp_path / f"{ranks}.b8")
        assert not any(result.counts for result in shared)
    assert (tmp_path / "1.b8").read_bytes() == (tmp_path / "3.b8").read_bytes()
    shots = np.fromfile(tmp_path / "3.b8", np.uint8)
    assert len(shots) == 50_000
    for some in (shots, shots[:500], shots[-500:]):
        assert_sampled_from(Counter(f"{shot:02b}" for shot in some), PAIR_CHANCES)


@pytest.mark.parametrize(
    ("text", "options", "error"),
    [
        (FLIPPED_PAIR, {"samples": Path("absent/shots.b8")}, OptionError),
        (FLIPPED_PAIR.replace("2]", "30]"), {"method": "dense", "max_memory": 10**6, "shots": 9}, LimitError),
    ],
    ids=["samples", "memory"],
)
def test_an_error_of_one_rank_reaches_all(text, options, error):
    assert [type(future.exception()) for future in outcomes(3, text, **options)] == [error] * 3


def test_progress_runs_once_through_the_parts(monkeypatch):
    do_job, fractions = trajectories.do_job, []

    def reporting(job, method):
        job.on_progress(Report._make([0.5, *[0] * (len(Report._fields) - 1)]))
        return do_job(job._replace(on_progress=None), method)

    monkeypatch.setattr(trajectories, "do_job", reporting)
    results(1, FLIPPED_PAIR, lambda report: fractions.append(report.fraction), method="dense", shots=256)
    assert fractions == [1 / 8, 3 / 8, 5 / 8, 7 / 8]


@needs_mpi
def test_on_real_ranks(tmp_path):
    asked = ("-", "--gate-error", "0.01,0.05", "--readout-error", 0.02, "--method", "dense", "--seed", 1)
    for ranks in (1, 2):
        samples = ("--samples", tmp_path / f"{ranks}.txt")
        assert distributed_json(ranks, *asked, *samples, program=entangling_program(6, 2))["ranks"] == ranks
    alone, shared = ((tmp_path / f"{ranks}.txt").read_text().splitlines() for ranks in (1, 2))
    assert (len(shared), shared) == (1024, alone)
