"""Programs written record by record, and seeded random ones."""

import cmath
import math
import random

import numpy as np

from sparqsim_cli.program import BitRegister, Block, Kind, Program, Segment, Tables

X = (0, 1, 1, 0)
Y = (0, -1j, 1j, 0)
H = tuple(entry * math.sqrt(0.5) for entry in (1, 1, 1, -1))


def phase(angle):
    return (1, 0, 0, cmath.exp(1j * angle))


def rx(angle):
    cosine, sine = math.cos(angle / 2), math.sin(angle / 2)
    return (cosine, -1j * sine, -1j * sine, cosine)


def ry(angle):
    cosine, sine = math.cos(angle / 2), math.sin(angle / 2)
    return (cosine, -sine, sine, cosine)


def dagger(matrix):
    a, b, c, d = (complex(entry).conjugate() for entry in matrix)
    return (a, c, b, d)


def on(*qubits):
    return tuple(2 * qubit + 1 for qubit in qubits)


def off(*qubits):
    return tuple(2 * qubit for qubit in qubits)


class Circuit:
    """Each entry is (kind, target, operand or matrix, literals)."""

    def __init__(self, qubits, clbits=0):
        self.qubits, self.clbits, self.entries = qubits, clbits, []

    def add(self, kind, target=0, operand=0, literals=()):
        self.entries.append((kind, target, operand, literals))
        return self

    def gate(self, matrix, target, literals=()):
        return self.add(Kind.GATE, target, matrix, literals)

    def layer(self, matrix, qubits):
        for qubit in qubits:
            self.gate(matrix, qubit)
        return self

    def matrix(self, rows, targets, literals=()):
        return self.add(Kind.MATRIX, len(targets), rows, on(*targets) + literals)

    def prepare(self, amplitudes, targets):
        return self.add(Kind.PREPARE, len(targets), amplitudes, on(*targets))

    def measure(self, qubit, clbit):
        return self.add(Kind.MEASURE, qubit, clbit)

    def reset(self, qubit):
        return self.add(Kind.RESET, qubit)

    def store(self, clbit, value, others=()):
        """The parity of the value and the other bits."""
        return self.add(Kind.STORE, value, clbit, on(*sorted(others)))

    def channel(self, channel, *qubits):
        return self.add(Kind.CHANNEL, 0, channel, on(*qubits))

    def misread(self, clbit, chance_for_0, chance_for_1):
        return self.add(Kind.MISREAD, (chance_for_0, chance_for_1, 0, 0), clbit)

    @property
    def noisy(self):
        return any(kind in (Kind.CHANNEL, Kind.MISREAD) for kind, *_ in self.entries)

    def when(self, literals, then, otherwise=None):
        others = otherwise.entries if otherwise else []
        self.add(Kind.TEST, len(then.entries), len(others), literals)
        self.entries += then.entries + others
        return self

    def undo(self, start=0, end=None):
        """Appends the inverse of some of its gates."""
        for kind, target, operand, literals in reversed(self.entries[start:end]):
            self.add(kind, target, operand if kind == Kind.SWAP else dagger(operand), literals)
        return self

    def decomposed_toffoli(self, a, b, target):
        t, tdg = phase(math.pi / 4), phase(-math.pi / 4)
        self.gate(H, target)
        for control, turn in ((b, tdg), (a, t), (b, tdg), (a, t)):
            self.gate(X, target, on(control)).gate(turn, target)
        return self.gate(t, b).gate(H, target).gate(X, b, on(a)).gate(t, a).gate(tdg, b).gate(X, b, on(a))

    def givens(self, angle, a, b):
        self.gate(X, b, on(a)).gate(ry(angle), a).gate(X, a, on(b)).gate(ry(-angle), a)
        return self.gate(X, a, on(b)).gate(X, b, on(a))

    def block(self, places=None, tables=None):
        """`places` moves each qubit to another number."""
        places = places or range(self.qubits)
        tables, records = tables or Tables(), bytearray()
        for kind, target, operand, literals in self.entries:
            if kind in (Kind.GATE, Kind.PHASE):
                operand = tables.matrix_number(tuple(map(complex, operand)))
            if kind == Kind.CHANNEL:
                operand = tables.channel_number(operand)
            if kind == Kind.MISREAD:
                target = tables.matrix_number(tuple(map(complex, target)))
            if kind in (Kind.MATRIX, Kind.PREPARE):
                operand = tables.entries_number(np.array(operand, complex).tobytes())
            if kind in (Kind.GATE, Kind.SWAP, Kind.MEASURE, Kind.RESET):
                target = places[target]
            if kind == Kind.SWAP:
                operand = places[operand]
            if kind not in (Kind.TEST, Kind.STORE):
                literals = tuple(2 * places[literal >> 1] + (literal & 1) for literal in literals)
            records += tables.pack(kind, target, operand, literals, kind.name.lower())
        return Block(records, tables, self.clbits)

    def program(self, places=None, qubits=None):
        block = self.block(places)
        registers = [BitRegister("c", range(self.clbits))] if self.clbits else []
        return Program(qubits or self.qubits, registers, Segment(block), block, noisy=self.noisy)


