"""Works on threads, forks, and works again in the child. The arguments name the work and the order."""

import multiprocessing
import sys
from multiprocessing.pool import ThreadPool

import sparqsim_cli
from sparqsim_cli.registers import State

QUBITS = 18
PROGRAM = f'include "stdgates.inc"; qubit[{QUBITS}] q; ry(1) q; rx(2) q;'


def circuit_work():
    def work(on_progress=None, program=PROGRAM):
        return sparqsim_cli.run(program, seed=1, threads=2, method="sparse", on_progress=on_progress).counts

    return work


def register_work():
    state = State(threads=2)
    a, b = state.add_register("a", QUBITS), state.add_register("b", QUBITS)
    state.h(a)

    def work():
        state.add(b, a)
        state.h(a[0])
        state.h(a[0])
        return state.branch_count

    return work


def qiskit_work():
    from qiskit import QuantumCircuit

    from sparqsim_cli.qiskit import SparqSimBackend

    backend, circuit = SparqSimBackend(threads=2, method="sparse"), QuantumCircuit(QUBITS)
    circuit.ry(1, range(QUBITS))
    circuit.measure_all()
    return lambda: dict(backend.run(circuit, seed_simulator=1).result().get_counts())


def repeat_in_child(work, expected, generations=2):
    def child():
        assert work() == expected
        if generations > 1:
            repeat_in_child(work, expected, generations - 1)

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join(10 * generations)
    process.kill()
    assert process.exitcode == 0, "the child hangs" if process.exitcode is None else "the child failed"


def on_any_thread(work):
    expected = work()
    repeat_in_child(work, expected)
    with ThreadPool(1) as other:
        assert other.apply(work) == work() == expected
        repeat_in_child(work, expected)
        other.apply(repeat_in_child, (work, expected))


def during_a_run(work):
    """The engine reports progress from inside its parallel loops."""
    expected, forks = work(), []

    def fork(_fraction, _branches):
        repeat_in_child(work, expected, 1)
        forks.append(1)
        if len(forks) == 4:
            raise InterruptedError

    layer = f"ry(1) q; for int j in [1:{QUBITS - 1}] {{ cx q[j - 1], q[j]; }}"
    try:
        work(fork, f"{PROGRAM} for int i in [1:500] {{ {layer} }}")
    except InterruptedError:
        return
    raise AssertionError("the run ended before it had forked")


if __name__ == "__main__":
    globals()[sys.argv[2]](globals()[sys.argv[1]]())
