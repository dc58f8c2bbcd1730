"""`--method dense` against the reference, in both precisions."""

import itertools
import math
import random

import pytest

from sparqsim_cli.errors import LimitError
from support import reference
from support.circuits import (
    Circuit,
    H,
    X,
    add_routed_gates,
    off,
    on,
    phase,
    random_circuit,
    random_dynamic_circuit,
    random_unitary,
    rx,
    ry,
)
from support.engine import LEVELS, THREADS, TUNINGS, assert_matches_reference, assert_sampled_from, run

PRECISIONS = ["double", "single"]


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("level", LEVELS)
def test_random_circuits_of_every_small_width(level, tuning, precision):
    for qubits in range(1, 12):
        circuit = random_circuit(f"{level} {tuning} {precision}", qubits, 100, mixing=0.5)
        setup = {"level": level, "tuning": tuning, "precision": precision, "threads": THREADS[qubits % 3]}
        assert_matches_reference(circuit, method="dense", **setup)


def layered_circuit(seed, qubits):
    """Whole layers of rotations and of phases, which share sweeps."""
    draw, circuit = random.Random(seed), Circuit(qubits)
    for _ in range(4):
        for qubit in range(qubits):
            circuit.gate(draw.choice([H, rx(draw.uniform(-7, 7)), ry(draw.uniform(-7, 7)), ry(3.141)]), qubit)
        for _ in range(3 * qubits):
            a, b, c = draw.sample(range(qubits), 3)
            circuit.gate(phase(draw.uniform(-4, 4)), a, draw.choice([(), on(b), off(b), on(b) + off(c)]))
    return circuit


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("level", LEVELS)
def test_layered_circuits(level, tuning, precision):
    circuit = layered_circuit(f"{level} {tuning} {precision}", 12)
    assert_matches_reference(
        circuit, method="dense", level=level, tuning=tuning, precision=precision, threads=2
    )


def pairwise_circuit(seed, qubits):
    """On every ordered pair, gates that fuse into a full matrix, one that keeps parity, or phases."""
    draw, circuit = random.Random(seed), Circuit(qubits).layer(ry(1), range(qubits))
    for a, b in itertools.permutations(range(qubits), 2):
        turns = [phase(draw.uniform(-4, 4))]
        turns += draw.choice([[], [rx(draw.uniform(-4, 4)), random_unitary(draw)]])
        for _ in range(2):
            circuit.gate(X, a, on(b)).gate(turns[0], a).gate(turns[-1], b).gate(X, a, on(b))
            if draw.random() < 0.3:
                circuit.gate(random_unitary(draw), a)
    return add_routed_gates(circuit, draw, 60, 0.5)


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("level", LEVELS)
def test_gates_that_fuse_on_every_pair_of_bits(level, precision):
    for seed, method in enumerate(("dense", "dense", "auto")):
        circuit = pairwise_circuit(f"{level} {precision} {seed}", 7)
        changes = {"block_bytes": 512, "small_qubits": 2}
        assert_matches_reference(circuit, method=method, level=level, precision=precision, changes=changes)


@pytest.mark.parametrize("level", LEVELS)
def test_steep_rotations_do_not_overflow_single_precision(level):
    circuit = Circuit(9)
    for _ in range(6):
        circuit.layer(ry(math.pi - 0.002), range(9))
        for qubit in range(9):
            circuit.gate(phase(1), qubit, on((qubit + 1) % 9, (qubit + 2) % 9))
    assert_matches_reference(circuit, method="dense", level=level, precision="single")


@pytest.mark.parametrize("precision", PRECISIONS)
def test_a_vector_large_enough_to_search_for_its_blocks(precision):
    circuit = layered_circuit(1, 20)
    circuit.entries += random_circuit(1, 20, 40).entries
    setup = {"amplitudes": [f"{key:020b}" for key in range(5, 1 << 20, 99_991)], "threads": 2}
    found = run(circuit.program(), method="dense", precision=precision, **setup).amplitudes
    assert found == pytest.approx(
        run(circuit.program(), **setup).amplitudes, abs=1e-7 if precision == "single" else 1e-13
    )


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("level", LEVELS)
def test_random_dynamic_circuits(level, precision):
    for seed in range(16):
        program = random_dynamic_circuit(f"{level} {precision} {seed}", 2 + seed % 6).program()
        counts = run(
            program, method="dense", level=level, precision=precision, shots=100_000, seed=seed
        ).counts
        assert_sampled_from(counts, reference.distribution(program))


@pytest.mark.parametrize("precision", PRECISIONS)
def test_rounding_residue_is_neither_a_branch_nor_an_outcome(precision):
    circuit = Circuit(10).layer(ry(0.7), range(10)).gate(X, 0, on(*range(1, 10))).undo().reset(3).gate(H, 3)
    result = run(circuit.program(), method="dense", precision=precision, top=10)
    assert (result.branches, result.notices) == (2, [])
    assert [value for _, value in result.top] == pytest.approx([math.sqrt(0.5)] * 2, abs=1e-6)


@pytest.mark.parametrize(("qubits", "size"), [(40, "16 TiB"), (60, "16 EiB"), (5000, r"2\^5004 bytes")])
def test_a_vector_that_cannot_fit_is_refused_with_its_size(qubits, size):
    with pytest.raises(LimitError, match=f"--method dense.* {size}"):
        run(Circuit(qubits).program(), method="dense")
