"""The slow, obvious simulator that every fast path is compared with."""

from collections import Counter

import numpy as np

from sparqsim_cli.program import Kind

NEGLIGIBLE = 1e-13  # paths less likely than this are not followed


def zero_state(qubits):
    state = np.zeros(1 << qubits, complex)
    state[0] = 1
    return state


def bit(state, qubit):
    """The value of `qubit` at each index of `state`."""
    return np.arange(len(state)) >> qubit & 1


def _apply_whole(state, record, tables):
    targets = [literal >> 1 for literal in record.literals[: record.target]]
    size, columns = 1 << len(targets), 1 << len(targets) if record.kind == Kind.MATRIX else 1
    matrix = np.array(tables.matrices).view(complex)[4 * record.operand :][: size * columns].reshape(size, -1)
    rows = sum(bit(state, target) << i for i, target in enumerate(targets))
    rest = np.arange(len(state)) & ~sum(1 << target for target in targets)
    offsets = [sum((k >> i & 1) << target for i, target in enumerate(targets)) for k in range(columns)]
    return sum(matrix[rows, k] * state[rest | offset] for k, offset in enumerate(offsets))


def apply_gate(state, record, tables):
    index = np.arange(len(state))
    value, controls = bit(state, record.target), record.literals
    if record.kind == Kind.GATE:
        matrix = np.reshape(tables.matrix(record.operand), (2, 2))
        changed = matrix[value, value] * state + matrix[value, 1 - value] * state[index ^ 1 << record.target]
    elif record.kind in (Kind.MATRIX, Kind.PREPARE):
        controls, changed = controls[record.target :], _apply_whole(state, record, tables)
    elif record.kind == Kind.SWAP:
        differ = value ^ bit(state, record.operand)
        changed = state[index ^ differ << record.target ^ differ << record.operand]
    else:
        assert record.kind == Kind.PHASE
        changed = state * tables.matrix(record.operand)[0]
    enabled = np.ones(len(state), bool)
    for literal in controls:
        enabled &= bit(state, literal >> 1) == literal & 1
    return np.where(enabled, changed, state)


def final_state(program, start=None):
    """The state of a program whose measurements are all final, just before them."""
    assert program.start.resume is None
    block = program.start.block
    state = zero_state(program.qubits) if start is None else start
    for record in block:
        if record.kind != Kind.MEASURE:
            state = apply_gate(state, record, block.tables)
    return state


def unitary(program):
    return np.column_stack([final_state(program, column) for column in np.eye(1 << program.qubits) + 0j])


def _collapse(state, bits, record):
    for outcome in (0, 1):
        part = np.where(bit(state, record.target) == outcome, state, 0)
        if np.vdot(part, part).real < NEGLIGIBLE:
            continue
        if record.kind == Kind.MEASURE:
            yield part, {**bits, record.operand: outcome}
        else:
            yield part[np.arange(len(state)) ^ outcome << record.target], bits


def _parity(bits, store):
    return (store.target + sum(bits.get(literal >> 1, 0) for literal in store.literals)) % 2


def _run_records(paths, records, tables):
    """Each path is an unnormalised state and its classical bits."""
    at = 0
    while at < len(records) and paths:
        record = records[at]
        at += 1
        if record.kind == Kind.TEST:
            middle, end = at + record.target, at + record.target + record.operand
            holds = [all(bits.get(x >> 1, 0) == x & 1 for x in record.literals) for _, bits in paths]
            yes = [path for path, held in zip(paths, holds, strict=True) if held]
            no = [path for path, held in zip(paths, holds, strict=True) if not held]
            paths = _run_records(yes, records[at:middle], tables) + _run_records(
                no, records[middle:end], tables
            )
            at = end
        elif record.kind == Kind.STORE:
            paths = [(state, {**bits, record.operand: _parity(bits, record)}) for state, bits in paths]
        elif record.kind in (Kind.MEASURE, Kind.RESET):
            paths = [path for state, bits in paths for path in _collapse(state, bits, record)]
        else:
            paths = [(apply_gate(state, record, tables), bits) for state, bits in paths]
    return paths


def path_ends(program):
    """The unnormalised state and the classical bits of each path, after its last measurement."""
    waiting = [(program.start, (zero_state(program.qubits), {}))]
    while waiting:
        segment, path = waiting.pop()
        for state, bits in _run_records([path], list(segment.block), segment.block.tables):
            if segment.resume:
                waiting.append((segment.resume([bits.get(b, 0) for b in segment.reads]), (state, bits)))
            else:
                yield state, bits


def distribution(program):
    """The exact probability of each counts key. A program with no registers shows its qubits."""
    found = Counter()
    for state, bits in path_ends(program):
        if program.registers:
            words = ["".join(str(bits.get(b, 0)) for b in register.bits) for register in program.registers]
            found[" ".join(words)[::-1]] += np.vdot(state, state).real
        else:
            found.update({f"{key:0{program.qubits}b}": abs(value) ** 2 for key, value in enumerate(state)})
    return dict(found)


def expectation(state, product):
    """`product` has a letter for some qubits."""
    turned = state
    for qubit, letter in product.items():
        signs = 1 - 2 * bit(state, qubit)
        flipped = turned[np.arange(len(state)) ^ 1 << qubit]
        turned = {"X": flipped, "Y": -1j * signs * flipped, "Z": signs * turned}[letter]
    return np.vdot(state, turned).real
