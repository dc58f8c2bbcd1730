"""The command against answers that are worked out on paper. These need no other simulator."""

import cmath
import math
import re

import numpy as np
import pytest

from sparqsim_cli import generators
from support.command import RING_Z, ising_ring, sparqsim_json
from support.engine import assert_sampled_from
from support.shared import ROOT

CIRCUITS = ROOT / "circuits"
WIDE_METHODS = ["auto", "sparse", "chain", "clifford"]
METHODS = [*WIDE_METHODS, "dense", "density"]


def run(program, *options):
    found = sparqsim_json("run", "-", "--seed", 1, *options, program=program)
    assert "samples" in found or sum(found["counts"].values()) == found["shots"]
    return found


def close(expected):
    return pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_teleporting_keeps_the_message_and_shows_two_fair_coins(method):
    found = run((CIRCUITS / "teleport.qasm").read_text(), "--method", method, "--shots", "1e5")
    message = {"0": math.cos(math.pi / 6) ** 2, "1": math.sin(math.pi / 6) ** 2}
    outcomes = {f"{bit} {a} {b}": share / 4 for bit, share in message.items() for a in "01" for b in "01"}
    assert_sampled_from(found["counts"], outcomes)


@pytest.mark.parametrize("method", WIDE_METHODS)
def test_the_adder_adds(method):
    found = run((CIRCUITS / "adder.qasm").read_text(), "--method", method, "--shots", 4000)
    sums = {added: divmod(2**32 - 3 + added, 2**32) for added in range(8)}
    outcomes = {f"{carry} {total:032b} {added:03b}": 1 / 8 for added, (carry, total) in sums.items()}
    assert_sampled_from(found["counts"], outcomes)


@pytest.mark.parametrize("method", WIDE_METHODS)
def test_a_ghz_state_of_255_qubits(method):
    every_x = " ".join(f"X{qubit}" for qubit in range(255))
    products = {every_x: 1, every_x.replace("X", "Y", 2): -1, "Z0 Z254": 1, "Z100": 0}
    asked = [word for product in products for word in ("--expect", product)]
    found = run(generators.ghz(255), "--method", method, "--marginals", *asked)
    assert_sampled_from(found["counts"], {"0" * 255: 0.5, "1" * 255: 0.5})
    assert found["marginals"] == close([0.5] * 255)
    assert found["expectations"] == close(products)


@pytest.mark.parametrize(("method", "qubits"), [("auto", 40), ("chain", 40), ("sparse", 18), ("dense", 20)])
def test_the_fourier_transform_of_a_number(method, qubits):
    size = 2**qubits
    number, places = size * 5 // 7, [0, 1, size // 3, size - 2]
    flips = "".join(f"x q[{qubit}];" for qubit in range(qubits) if number >> qubit & 1)
    program = generators.fourier_transform(qubits).replace("h q", f"{flips}h q", 1)
    reversed_bits = [f"{place:0{qubits}b}"[::-1] for place in places]
    asked = [word for bits in reversed_bits for word in ("--amplitude", bits)]
    found = run(program, "--method", method, "--shots", 0, *asked)["amplitudes"]
    phases = [cmath.exp(2j * math.pi * (number * place % size) / size) for place in places]
    assert [complex(*found[bits]) * math.sqrt(size) for bits in reversed_bits] == close(phases)


@pytest.mark.parametrize("method", ["auto", "sparse", "dense", "chain"])
def test_the_swap_test_measures_the_overlap(method):
    program = generators.swap_test(6)
    first, second = np.array(re.findall(r"rx\((.+)\)", program), float).reshape(2, 6)
    overlap = np.prod(np.cos((first - second) / 2) ** 2)
    assert run(program, "--method", method, "--marginals")["marginals"][0] == close((1 - overlap) / 2)


@pytest.mark.parametrize(("method", "address"), [("auto", 6), ("sparse", 3), ("dense", 1), ("chain", 4)])
def test_the_qram_reads_its_cell(method, address):
    memory = [0, 1, 1, 0, 1, 0, 1, 1]
    found = run(generators.bucket_brigade_qram(memory, address), "--method", method, "--top", 2)
    bits = f"{memory[address]}{''.join(map(str, reversed(memory)))}{0:08b}{address:03b}"
    assert found["top"] == [[bits, close(1), close(0)]]
    assert (found["branches"], found["counts"]) == (1, {bits: 1024})


def test_an_ising_ring_on_light_cones():
    found = run(ising_ring(300, strides=(1,)), "--shots", 0, "--marginals", "--expect", "Z0 Z150")
    assert found["marginals"] == close([(1 - RING_Z) / 2] * 300)
    assert found["expectations"] == close({"Z0 Z150": RING_Z**2})


@pytest.mark.parametrize("method", METHODS)
def test_a_noisy_bell_pair(method):
    """Depolarising both qubits makes them differ half of the time, and so does misreading just one."""
    noise = ("--gate-error", "0,0.2", "--readout-error", 0.05)
    found = run((CIRCUITS / "bell.qasm").read_text(), "--method", method, "--shots", "1e5", *noise)
    differ, misread = 0.2 / 2, 2 * 0.05 * 0.95
    odd = differ * (1 - misread) + (1 - differ) * misread
    assert_sampled_from(
        found["counts"], {"01": odd / 2, "10": odd / 2, "00": (1 - odd) / 2, "11": (1 - odd) / 2}
    )


def test_a_loop_that_tosses_until_it_sees_a_one():
    program = """
        input float theta; output uint[8] tosses; qubit q; bit coin;
        tosses = 0;
        while (!coin) { ry(theta) q; coin = measure q; tosses += 1; }
    """
    found = run(program, "--input", "theta=2*pi/3", "--shots", "1e6")
    geometric = {str(tosses): 0.75 * 0.25 ** (tosses - 1) for tosses in range(1, 40)}
    assert_sampled_from(found["outputs"]["tosses"], geometric)


@pytest.mark.parametrize("rows", [[[2, 1], [1, 3]], [[2, 1], [0, -3]]], ids=["definite", "general"])
def test_the_solver_agrees_with_cramers_rule(rows, tmp_path):
    (a, b), (c, d) = rows
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",")
    found = sparqsim_json("solve", tmp_path / "a.csv")
    expected = [(d - b) / (a * d - b * c), (a - c) / (a * d - b * c)]
    assert [complex(*pair) for pair in found["x"]] == pytest.approx(expected, abs=1e-5)
