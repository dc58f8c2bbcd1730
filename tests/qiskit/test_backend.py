"""The backend, through the real `transpile`, and its jobs."""

import copy
import os
import pickle
import signal
import threading
import time

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Clbit, Instruction, Parameter, library
from qiskit.circuit.random import random_circuit
from qiskit.primitives import BackendSamplerV2
from qiskit.providers import JobError, JobStatus, JobTimeoutError, JobV1
from qiskit.quantum_info import Operator, Statevector
from qiskit.result import Result
from qiskit_aer import AerSimulator

from sparqsim_cli import LimitError, OptionError, ProgramError, run
from sparqsim_cli.qiskit import SparqSimBackend
from support.engine import assert_sampled_from
from support.qiskit import assert_same_state

BACKEND = SparqSimBackend()


def uniform(qubits):
    circuit = QuantumCircuit(qubits)
    circuit.h(range(qubits))
    circuit.measure_all()
    return circuit


def endless():
    circuit = QuantumCircuit(22)
    with circuit.for_loop(range(300)):
        for qubit in range(22):
            circuit.ry(0.3, qubit)
            circuit.cx(qubit, (7 * qubit + 1) % 22)
    return circuit


@pytest.mark.parametrize("seed", range(24))
def test_random_circuits_through_transpile(seed):
    circuit = random_circuit(6, 7, max_operands=4, seed=seed)
    level = {"optimization_level": seed % 4, "seed_transpiler": 1}
    compiled = transpile(circuit, BACKEND, **level)
    assert_same_state(compiled)
    if compiled.layout is None:
        np.testing.assert_allclose(run(compiled).statevector(), Operator(circuit).data[:, 0], atol=1e-9)
    job = BACKEND.run(
        transpile(circuit.measure_all(inplace=False), BACKEND, **level), shots=10**7, seed_simulator=seed
    )
    assert_sampled_from(job.result().get_counts(), Statevector(circuit).probabilities_dict())


def test_transpile_keeps_multi_controlled_gates_whole():
    circuit = QuantumCircuit(300)
    circuit.mcx(list(range(200)), 299)
    circuit.mcp(0.3, list(range(50, 100)), 0)
    circuit.append(library.ZGate().control(9, annotated=False), range(10))
    circuit.append(library.RYGate(0.3).control(4, annotated=False), range(5))
    circuit.append(library.HGate().control(150, annotated=True), range(151))
    for level in range(4):
        assert transpile(circuit, BACKEND, optimization_level=level).count_ops() == circuit.count_ops()


def test_a_ghz_state_of_300_qubits():
    circuit = QuantumCircuit(300)
    circuit.h(0)
    circuit.cx(range(299), range(1, 300))
    circuit.measure_all()
    counts = BACKEND.run(transpile(circuit, BACKEND), seed_simulator=1).result().get_counts()
    assert_sampled_from(counts, {"0" * 300: 0.5, "1" * 300: 0.5})


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("kind", ["full", "modular"])
def test_an_adder_of_100_qubits_with_16_in_superposition(kind, compiled):
    width, first = (49, 1) if kind == "full" else (50, 0)
    adder = library.FullAdderGate(width) if kind == "full" else library.ModularAdderGate(width)
    spread, b = range(0, 48, 3), (1 << width) - 12345
    circuit = QuantumCircuit(100)
    circuit.h([first + bit for bit in spread])
    circuit.x([first + width + bit for bit in range(width) if b >> bit & 1])
    circuit.append(adder, range(100))
    circuit.measure_all()
    result = BACKEND.run(transpile(circuit, BACKEND) if compiled else circuit, seed_simulator=1).result()
    assert len(result.get_counts()) > 1000
    for key in result.get_counts():
        total, a = divmod(int(key, 2) >> first, 1 << width)
        assert a & ~sum(1 << bit for bit in spread) == 0
        assert total == (a + b) % (1 << 50)


def test_results_are_laid_out_as_aers():
    first, second = ClassicalRegister(3, "first"), ClassicalRegister(2, "second")
    circuit = QuantumCircuit(QuantumRegister(3, "q"), first, second, name="layout", metadata={"mine": 1})
    circuit.x([0, 2])
    circuit.measure([0, 1, 2], [first[1], first[0], second[1]])
    ours, theirs = (
        b.run([circuit, uniform(1)], shots=5, memory=True).result() for b in (BACKEND, AerSimulator())
    )
    assert ours.success
    assert ours.data(0) == theirs.data(0)
    assert ours.get_counts(circuit) == theirs.get_counts("layout") == {"10 010": 5}
    assert ours.get_memory(0) == theirs.get_memory(0)
    assert ours.results[0].header.items() <= theirs.results[0].header.items()
    assert Result.from_dict(ours.to_dict()).get_counts() == ours.get_counts()
    assert BackendSamplerV2(backend=BACKEND).run([circuit]).result()[0].data.first.get_counts() == {
        "010": 1024
    }


