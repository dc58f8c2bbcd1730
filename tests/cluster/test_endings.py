"""However a distributed run goes wrong, every rank ends, with one message."""

import signal
import time

import psutil
import pytest

from support.command import HEADER, entangling_program, sparqsim
from support.mpi import (
    ALWAYS_SPREAD,
    RUN,
    assert_ended,
    finish,
    launched,
    mpiexec,
    needs_mpi,
    on_each_launcher,
)
from support.shared import ROOT

BELL = ROOT / "circuits" / "bell.qasm"
LATE_ERROR = """include "stdgates.inc";
qubit[2] q; h q; bit b = measure q[0];
int i = 0;
while (b) { i += 1; x q[i]; }
"""


def saved(folder, program):
    (folder / "program.qasm").write_text(program)
    return folder / "program.qasm"


@needs_mpi
@pytest.mark.parametrize(
    ("words", "program", "message"),
    [
        (["-"], f"{HEADER}qreg q[1];\nfoo q;", "<stdin>:4:1: unknown gate"),
        (["-"], LATE_ERROR, "<stdin>:4:"),
        (["absent.qasm"], None, "cannot read absent.qasm"),
        ([BELL, "--shotz", 1], None, "No such option"),
        ([BELL, "--method", "dense"], None, "a vector has no branches to share"),
    ],
    ids=["program", "running", "file", "option", "dense"],
)
def test_invalid_input(words, program, message):
    assert_ended(mpiexec("-n", 2, *RUN, *words, program=program, env=ALWAYS_SPREAD), 2, message)


@on_each_launcher
@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["--max-memory", "4M"], 3, "the budget is 4 MiB (on rank 1)"),
        (["--shots", 5], 2, "ranks 0 and 1 have different options"),
        (["--shots", -1], 2, "--shots is -1"),
    ],
    ids=["memory", "different", "never_joins"],
)
def test_trouble_on_the_second_rank_alone(tmp_path, launcher, words, status, message):
    rank = ("-n", 1, *RUN, saved(tmp_path, entangling_program(20, 3)))
    assert_ended(mpiexec(*rank, ":", *rank, *words, launcher=launcher), status, message)


@needs_mpi
def test_ranks_that_read_different_included_files(tmp_path):
    words = []
    for angle in "12":
        (tmp_path / angle).mkdir()
        (tmp_path / angle / "spin.inc").write_text(f"gate spin a {{ rx({angle}) a; }}")
        words += [":", "-n", 1, "-wdir", tmp_path / angle, *RUN, "-"]
    done = mpiexec(*words[1:], program=f'{HEADER}include "spin.inc"; qreg q[1]; spin q;')
    assert_ended(done, 2, "ranks 0 and 1 have read different programs")


def busy_ranks(launcher, busy=2):
    """Waits until that many of the two are well into their work."""
    for _ in range(600):
        ranks = [child for child in psutil.Process(launcher.pid).children(True) if "run" in child.cmdline()]
        if len(ranks) == 2 and sum(rank.cpu_times().user > 0.8 for rank in ranks) >= busy:
            return sorted(ranks, key=lambda rank: rank.environ()["PMI_RANK"])
        time.sleep(0.05)
    raise AssertionError("the ranks did not start")


@needs_mpi
@pytest.mark.parametrize(
    ("qubits", "target", "number"),
    [(20, "launcher", signal.SIGINT), (12, "rank", signal.SIGINT), (20, "rank", signal.SIGKILL)],
    ids=["ctrl_c", "one_rank_while_nothing_is_sent", "killed"],
)
def test_a_signal_ends_a_run_that_would_last_for_hours(tmp_path, qubits, target, number):
    endless = entangling_program(qubits, 20) + "\ncreg c[1];" + "measure q[0] -> c[0]; h q[0];" * 40
    with launched("-n", 2, *RUN, saved(tmp_path, endless), "--shots", 10**12) as launcher:
        ranks = busy_ranks(launcher)
        (launcher if target == "launcher" else ranks[1]).send_signal(number)
        done = finish(launcher)
    assert not [rank for rank in psutil.wait_procs(ranks, 5)[1] if rank.status() != psutil.STATUS_ZOMBIE]
    if number == signal.SIGINT:
        assert (done.returncode, done.stderr.strip()) == (130, "sparqsim: interrupted")
    else:
        assert done.returncode
        assert "sparqsim" not in done.stderr


@needs_mpi
def test_a_rank_with_no_part_to_do_can_be_interrupted(tmp_path):
    asked = ("--gate-error", "0.01,0.01", "--method", "dense", "--shots", 60, "--max-memory", "1G")
    with launched("-n", 2, *RUN, saved(tmp_path, entangling_program(22, 100)), *asked) as launcher:
        busy_ranks(launcher, busy=1)[1].send_signal(signal.SIGINT)
        done = finish(launcher)
    assert (done.returncode, done.stderr.strip()) == (130, "sparqsim: interrupted")


@needs_mpi
def test_a_launcher_of_another_mpi_is_named():
    done = sparqsim("run", BELL, "--distributed", env={"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4"})
    assert_ended(done, 2, "4 ranks were started, but MPI sees each as a job of its own")


def test_without_mpi_the_message_says_what_to_install(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['mpi4py'] = None")
    done = sparqsim("run", BELL, "--distributed", env={"PYTHONPATH": str(tmp_path)})
    assert_ended(done, 2, "pip install 'sparqsim-cli[mpi]'")
