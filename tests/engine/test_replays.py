"""A path that gave up its state meets the same outcomes when it is run again."""

import pytest

from sparqsim_cli import qasm
from sparqsim_cli.engine import Settings, Simulation
from support.circuits import Circuit, H, X, on, phase, random_dynamic_circuit, ry
from support.engine import LEVELS, assert_sampled_from, run

REPLAYED = {"waiting_states": 0}


@pytest.mark.parametrize("tuning", ["default", "all_thresholds_passed"])
@pytest.mark.parametrize("method", ["sparse", "dense", "auto"])
def test_replaying_every_path_changes_nothing(method, tuning):
    for seed in range(25):
        program = random_dynamic_circuit(seed, 4 + seed % 4).program()
        setup = {"method": method, "tuning": tuning, "shots": 300, "marginals": True, "threads": 2}
        assert run(program, changes=REPLAYED, **setup).counts == run(program, **setup).counts


def test_replays_go_through_continuations():
    text = """OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c; output int heads; heads = 0;
        while (heads < 3 && !c[1]) { h q[0]; cry(1) q[0], q[1]; c = measure q; heads += int(c[0]); }"""
    kept, replayed = (run(qasm.read_text(text), shots=500, changes=changes) for changes in ({}, REPLAYED))
    assert len(kept.outputs["heads"]) == 3
    assert replayed.outputs == kept.outputs


def entangled(circuit, qubits):
    circuit.layer(ry(1.0), qubits)
    for qubit in qubits[1:]:
        circuit.gate(phase(2.0), qubit, on(qubit - 1))


@pytest.mark.parametrize("small_qubits", [(10, 2), (2, 10)])
@pytest.mark.parametrize(("precision", "angle"), [("double", 1e-13), ("single", 1e-6)])
def test_a_replay_in_another_form_meets_the_same_outcomes(precision, angle, small_qubits):
    """Bit 0 is all but certain. A small factor keeps its other outcome, and a vector takes it for residue."""
    circuit, coin, lone = Circuit(9, 4), 7, 8
    entangled(circuit, range(6))
    circuit.gate(ry(angle), 6, on(5)).measure(6, 0).reset(6)
    for clbit in (1, 2):
        circuit.gate(H, coin).measure(coin, clbit).reset(coin)
    circuit.gate(ry(angle), lone).measure(lone, 3).reset(lone).gate(X, coin, on(6, lone))
    first, later = (REPLAYED | {"small_qubits": qubits} for qubits in small_qubits)
    settings = Settings(1, 1 << 30, LEVELS[-1], first, "factors", precision)
    with Simulation(settings, circuit.qubits, 4000, 1, shown=range(4)) as simulation:
        simulation.enter(circuit.block())
        simulation.advance()
        simulation.sample()
        simulation.retune(settings._replace(tuning=later))
        simulation.finish()
        assert_sampled_from(simulation.tally(), dict.fromkeys([0b0000, 0b0010, 0b0100, 0b0110], 0.25))