def test_loose_bits_and_circuits_that_measure_nothing():
    circuit = QuantumCircuit(QuantumRegister(1), ClassicalRegister(1), [Clbit()])
    circuit.x(0)
    assert BACKEND.run(circuit, shots=1).result().get_counts() == {"00": 1}
    circuit.measure(0, 1)
    assert BACKEND.run(circuit, shots=1).result().get_counts() == {"10": 1}
    assert BACKEND.run(QuantumCircuit(1)).result().data() == {}


def test_seeds_and_the_order_of_memory():
    def memory(circuits, seed):
        result = BACKEND.run(circuits, shots=4000, seed_simulator=seed, memory=True).result()
        return [result.get_memory(number) for number in range(len(circuits))], result

    (first, second), result = memory([uniform(1)] * 2, 7)
    assert memory([uniform(1)] * 2, 7)[0] == [first, second]
    assert first != second != memory([uniform(1)], 8)[0][0]
    assert memory([uniform(1)], result.results[1].seed_simulator)[0] == [second]
    assert first.count("1") == result.get_counts(0)["1"]
    assert np.count_nonzero(np.diff(np.array(first, int))) == pytest.approx(2000, abs=160)
    assert "memory" not in BACKEND.run(uniform(1)).result().data()


def test_options():
    backend = SparqSimBackend(shots=10)
    backend.set_options(method="dense")
    assert [backend.run(uniform(1), **given).result().results[0].shots for given in ({"shots": 3}, {})] == [
        3,
        10,
    ]
    with pytest.raises(LimitError, match="40 qubits"):
        backend.run(uniform(40)).result()
    with pytest.raises(LimitError, match="one by one"):
        backend.run(uniform(1), shots=10**14, memory=True).result()
    with pytest.raises(OptionError, match="shots"):
        backend.run(uniform(1), shots=0)
    with pytest.raises(ProgramError, match="given a str"):
        backend.run("h q;")
    with pytest.warns(UserWarning, match="`shot` is not used.*`shots`"):
        backend.run(uniform(1), shot=5).result()
    with pytest.raises(AttributeError):
        SparqSimBackend(shot=1)
    assert backend.target
    for twin in (copy.deepcopy(backend), pickle.loads(pickle.dumps(backend))):
        assert twin.run(uniform(1)).result().results[0].shots == 10


@pytest.mark.filterwarnings("error")
def test_option_that_would_change_the_result_is_refused():
    assert SparqSimBackend().run(uniform(1), meas_level=2, init_qubits=True).result().success
    refused = {"meas_level": 1, "init_qubits": False, "initial_statevector": [0, 1]}
    for name, value in refused.items():
        backend = SparqSimBackend()
        with pytest.raises(OptionError, match=name):
            backend.run(uniform(1), **{name: value})
        backend.options.update_options(**{name: value})
        with pytest.raises(OptionError, match=name):
            backend.run(uniform(1))


@pytest.mark.parametrize("transpiled", [False, True])
def test_ibms_named_measurements_and_resets(transpiled):
    backend, circuit = SparqSimBackend(), QuantumCircuit(2, 4)
    circuit.x([0, 1])
    circuit.append(Instruction("measure_2", 1, 1, []), [0], [0])
    circuit.append(Instruction("measure_reset", 1, 1, []), [0], [1])
    circuit.append(Instruction("reset_2", 1, 0, []), [1])
    circuit.measure([0, 1], [2, 3])
    job = backend.run(transpile(circuit, backend) if transpiled else circuit, shots=5)
    assert job.result().get_counts() == {"0011": 5}


def test_parameter_binds():
    angle, circuit = Parameter("angle"), QuantumCircuit(1, 1)
    circuit.rx(np.pi * angle, 0)
    circuit.measure(0, 0)
    result = BACKEND.run(circuit, shots=9, parameter_binds=[{angle: [0, 1, 2]}]).result()
    assert result.get_counts() == [{"0": 9}, {"1": 9}, {"0": 9}]
    with pytest.raises(ProgramError, match="`angle`"):
        BACKEND.run(circuit)
    for binds in ({angle: [0]}, [{angle: [1j]}], [{angle: []}], [[0.5]]):
        with pytest.raises(OptionError, match="parameter_binds"):
            BACKEND.run(circuit, parameter_binds=binds)


def test_jobs_wait_their_turn_and_can_be_cancelled_while_they_run():
    backend, circuit = SparqSimBackend(method="dense"), uniform(1)
    long = backend.run(endless())
    while not long.running():
        time.sleep(0.001)
    short = backend.run(circuit, shots=3)
    circuit.clear()
    assert isinstance(long, JobV1)
    assert (long.backend(), short.status()) == (backend, JobStatus.QUEUED)
    with pytest.raises(JobTimeoutError):
        long.result(timeout=0.1)
    assert long.cancel()
    assert short.result(timeout=20).job_id == short.job_id()
    assert sum(pickle.loads(pickle.dumps(short)).result().get_counts().values()) == 3
    assert (long.cancelled(), short.done(), short.cancel()) == (True, True, False)
    with pytest.raises(JobError, match="cancelled"):
        long.result()


def test_an_interrupt_while_waiting_stops_the_job():
    backend = SparqSimBackend(method="dense")
    job = backend.run(endless())
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        job.result()
    assert job.cancelled()
    assert backend.run(uniform(1)).result(timeout=20).success
