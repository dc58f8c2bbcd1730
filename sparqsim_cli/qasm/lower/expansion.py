"""From one application of a gate, with its modifiers, to records."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

from sparqsim_cli.program.faults import Fault, LimitFault, counted, quoted
from sparqsim_cli.program.steps import BuiltIn, Step, inverted, pack_steps
from sparqsim_cli.qasm.classical.values import real
from sparqsim_cli.qasm.limits import MAX_MATRIX_QUBITS
from sparqsim_cli.qasm.lower.machine import Machine
from sparqsim_cli.qasm.lower.signatures import check_gate
from sparqsim_cli.qasm.lower.state import QUBIT, Application, Defined, Gate, Native, Reference
from sparqsim_cli.qasm.syntax import Body, Expression, For, GateCall, Idle, Name, Reset, Scope, Statement

_MOST_REPEATED = 1 << 12  # records; a larger whole power is taken of the gate's matrix


def expand_call(
    machine: Machine,
    call: GateCall,
    gates: Mapping[str, Gate],
    controls: tuple[int, ...] = (),
    inverse: bool = False,
    takes_errors: bool = True,
) -> None:
    """The last three come from the application of the gate whose body holds the call."""
    values, powers = _modifiers(machine, call, inverse) if call.modifiers or inverse else ((), ())
    gate = check_gate(machine.state, gates, call, len(values))
    if isinstance(gate, Defined) and gate.unused:
        angles = tuple(_angles_in_use(machine, call, gate))
    else:
        angles = tuple([machine.angle(argument) for argument in call.arguments])
    rows = broadcast(machine, call.operands[: len(values) + gate.qubits])
    machine.output.reserve(gate.size * len(rows) if 0 not in powers else 0)
    expand = _expand_with_errors if takes_errors and machine.context.noise else _expand
    for row in rows:
        literals = (
            controls + tuple([2 * row[i] + value for i, value in enumerate(values)]) if values else controls
        )
        expand(machine, Application(call.name, gate, angles, row[len(values) :], literals, powers))


def expand_reset(machine: Machine, node: Reset, takes_errors: bool = True) -> None:
    qubits = machine.qubits(node.qubits).cells
    machine.output.reserve(len(qubits))
    for qubit in qubits:
        machine.output.reset(qubit)
        if takes_errors and machine.context.noise:
            machine.output.add_errors("reset", (qubit,), is_gate=False)


def expand_delay(machine: Machine, node: Idle) -> None:
    """Only noise gives it an effect. One with no operands is on all the qubits."""
    layout = machine.context.layout
    every_qubit = range(max(layout.used["qubit"], layout.physical_qubits))
    for qubits in [machine.qubits(operand).cells for operand in node.operands] or [every_qubit]:
        for qubit in qubits:
            machine.output.add_errors("delay", (qubit,), is_gate=False)
    machine.output.reserve()


def least_size(gates: Mapping[str, Gate], statement: Statement) -> int:
    """The operations that a statement is sure to give by applying a gate."""
    if not isinstance(statement, GateCall) or any(word == "pow" for _, word, _ in statement.modifiers):
        return 0
    return gates[statement.name].size if statement.name in gates else 1


def _angles_in_use(machine: Machine, call: GateCall, gate: Defined) -> Iterator[float]:
    """Qiskit builds a label or complex amplitudes into a gate's body, and still passes them."""
    for place, argument in enumerate(call.arguments):
        if place in gate.unused and not isinstance(argument, Name):
            machine.value(argument)
        yield 0.0 if place in gate.unused else machine.angle(argument)


def broadcast(machine: Machine, operands: Sequence[Expression]) -> list[tuple[int, ...]]:
    """The qubits of each application: registers advance together, and single qubits stay."""
    references = [machine.qubits(operand) for operand in operands]
    sizes = [len(reference.cells) for reference in references if reference.shape]
    if not sizes:
        rows = [tuple([reference.cells[0] for reference in references])]
    elif min(sizes) == max(sizes):
        columns = [cells if shape else [cells[0]] * sizes[0] for _, cells, shape in references]
        rows = list(zip(*columns, strict=True))
    else:
        raise Fault(f"these registers differ in size: {counted(min(sizes), 'qubit')} and {max(sizes):,}")
    for row in rows:
        if len(row) > 1 and len(set(row)) < len(row):
            first = {qubit: place for place, qubit in reversed(list(enumerate(row)))}
            repeat = next(place for place, qubit in enumerate(row) if first[qubit] != place)
            raise Fault("the same qubit is used twice in one gate", operands[repeat].at)
    return rows


def write_steps(machine: Machine, steps: Sequence[Step], use: Application) -> None:
    machine.output.records += pack_steps(machine.context.tables, steps, use.qubits, use.controls, use.name)


