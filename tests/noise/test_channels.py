"""Kraus operators as the records that the engine applies."""

from functools import reduce
from itertools import product

import numpy as np
import pytest

from sparqsim_cli.program import Kind, Tables, kraus_channel, pauli_channel
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.matrices import PAULIS
from sparqsim_cli.program.stream import OPERATOR

PAULI = {letter: np.reshape(matrix, (2, 2)) for letter, matrix in PAULIS.items()}
DECAY = [np.diag([1, 0.8]), np.array([[0, 0.6], [0, 0]])]


def pauli_matrix(letters):
    return reduce(np.kron, [PAULI[letter] for letter in reversed(letters)])


def superoperator(operators):
    return sum(np.kron(np.conj(operator), operator) for operator in operators)


def random_operators(rng, qubits, count):
    size = 1 << qubits
    columns = np.linalg.qr(rng.normal(size=(count * size, size, 2)) @ [1, 1j])[0]
    return list(columns.reshape(count, size, size))


def shaped_operators(rng, qubits):
    """Of every shape that is written in its own way."""
    size = 1 << qubits
    (turn,) = random_operators(rng, qubits, 1)
    angles = rng.choice([0, 0.3, 1, np.pi / 2], size)
    diagonals = [np.diag(np.cos(angles)), np.diag(np.sin(angles) * 1j ** rng.random(size))]
    yield random_operators(rng, qubits, 3)
    yield [turn]
    yield diagonals
    yield [np.eye(size)[rng.permutation(size)] @ each for each in diagonals]
    yield [turn @ each for each in diagonals]
    yield [each @ turn for each in diagonals]
    yield [np.kron(a, b) for a in DECAY for b in random_operators(rng, qubits, 2)]
    yield [np.kron(b, a) for a in diagonals for b in random_operators(rng, 1, 2)]


@pytest.mark.parametrize("qubits", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_the_steps_floors_and_effects_are_those_of_the_operators(qubits, seed):
    for operators in shaped_operators(np.random.default_rng(seed), qubits):
        channel = kraus_channel(operators)
        assert abs(superoperator(channel.kraus()) - superoperator(operators)).max() < 1e-12
        assert channel.operators[0].floor == max(operator.floor for operator in channel.operators)
        basis = [pauli_matrix(letters[::-1]) for letters in product("IXYZ", repeat=channel.qubits)]
        for operator, matrix in zip(channel.operators, channel.kraus(), strict=True):
            effect = matrix.conj().T @ matrix
            assert np.linalg.eigvalsh(effect)[[0, -1]] == pytest.approx([operator.floor, operator.weight])
            assert all(step.literals for step in operator.steps if step.kind is Kind.DAMP)
            assert bool(operator.effect) == (operator.floor != operator.weight)
            if operator.effect:
                assert abs(np.tensordot(operator.effect, basis, 1) - effect).max() < 1e-12


def test_pauli_products_get_the_same_steps_from_matrices_as_from_letters():
    terms = {"IIIII": 0.7, "XYZIY": 0.2, "IIIZI": 0.1 - 1e-9, "YIIII": 1e-9}
    matrices = [np.sqrt(chance) * np.exp(0.4j) * pauli_matrix(letters) for letters, chance in terms.items()]
    for ours, theirs in zip(kraus_channel(matrices).operators, pauli_channel(terms).operators, strict=True):
        assert (ours.steps, ours.effect, ours.floor) == (theirs.steps, (), ours.weight)
        assert ours.weight == pytest.approx(theirs.weight)


def test_decay_takes_one_damping_and_no_interfering_gate():
    stay, jump = kraus_channel([*DECAY, np.zeros((2, 2))]).operators
    assert [(step.kind, step.matrix[0], step.literals) for step in stay.steps] == [(Kind.DAMP, 0.8, (1,))]
    assert [(step.kind, step.matrix) for step in jump.steps] == [
        (Kind.DAMP, (0, 0, 0, 0)),
        (Kind.GATE, PAULIS["X"]),
    ]


def test_a_tensor_product_is_written_factor_by_factor():
    channel = kraus_channel([np.kron(a, b) for a in DECAY for b in DECAY])
    assert all(len(step.targets + step.literals) == 1 for each in channel.operators for step in each.steps)


def test_rounded_operators_are_corrected():
    operators = np.round(random_operators(np.random.default_rng(0), 1, 2), 6)
    total = sum(each.conj().T @ each for each in kraus_channel(operators).kraus())
    assert abs(total - np.eye(2)).max() < 1e-13


@pytest.mark.parametrize(
    "operators", [[], DECAY[:1], [np.eye(3)], [np.eye(2), np.eye(4)], [[[np.nan, 0], [0, 1]]], [[["a"]]]]
)
def test_what_is_no_channel_is_refused(operators):
    with pytest.raises(Fault):
        kraus_channel(operators)


@pytest.mark.parametrize("terms", [{}, {"X": 0.5}, {"X": 0.5, "II": 0.5}, {"XAX": 1}, {"X": 2, "I": -1}])
def test_what_is_no_pauli_channel_is_refused(terms):
    with pytest.raises(Fault):
        pauli_channel(terms)


def test_a_channel_is_packed_once():
    tables, flip, decay = Tables(), pauli_channel({"X": 0.25, "I": 0.75}), kraus_channel(DECAY)
    assert [tables.channel_number(each) for each in (flip, decay, flip)] == [0, 1, 0]
    assert tables.channel(1) is decay
    assert list(tables.channels) == [1, 0, 2, 1, 2, 2]
    places = [operator[2:] for operator in OPERATOR.iter_unpack(tables.operators)]
    assert places == [(0, 0, 0), (0, 1, 0), (1, 1, 0), (2, 2, 4)]
