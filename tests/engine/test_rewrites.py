"""Each rewrite alone leaves the answer to every goal as it was."""

import random

import pytest

from sparqsim_cli.engine import Rewrites
from sparqsim_cli.program import Kind
from sparqsim_cli.simulate.chooser import force
from sparqsim_cli.simulate.direct import Direct
from support import reference
from support.circuits import Circuit, H, X, add_routed_gates, dagger, on, phase, random_unitary, ry
from support.engine import assert_matches_reference, assert_sampled_from, make_job, run
from support.goals import GOALS, random_case


def only(rewrites):
    return Direct(str(rewrites.name), "factors", rewrites)


@pytest.mark.parametrize("goal", GOALS)
def test_each_rewrite_alone_and_in_company(goal):
    for seed in range(12):
        case, draw = random_case(goal, f"rewrites {seed}", 3 + seed % 3), random.Random(seed)
        # Bundles do not go with the rewrites that see whole blocks.
        company = Rewrites(sum(each for each in Rewrites if draw.random() < 0.6)) & ~Rewrites.BUNDLE
        tuning = {"bundle_steps": 2, "plan_window": draw.choice([5, 1000])}
        for rewrites in (*Rewrites, company):
            job = make_job(case.program, case.goal, changes=tuning, seed=seed)
            case.check(force(job, only(rewrites)).answers)


def test_lifting_keeps_the_state_and_its_global_phase():
    for seed in range(150):
        draw, qubits = random.Random(seed), 2 + seed % 4
        circuit = Circuit(qubits)
        for qubit in range(qubits):
            circuit.gate(random_unitary(draw), qubit)
        assert_matches_reference(add_routed_gates(circuit, draw, 12, 0.3), candidate=only(Rewrites.LIFT))


def test_lifting_takes_out_routing():
    circuit = Circuit(40).layer(ry(1.0), range(40))
    for qubit in range(39):
        circuit.gate(X, qubit, on(qubit + 1)).gate(X, qubit + 1, on(qubit)).gate(X, qubit, on(qubit + 1))
    assert run(circuit.program(), candidate=only(Rewrites.LIFT), top=1).peak_branches == 80


def test_lifting_finds_the_basis_in_which_gates_are_diagonal():
    draw, circuit = random.Random(0), Circuit(40).layer(X, range(0, 40, 3))
    for _ in range(200):
        control, target = draw.sample(range(40), 2)
        basis = random_unitary(draw)
        circuit.gate(dagger(basis), target).gate(basis, target).gate(H, target)
        circuit.gate(X, target, on(control)).gate(H, target).gate(phase(0.3), control)
    assert run(circuit.program(), candidate=only(Rewrites.LIFT), top=1).peak_branches <= 1


@pytest.mark.parametrize("window", [1, 2, 1000])
def test_a_deferred_measurement_follows_its_qubit_through_lifted_swaps(window):
    circuit = Circuit(3, 3).gate(ry(1.0), 0).gate(ry(2.0), 1).add(Kind.SWAP, 0, 1).measure(0, 0)
    body = Circuit(3).add(Kind.SWAP, 1, 2).measure(2, 1)
    program = circuit.when((2 * 2,), body).program()
    result = run(program, candidate=only(Rewrites.LIFT), shots=10**6, changes={"plan_window": window})
    assert_sampled_from(result.counts, reference.distribution(program))