def brickwork(qubits, layers):
    draw, circuit = random.Random(0), Circuit(qubits, qubits)
    for layer in range(layers):
        for qubit in range(qubits):
            circuit.gate(ry(draw.uniform(0.5, 2)), qubit)
        for qubit in range(layer % 2, qubits - 1, 2):
            circuit.gate(X, qubit + 1, on(qubit))
    circuit.layer(H, range(qubits))
    for qubit in range(qubits):
        circuit.measure(qubit, qubit)
    return circuit


def in_segments(qubits, *parts):
    """One segment for each (circuit, bits that it reads); what follows does not depend on them."""
    segment, tables = None, Tables()
    for circuit, reads in reversed(parts):
        segment = Segment(
            circuit.block(None, tables), reads, segment and (lambda _bits, following=segment: following)
        )
    whole = Circuit(qubits, parts[0][0].clbits)
    whole.entries = [entry for circuit, _ in parts for entry in circuit.entries]
    return Program(qubits, [BitRegister("c", range(whole.clbits))], segment, whole.block(), noisy=whole.noisy)


def random_unitary(draw):
    first, second, third = (cmath.exp(1j * draw.uniform(-4, 4)) for _ in range(3))
    a, b, c, d = ry(draw.uniform(-7, 7))
    return (a * first, b * first * second, c * third, d * third * second)


def _still_matrix(draw):
    """One that does not interfere."""
    turn, other = (cmath.exp(1j * draw.uniform(-4, 4)) for _ in range(2))
    eighths = phase(draw.randrange(8) * math.pi / 4)
    return draw.choice([X, X, X, Y, eighths, eighths, (turn, 0, 0, other), (0, turn, other, 0), rx(math.pi)])


def add_random_gates(circuit, draw, count, mixing):
    """`mixing` is the share of the gates that interfere."""
    for _ in range(count):
        order = draw.sample(range(circuit.qubits), circuit.qubits)
        target, other = order[0], order[-1]
        controls = tuple(
            2 * q + (draw.random() < 0.8) for q in order[1:-1][: draw.choice([0, 0, 1, 1, 2, 4])]
        )
        choice = draw.random()
        if draw.random() < mixing:
            if choice < 0.15 and circuit.qubits >= 2:
                circuit.givens(draw.uniform(-3, 3), target, other)
            elif choice < 0.25 and circuit.qubits >= 3:
                circuit.decomposed_toffoli(*order[:3])
            else:
                matrix = draw.choice([H, H, rx(draw.uniform(-3, 3)), random_unitary(draw)])
                circuit.gate(matrix, target, controls if choice > 0.6 else ())
        elif choice < 0.1 and circuit.qubits >= 2:
            circuit.add(Kind.SWAP, target, other, controls)
        elif choice < 0.15:
            circuit.add(Kind.PHASE, 0, (cmath.exp(1j * draw.uniform(-4, 4)), 0, 0, 1), controls)
        else:
            circuit.gate(
                _still_matrix(draw), target, controls if choice < 0.7 or other == target else on(other)
            )
    return circuit


def random_circuit(seed, qubits, gates, mixing=0.3):
    return add_random_gates(Circuit(qubits), random.Random(seed), gates, mixing)


def _random_pair(draw):
    swap, iswap = (np.diag([1, turn, turn, 1])[[0, 2, 1, 3]] for turn in (1, 1j))
    entries = [[complex(draw.gauss(0, 1), draw.gauss(0, 1)) for _ in range(4)] for _ in range(4)]
    local = np.kron(*(np.reshape(random_unitary(draw), (2, 2)) for _ in range(2)))
    return draw.choice([swap, iswap, local, local @ swap, local @ iswap, np.linalg.qr(entries)[0]])


