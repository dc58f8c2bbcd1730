"""Forks while one Qiskit job runs and another waits. The arguments name their owner and the child's check."""

import multiprocessing
import sys
import threading

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.providers import JobError, JobStatus

import sparqsim_cli.qiskit

REACHED, RELEASED = threading.Event(), threading.Event()


class Slow(Gate):
    """Holds up the job that asks for its definition."""

    def _define(self):
        if threading.current_thread() is not threading.main_thread():
            REACHED.set()
            RELEASED.wait()
            self.definition = QuantumCircuit(1)


def submit(owner, *gates):
    circuit = QuantumCircuit(1)
    circuit.x(0)
    for gate in gates:
        circuit.append(gate, [0])
    circuit.measure_all()
    return owner.run([circuit], shots=5)


def counts(job):
    result = job.result()
    return result.get_counts() if hasattr(result, "get_counts") else result[0].data.meas.get_counts()


def runs_a_new_job(owner, _ended, _unfinished):
    assert counts(submit(owner)) == {"1": 5}


def ends_inherited_jobs(_owner, ended, unfinished):
    assert counts(ended) == {"1": 5}
    for job in unfinished:
        with pytest.raises(JobError, match="forked"):
            job.result()
        assert job.status() == JobStatus.ERROR


def main(owner, check):
    ended = submit(owner)
    ended.result()
    running = submit(owner, Slow("slow", 1, []))
    assert REACHED.wait(60)
    unfinished = running, submit(owner)
    child = multiprocessing.get_context("fork").Process(target=check, args=(owner, ended, unfinished))
    child.start()
    RELEASED.set()
    child.join(20)
    status = child.exitcode
    child.kill()
    assert status == 0, "the child hangs" if status is None else "the child failed"
    assert [counts(job) for job in unfinished] == [{"1": 5}] * 2


if __name__ == "__main__":
    main(getattr(sparqsim_cli.qiskit, sys.argv[1])(), globals()[sys.argv[2]])
