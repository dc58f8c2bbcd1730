"""Trivial edits that once made a run thousands of times dearer. Costs are counted, never timed."""

import itertools
import math
import random

import pytest

from sparqsim_cli.engine import Meter
from sparqsim_cli.errors import LimitError
from sparqsim_cli.program import Kind
from sparqsim_cli.simulate.chooser import force
from sparqsim_cli.simulate.job import Goal
from support import reference
from support.circuits import Circuit, H, X, on, phase, random_unitary, ry
from support.engine import CANDIDATES, assert_sampled_from, make_job, run
from support.goals import assert_average, average_of


def cost(program, **setup):
    return sum(trial.cost for trial in run(program, explain=True, **setup).explanation)


def reset_often(qubits, linked):
    """With `linked`, the qubit that is reset shares a factor with the others, but is not entangled."""
    circuit = Circuit(qubits).layer(ry(1.0), range(1, qubits)).gate(phase(1.0), 1, on(*range(2, qubits)))
    for turn in range(12):
        circuit.gate(ry(1.0 + turn / 10), 0)
        if linked:
            circuit.gate(phase(1.0), 0, on(1, 2, 3)).gate(phase(-1.0), 0, on(1, 2, 3))
        circuit.reset(0).gate(ry(0.3), 1 + turn % 3)
    return circuit.program()


@pytest.mark.parametrize("method", ["sparse", "dense", "auto"])
@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("qubits", [4, 11])
def test_a_reset_of_an_unentangled_qubit_does_not_split_the_shots(qubits, linked, method):
    assert run(reset_often(qubits, linked), method=method, shots=10**4).passes["sample"].passes == 1


@pytest.mark.parametrize("name", ["factors", "branches", "vector"])
@pytest.mark.parametrize("angle", [1e-11, 1e-9, 3e-8, 1e-7, 1e-5])
def test_a_reset_of_a_barely_entangled_qubit_is_exact(angle, name):
    """Its purity falls short by the square of the angle, but one outcome alone is out by the angle itself."""
    program = Circuit(2).layer(H, range(2)).gate(phase(angle), 0, on(1)).reset(0).program()
    products, ends = [{1: "Y"}, {1: "X"}], [state for state, _ in reference.path_ends(program)]
    assert_average(force(make_job(program, average_of(products)), CANDIDATES[name]).answers, products, ends)


def test_sampling_a_product_with_few_outcomes_is_not_linear_in_the_shots():
    circuit = Circuit(200, 3).layer(ry(1.0), range(200)).measure(0, 0).measure(70, 1).measure(199, 2)
    few, many = (cost(circuit.program(), method="auto", shots=shots) for shots in (10**3, 10**15))
    assert many <= 1.1 * few
    one = math.sin(0.5) ** 2
    odds = {f"{key:03b}": one ** key.bit_count() * (1 - one) ** (3 - key.bit_count()) for key in range(8)}
    assert_sampled_from(run(circuit.program(), method="auto", shots=10**15).counts, odds)


def scramble(circuit, qubits, layers):
    draw = random.Random(0)
    for _ in range(layers):
        order = draw.sample(qubits, len(qubits))
        for qubit in order:
            circuit.gate(random_unitary(draw), qubit)
        for a, b in zip(order[::2], order[1::2], strict=False):
            circuit.gate(X, a, on(b))
    return circuit


class Watchful(Meter):
    """Holds a checkpoint, and so a look at the rest of the plan, at every chance."""

    limit = 0

    def review(self, usage):
        self.limit = usage.projected + 1


def after_a_start(qubits):
    """Ten qubits fill up, and no gate on the others can be ordered before that."""
    circuit = scramble(Circuit(qubits), range(10), 12)
    for qubit in range(10, qubits):
        circuit.gate(phase(0.1), qubit, on(*range(10)))
    return circuit


def watched(circuit, meter):
    job = make_job(circuit.program(), Goal(marginals=True), budget=4 << 20, changes={"outlook_cost": 20_000})
    return CANDIDATES["factors"].run(job, meter)


def test_a_state_that_is_growing_past_the_budget_is_refused_early():
    circuit = scramble(after_a_start(30), range(30), 10)
    with pytest.raises(LimitError, match=r"at \d{3},\d{3} stored amplitudes"):
        watched(circuit, None)
    with pytest.raises(LimitError, match=r"at (\d,)?\d{3} stored amplitudes, where \d\d entangled qubits"):
        watched(circuit, Watchful())


def pending_hadamards(circuit, qubits):
    circuit.layer(H, qubits)
    for a, b in 3 * list(itertools.pairwise([*qubits, qubits[0]])):
        circuit.gate(X, a, on(b))
    circuit.layer(H, qubits)


def undone_after_a_swap(circuit, qubits, both=False):
    for a, b in zip(qubits[::2], qubits[1::2], strict=True):
        circuit.gate(phase(0.1), a, on(0, 1, 2)).gate(phase(0.1), b, on(0, 1, 2))
        circuit.gate(ry(1.0), a).gate(ry(0.6 * both), b).gate(phase(1.0), a, on(0, 1, 2, b))
        circuit.add(Kind.SWAP, a, b).gate(phase(-1.0), b, on(0, 1, 2, a))
        circuit.gate(ry(-1.0), b).gate(ry(-0.6 * both), a)
        circuit.gate(phase(1.0), a, on(0, 1, 2)).gate(phase(1.0), b, on(0, 1, 2)).layer(ry(0.5), range(3))


def both_undone_after_a_swap(circuit, qubits):
    undone_after_a_swap(circuit, qubits, both=True)


def undone_on_a_copy(circuit, qubits):
    for a, b in zip(qubits[::2], qubits[1::2], strict=True):
        circuit.gate(phase(0.1), a, on(0, 1, 2)).gate(ry(1.0), a).gate(X, b, on(a))
        circuit.gate(phase(1.0), a, on(0, 1, 2)).gate(phase(-1.0), b, on(0, 1, 2)).gate(X, a, on(b))
        circuit.gate(ry(-1.0), b).gate(phase(1.0), b, on(0, 1, 2)).layer(ry(0.5), range(3))


@pytest.mark.parametrize(
    "ending", [pending_hadamards, undone_after_a_swap, both_undone_after_a_swap, undone_on_a_copy]
)
def test_a_state_that_will_fit_is_not_refused_by_its_outlook(ending):
    circuit = after_a_start(40)
    ending(circuit, range(10, 40))
    assert watched(circuit, None).marginals[10:] == pytest.approx([0] * 30, abs=1e-9)
    assert watched(circuit, Watchful()).marginals[10:] == pytest.approx([0] * 30, abs=1e-9)
