"""The planner keeps states small. These circuits would need 2^60 branches or more in the order written."""

import math

from support.circuits import Circuit, H, X, on, phase
from support.engine import run


def test_each_qubit_closes_before_the_next_opens():
    circuit = Circuit(201).gate(X, 200).layer(H, range(201))
    for qubit in range(0, 200, 3):
        circuit.gate(X, 200, on(qubit))
    result = run(circuit.layer(H, range(200)).program())
    assert result.peak_branches <= 4
    assert next(iter(result.counts))[1:] == "".join("100"[qubit % 3] for qubit in reversed(range(200)))


def test_a_pending_gate_is_not_pulled_forward_by_a_phase_after_it():
    circuit = Circuit(102).layer(X, [100, 101]).layer(H, range(100)).layer(phase(0.3), range(100))
    for qubit in range(100):
        circuit.gate(phase(math.pi - 0.3), qubit, on(100, 101)).gate(phase(0.2), qubit, on(100)).gate(
            phase(-0.2), qubit, on(101)
        )
    result = run(circuit.layer(H, range(100)).program())
    assert result.peak_branches == 2
    assert result.counts == {"1" * 102: 1}


def test_gates_stay_pending_across_a_condition():
    circuit = Circuit(63, 1).gate(X, 60).gate(X, 61).layer(H, range(60)).gate(X, 62).measure(62, 0)
    circuit.when(on(0), Circuit(63).gate(X, 60).gate(X, 60).gate(X, 61).gate(X, 61))
    for qubit in range(60):
        circuit.gate(phase(math.pi), qubit, on(60, 61, 62))
    assert run(circuit.layer(H, range(60)).program()).peak_branches == 2


def test_a_decomposed_toffoli_is_a_permutation():
    circuit = Circuit(80).layer(X, [0, 1])
    for qubit in range(78):
        circuit.decomposed_toffoli(qubit, qubit + 1, qubit + 2)
    result = run(circuit.program())
    assert "join" not in result.passes
    assert result.counts == {"1" * 80: 1}


def test_a_givens_rotation_is_one_mix():
    result = run(Circuit(3).gate(X, 0, ()).gate(X, 1, on(0, 2)).givens(0.4, 0, 2).program())
    assert result.passes["join"].gates == 1


def test_resets_that_find_zero_do_not_end_a_run():
    circuit = Circuit(12).layer(H, range(11)).gate(X, 11, on(*range(11))).undo(-1)
    for qubit in list(range(10)) * 20:
        circuit.reset(11).gate(X, 11, on(qubit, 10)).gate(phase(0.1), 11).gate(X, 11, on(qubit, 10))
    passes = run(circuit.program()).passes
    assert passes["sliced"].passes == 1
    assert "measure" not in passes