def add_routed_gates(circuit, draw, count, mixing):
    """As a transpiler writes them: swaps, whole or in part, and couplings of any strength in other bases."""
    for _ in range(count):
        low = draw.randrange(circuit.qubits - 1)
        a, b = draw.sample([low, low + 1], 2)
        slip = draw.uniform(-4, 4) * draw.choice([1e-15, 1e-13, 1e-12, 1e-11, 1e-9, 1e-6, 1e-3])
        angle = draw.choice([slip, draw.randrange(4) * math.pi / 2 + slip, draw.uniform(-4, 4)])
        match draw.randrange(7):
            case 0:
                circuit.add(Kind.SWAP, a, b)
            case 1:
                circuit.gate(X, a, on(b)).gate(draw.choice([phase, rx])(angle), a).gate(X, b, on(a))
                circuit.gate(X, a, draw.choice([on, on, off])(b))
            case 2:
                circuit.gate(X, a, on(b)).gate(X, b, on(a))
            case 3:
                basis = draw.choice([H, ry(slip), random_unitary(draw)])
                circuit.gate(basis, a).gate(X, a, on(b)).gate(phase(angle), a).gate(X, a, on(b))
                circuit.gate(dagger(basis), a)
            case 4:
                circuit.gate(draw.choice([phase, rx])(angle), a, draw.choice([(), on(b), off(b)]))
            case 5:
                circuit.matrix(_random_pair(draw), (a, b))
            case _:
                add_random_gates(circuit, draw, 1, mixing)
    return circuit


def add_near_cliffords(circuit, draw, count, mixing, others=0.15):
    """Clifford gates in many spellings, and a share of others. Some are all but Clifford."""
    for _ in range(count):
        a, b, *rest = draw.sample(range(circuit.qubits), min(4, circuit.qubits))
        control = draw.choice([on, on, off])(b)
        quarters = draw.randrange(4) * math.pi / 2
        if draw.random() < others:
            slip = draw.uniform(-4, 4) * draw.choice([1e-14, 1e-13, 1e-12, 1e-11, 1e-9, 1e-3])
            turn = draw.choice([phase, phase, rx, ry])
            angle = draw.choice([math.pi / 4, -math.pi / 4, quarters + slip, draw.uniform(-4, 4)])
            match draw.randrange(6):
                case 0:
                    circuit.gate(
                        draw.choice([X, Y, phase(math.pi)]), a, control + on(*rest[: draw.randint(1, 2)])
                    )
                case 1:
                    circuit.gate(turn(angle), a, control)
                case 2:
                    circuit.gate(turn(angle), a).gate(X, b, on(a)).gate(turn(-angle), a)
                case _:
                    circuit.gate(turn(angle), a)
        elif draw.random() < mixing:
            circuit.gate(draw.choice([H, H, rx(quarters), ry(quarters), phase(quarters)]), a)
        elif draw.random() < 0.15:
            turn = draw.choice([rx, ry, phase])
            circuit.gate(turn(quarters), a, off(b)).gate(turn(-quarters), a, on(b))
        else:
            circuit.gate(draw.choice([X, X, Y, phase(math.pi)]), a, draw.choice([control, control, ()]))
    return circuit


def _add_random_statement(circuit, draw, depth, add_gates):
    choice = draw.random()
    qubit, clbit = draw.randrange(circuit.qubits), draw.randrange(circuit.clbits)
    if choice < 0.2:
        circuit.measure(qubit, clbit)
    elif choice < 0.3:
        circuit.reset(qubit)
    elif choice < 0.33:
        circuit.store(clbit, draw.randrange(2), range(qubit % 2, clbit))
    elif choice < 0.5 and depth < 2:
        parts = [Circuit(circuit.qubits, circuit.clbits) for _ in range(2)]
        for part in parts:
            for _ in range(draw.randrange(3)):
                _add_random_statement(part, draw, depth + 1, add_gates)
        bits = draw.sample(range(circuit.clbits), draw.randint(1, 2))
        circuit.when(tuple(2 * bit + draw.randrange(2) for bit in bits), *parts)
    else:
        add_gates(circuit, draw, 3, mixing=0.5)


def random_dynamic_circuit(seed, qubits, statements=18, clbits=4, add_gates=add_random_gates):
    draw = random.Random(seed)
    circuit = Circuit(qubits, clbits).layer(ry(1.1), range(qubits))
    for _ in range(statements):
        _add_random_statement(circuit, draw, 0, add_gates)
    return circuit.measure(0, 0).measure(qubits - 1, 1)
