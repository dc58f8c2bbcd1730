"""A slow density-matrix simulator, and seeded random noise for it to check."""

import functools
import itertools
import math
from collections import Counter, defaultdict

import numpy as np

from sparqsim_cli.program import Kind, kraus_channel, pauli_channel
from support import reference

PAULIS = {"I": np.eye(2), "X": np.eye(2)[::-1], "Y": np.array([[0, -1j], [1j, 0]]), "Z": np.diag([1, -1])}
_GIVEN = {}  # each channel's operators as they were given, and not as the product has read them


def product_matrix(letters):
    """Letter i is on qubit i."""
    return functools.reduce(np.kron, [PAULIS[letter] for letter in reversed(letters)], np.eye(1))


def paulis(terms):
    channel = pauli_channel(terms)
    _GIVEN[channel] = [math.sqrt(chance) * product_matrix(letters) for letters, chance in terms.items()]
    return channel


def kraus(operators):
    channel = kraus_channel(operators)
    _GIVEN[channel] = list(map(np.array, operators))
    return channel


def depolarising(chance, qubits=1):
    products = ["".join(letters) for letters in itertools.product("IXYZ", repeat=qubits)]
    return paulis(
        dict.fromkeys(products, chance / 4**qubits) | {"I" * qubits: 1 - chance + chance / 4**qubits}
    )


def damping_operators(chance):
    return [np.diag([1, math.sqrt(1 - chance)]), np.array([[0, math.sqrt(chance)], [0, 0]])]


def _isometry(draw, rows, columns):
    return np.linalg.qr(
        [[complex(draw.gauss(0, 1), draw.gauss(0, 1)) for _ in range(columns)] for _ in range(rows)]
    )[0]


def random_channel(draw, only_paulis=False):
    qubits = draw.choice([1, 1, 1, 2, 2, 3])
    chance, size = draw.choice([1e-4, 0.02, 0.02, 0.3, 0.9, 1]), 1 << qubits
    rest = [math.sqrt(1 - chance) * np.eye(size)]
    match draw.randrange(2 if only_paulis else 7):
        case 0:
            return depolarising(chance, qubits)
        case 1:
            terms = Counter({"I" * qubits: 1 - chance})
            for _ in range(2):
                terms["".join(draw.choices("IXYZ", k=qubits))] += chance / 2
            return paulis(terms)
        case 2:
            return kraus([*rest, math.sqrt(chance) * _isometry(draw, size, size)])
        case 3:
            return kraus(damping_operators(chance))
        case 4:  # a reset, or on several qubits a measurement of whether they are all 0
            ground = np.diag([1] + [0] * (size - 1))
            other = np.eye(size) - ground if qubits > 1 else np.eye(2, k=1)
            return kraus([*rest, math.sqrt(chance) * ground, math.sqrt(chance) * other])
        case 5:
            return kraus([np.kron(a, b) for a in damping_operators(chance) for b in damping_operators(0.05)])
    return kraus([*rest, *(math.sqrt(chance) * _isometry(draw, 2 * size, size).reshape(2, size, size))])


def with_noise(circuit, draw, channels, only_paulis=False):
    """Puts that many channels and readout errors anywhere, also inside conditions."""
    for _ in range(channels):
        at = draw.randrange(len(circuit.entries) + 1)
        measured = [place for place, entry in enumerate(circuit.entries) if entry[0] == Kind.MEASURE]
        if measured and draw.random() < 0.3:
            at, first = draw.choice(measured) + 1, draw.choice([0, 0.1, 0.1, 1])
            circuit.misread(circuit.entries[at - 1][2], first, draw.choice([first, 0.25]))
        else:
            channel = random_channel(draw, only_paulis)
            circuit.channel(channel, *draw.sample(range(circuit.qubits), channel.qubits))
        for place, (kind, then, otherwise, literals) in enumerate(circuit.entries[:at]):
            if kind == Kind.TEST and at <= place + then + otherwise:
                in_first = at <= place + then
                circuit.entries[place] = (kind, then + in_first, otherwise + (not in_first), literals)
        circuit.entries.insert(at, circuit.entries.pop())
    return circuit


def _embedded(operator, qubits, width):
    index = np.arange(1 << width)
    own = sum((index >> qubit & 1) << i for i, qubit in enumerate(qubits))
    others = index & ~sum(1 << qubit for qubit in qubits)
    return operator[np.ix_(own, own)] * (others[:, None] == others)


def _operators(record, tables, width):
    if record.kind == Kind.CHANNEL:
        qubits = [literal >> 1 for literal in record.literals]
        return [_embedded(each, qubits, width) for each in _GIVEN[tables.channel(record.operand)]]
    if record.kind == Kind.RESET:
        return [_embedded(each, [record.target], width) for each in damping_operators(1)]
    return [
        np.column_stack([reference.apply_gate(column, record, tables) for column in np.eye(1 << width) + 0j])
    ]


def _outcomes(record, tables, bits, matrix):
    """The values of the record's bit, each with its part of the matrix."""
    if record.kind == Kind.STORE:
        return [((record.target + sum(bits >> (literal >> 1) for literal in record.literals)) % 2, matrix)]
    if record.kind == Kind.MISREAD:
        value = bits >> record.operand & 1
        chance = tables.matrix(record.target)[value].real
        return [(value, (1 - chance) * matrix), (1 - value, chance * matrix)]
    values = np.arange(len(matrix)) >> record.target & 1
    return [(value, matrix * np.outer(values == value, values == value)) for value in (0, 1)]


def _run(parts, records, tables, width):
    """`parts` has an unnormalised density matrix for each value of the classical bits."""
    at = 0
    while at < len(records):
        record, after = records[at], defaultdict(int)
        at += 1
        if record.kind == Kind.TEST:
            middle, end = at + record.target, at + record.target + record.operand
            for bits, matrix in parts.items():
                holds = all(bits >> (literal >> 1) & 1 == literal & 1 for literal in record.literals)
                body = records[at:middle] if holds else records[middle:end]
                for new, part in _run({bits: matrix}, body, tables, width).items():
                    after[new] += part
            at = end
        elif record.kind in (Kind.MEASURE, Kind.STORE, Kind.MISREAD):
            for bits, matrix in parts.items():
                for value, part in _outcomes(record, tables, bits, matrix):
                    after[bits & ~(1 << record.operand) | value << record.operand] += part
        else:
            operators = _operators(record, tables, width)
            after = {bits: sum(k @ matrix @ k.conj().T for k in operators) for bits, matrix in parts.items()}
        parts = after
    return parts


def final_parts(program):
    """Of a program whose outline is the whole of it."""
    start = np.zeros((1 << program.qubits,) * 2, complex)
    start[0, 0] = 1
    return _run({0: start}, list(program.outline), program.outline.tables, program.qubits)


def distribution(program):
    found = {bits: np.trace(part).real for bits, part in final_parts(program).items()}
    return {f"{bits:0{program.clbits}b}": chance for bits, chance in found.items() if chance > 1e-20}


def expectation(matrix, letters):
    return np.trace(matrix @ product_matrix(letters)).real
