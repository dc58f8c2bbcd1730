"""Distributed runs that succeed, on real ranks."""

import sys

import pytest

from sparqsim_cli.qasm import read_text
from sparqsim_cli.simulate.machine import usable_cores
from support import reference
from support.command import HEADER, RING_Z, SPARQSIM, entangling_program, ising_ring, sparqsim_json
from support.engine import assert_sampled_from
from support.mpi import ALWAYS_SPREAD, RUN, distributed_json, mpiexec, needs_mpi
from support.shared import ROOT

pytestmark = needs_mpi

BELL = ROOT / "circuits" / "bell.qasm"
REPEAT_UNTIL_SUCCESS = """include "stdgates.inc";
qubit[4] q; bit[4] c; output int tries;
tries = 0; ry(1.1) q; cx q[1], q[2];
c[0] = measure q[0];
while (c[0] && tries < 3) { tries += 1; reset q[0]; ch q[tries], q[0]; rx(tries) q[3]; c[0] = measure q[0]; }
c = measure q;
"""


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_a_large_state_gives_the_values_of_one_process(ranks):
    program = entangling_program(16, 3)
    asked = ("-", "--marginals", "--top", 3, "--amplitude", "01" * 8, "--expect", "X0 Y5 Z15", "--profile")
    alone = sparqsim_json("run", *asked, "--method", "sparse", program=program)
    shared = distributed_json(ranks, *asked, program=program)
    assert (shared["ranks"], shared["method"], shared["branches"]) == (ranks, "sparse", alone["branches"])
    assert shared["marginals"] == pytest.approx(alone["marginals"], abs=1e-13)
    assert shared["expectations"] == pytest.approx(alone["expectations"], abs=1e-13)
    assert [*shared["amplitudes"].values()] == [pytest.approx(*alone["amplitudes"].values(), abs=1e-13)]
    assert [abs(complex(*row[1:])) for row in shared["top"]] == pytest.approx(
        [abs(complex(*row[1:])) for row in alone["top"]]
    )
    assert [rank["bytes_sent"] > 100_000 for rank in shared["rank_profile"]] == [ranks > 1] * ranks


def test_the_first_rank_writes_the_samples(tmp_path):
    distributed_json(2, BELL, "--shots", 500, "--samples", tmp_path / "shots.txt", env=ALWAYS_SPREAD)
    lines = (tmp_path / "shots.txt").read_text().splitlines()
    assert (len(lines), set(lines), len(list(tmp_path.iterdir()))) == (500, {"00", "11"}, 1)


def test_no_shots_and_the_explanation():
    asked = ("-", "--shots", 0, "--expect", "Z5", "--explain")
    shared = distributed_json(2, *asked, program=ising_ring(16))
    assert (shared["counts"], shared["branches"]) == ({}, 2**16)
    assert shared["expectations"] == pytest.approx({"Z5": RING_Z})
    (trial,) = shared["explanation"]["candidates"]
    assert (shared["explanation"]["chosen"], trial["outcome"]) == ("branches", "answered")


def test_classical_control_gives_the_exact_distribution():
    asked = ("-", "--shots", 100_000, "--seed", 3, "--profile")
    shared = distributed_json(2, *asked, program=REPEAT_UNTIL_SUCCESS, env=ALWAYS_SPREAD)
    assert_sampled_from(shared["counts"], reference.distribution(read_text(REPEAT_UNTIL_SUCCESS)))
    assert sum(shared["outputs"]["tries"].values()) == 100_000
    assert shared["profile"]["exchange"]["passes"]


def test_a_drawn_seed_repeats_the_run_on_other_threads(tmp_path):
    (tmp_path / "gates.inc").write_text("gate spin a { rx(1) a; }")
    file = tmp_path / "spin.qasm"
    file.write_text(f'{HEADER}include "gates.inc";\nqreg q[15]; spin q; cx q[0], q[1]; spin q;')
    first = distributed_json(2, file, env={"OMP_NUM_THREADS": ""})
    assert first["threads"] == max(1, usable_cores() // 2)
    assert distributed_json(2, file, "--seed", first["seed"], "--threads", 2)["counts"] == first["counts"]


def test_one_rank_prints_the_result_the_warnings_and_the_profile():
    program = f"{HEADER}qreg q[2]; creg c[1]; h q; measure q[0] -> c[0]; h q;"
    done = mpiexec("-n", 2, *RUN, "-", "--marginals", "--profile", program=program, env=ALWAYS_SPREAD)
    assert done.stdout.count("on 2 ranks") == done.stderr.count("warning") == 1
    assert ["ranks", "sent", "waiting", "peak", "memory"] in map(str.split, done.stdout.splitlines())


def test_without_the_flag_one_rank_warns_of_the_repetition():
    done = mpiexec("-n", 2, SPARQSIM, "run", BELL)
    assert done.stdout.count("2 qubits") == 2
    assert done.stderr.count("each of the 2 ranks repeats the whole run; add --distributed") == 1


CALLER = """
import os, sparqsim_cli
from mpi4py import MPI

rank, text = MPI.COMM_WORLD.rank, 'include "stdgates.inc"; qubit[16] q; ry(1) q;'
try:
    sparqsim_cli.run(text, distributed=True, max_memory="100K" if rank else None)
except sparqsim_cli.LimitError as error:
    assert "on rank 1" in error.message
    result = sparqsim_cli.run(text, distributed=True)
assert (result.rank, len(result.ranks), result.branches) == (rank, 2, 2**16)
assert MPI.COMM_WORLD.allgather(result.counts) == [result.counts] * 2
try:
    result.statevector()
except sparqsim_cli.OptionError as error:
    os.write(1, error.message.encode())
"""


def test_in_python_every_rank_gets_the_result_or_the_error_and_can_go_on():
    done = mpiexec("-n", 2, sys.executable, "-c", CALLER)
    assert (done.returncode, done.stdout.count("no rank holds it")) == (0, 2)