def _modifiers(
    machine: Machine, call: GateCall, inverse: bool
) -> tuple[Sequence[int], tuple[int | float, ...]]:
    """The value that each control must have, and the powers. The two commute."""
    values: list[int] = []
    powers: list[int | float] = [-1] if inverse else []
    for _, word, argument in call.modifiers:
        if word == "inv":
            powers.append(-1)
        elif word == "pow" and argument:
            value = machine.fractional(argument)
            powers.append(
                value
                if isinstance(value, int)
                else int(real(value))
                if real(value).is_integer()
                else real(value)
            )
        else:
            controls = machine.size(argument) if argument else 1
            if controls > len(call.operands):
                check_gate(machine.state, machine.state.gates, call, len(values) + controls)
            values += [int(word == "ctrl")] * controls
    return values, tuple(powers)


def _expand_with_errors(machine: Machine, use: Application) -> None:
    from sparqsim_cli.qasm.lower.noise import as_one_operation

    noise = machine.context.noise
    assert noise
    if isinstance(use.gate, Native):  # it knows where its errors go
        _expand(machine, use)
    elif (operation := as_one_operation(use, noise)) is None:
        _expand(machine, use._replace(has_noisy_body=True))
    else:
        _expand(machine, use)
        noise.write_errors(machine.output, operation)


def _expand(machine: Machine, use: Application) -> None:
    gate, context, records = use.gate, machine.context, machine.output.records
    if isinstance(gate, BuiltIn) and use.powers in ((), (-1,)):
        if gate.caveat and use.controls:
            context.warn(gate.caveat, context.sources.current)
        steps = gate.steps(*use.angles)
        write_steps(machine, inverted(steps) if use.powers else steps, use)
    elif isinstance(gate, Native):
        gate.write(machine.output, use)
    elif (known := context.expansions.get(use)) is not None:
        records += known
    else:
        start = len(records)
        if isinstance(gate, Defined) and use.powers in ((), (-1,)):
            _expand_body(machine, gate, use)
        else:
            _expand_power(machine, use)
        context.expansions.keep(use, records, start)


def _expand_power(machine: Machine, use: Application) -> None:
    output, start = machine.output, len(machine.output)
    qubits = len(use.qubits)
    if 0 in use.powers:
        return
    if all(isinstance(power, int) for power in use.powers):
        times = int(prod(use.powers))
        must_repeat = qubits > MAX_MATRIX_QUBITS or use.has_noisy_body
        if must_repeat:
            output.reserve(use.gate.size * abs(times))
        _expand(machine, use._replace(powers=(-1,) if times < 0 else ()))
        most = max(_MOST_REPEATED, 4**qubits)
        if must_repeat or abs(times) == 1 or output.gates_worth(start) * (abs(times) - 1) <= most:
            output.repeat(start, abs(times) - 1)
            return
        output.truncate(start)
    elif qubits > MAX_MATRIX_QUBITS:
        limit = f"the limit of {MAX_MATRIX_QUBITS} qubits for a fractional power"
        raise LimitFault(f"{quoted(use.name)} acts on {qubits:,} qubits, which is past {limit}")
    else:
        for caveat in _caveats(use.gate):
            machine.context.warn(caveat, machine.context.sources.current)
    from sparqsim_cli.program import unitaries

    _expand(machine, Application(use.name, use.gate, use.angles, tuple(range(qubits))))
    matrix = unitaries.of_block(output.take(start), qubits)
    for power in reversed(use.powers):
        matrix = unitaries.power(matrix, power)
    write_steps(machine, unitaries.steps(matrix), use)


def _caveats(gate: Gate) -> Iterator[str]:
    waiting, seen = [gate], {gate}
    while waiting:
        inner = waiting.pop()
        if isinstance(inner, Defined):
            waiting += [other for other in inner.gates.values() if other not in seen]
            seen.update(inner.gates.values())
        elif isinstance(inner, BuiltIn) and inner.caveat:
            yield inner.caveat


def _expand_body(machine: Machine, gate: Defined, use: Application) -> None:
    state, definition = machine.state, gate.definition
    names = {**gate.constants, **dict(zip(definition.parameters, use.angles, strict=True))}
    for name, qubit in zip(definition.qubits, use.qubits, strict=True):
        names[name] = Reference(QUBIT, (qubit,))
    mark = state.mark()
    state.floor = len(state.scopes)
    state.scopes.append(names)
    try:
        for call in _calls(machine, definition.body or (), backwards=bool(use.powers)):
            if isinstance(call, GateCall):
                expand_call(machine, call, gate.gates, use.controls, bool(use.powers), use.has_noisy_body)
            elif isinstance(call, Reset):
                expand_reset(machine, call, use.has_noisy_body)
            elif call.is_delay and use.has_noisy_body:
                expand_delay(machine, call)
    finally:
        state.release(mark)


def _calls(machine: Machine, body: Body, backwards: bool) -> Iterator[GateCall | Reset | Idle]:
    """The calls of a gate's body. Its loop variables are bound while each is handed over."""
    for statement in reversed(body) if backwards else body:
        if isinstance(statement, GateCall | Reset | Idle):
            yield statement
        elif isinstance(statement, Scope):
            yield from _calls(machine, statement.body, backwards)
        elif isinstance(statement, For):
            from sparqsim_cli.qasm.lower.loops import turns_in_gate

            for _ in turns_in_gate(machine, statement, backwards):
                yield from _calls(machine, statement.body, backwards)
