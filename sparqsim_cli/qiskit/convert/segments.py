"""Cutting a circuit into segments wherever Python needs a measured value."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.classical import expr

from sparqsim_cli.errors import LimitError
from sparqsim_cli.program import BitRegister, Block, Program, Segment, Tables
from sparqsim_cli.qasm.limits import MAX_CLBITS, MAX_QUBITS, Limits
from sparqsim_cli.qiskit.convert.expressions import NeedsBits, Value
from sparqsim_cli.qiskit.convert.gates import Angle, GateWriter, bound_angle
from sparqsim_cli.qiskit.convert.refusal import Refusal
from sparqsim_cli.qiskit.convert.survey import Survey
from sparqsim_cli.qiskit.convert.tape import Tape
from sparqsim_cli.qiskit.convert.tasks import Wires
from sparqsim_cli.qiskit.convert.walker import Walker


def convert(
    circuit: QuantumCircuit,
    limits: Limits,
    variables: Mapping[expr.Var, Value] | None = None,
    tables: Tables | None = None,
    angle: Angle = bound_angle,
) -> Program:
    """The circuit must not change while the program is in use. `variables` has the values of its inputs."""
    if circuit.num_qubits > MAX_QUBITS or circuit.num_clbits > MAX_CLBITS // 2:
        raise LimitError(
            f"circuit `{circuit.name}` has more than {MAX_QUBITS:,} qubits or {MAX_CLBITS // 2:,} bits"
        )
    tables = tables or Tables()

    def start(kind: type[Walker]) -> Segment:
        gates = GateWriter(Tape(tables, limits.operations), angle)
        walker = kind(gates, circuit.num_clbits, variables or {}, limits.turns)
        with _located(walker, circuit):
            walker.enter(circuit, Wires(range(circuit.num_qubits), range(circuit.num_clbits), {}))
        return _segment(walker, circuit)

    first = start(Walker)
    outline = start(Survey).block if first.resume else first.block
    return Program(circuit.num_qubits, registers_of(circuit), first, outline)


def registers_of(circuit: QuantumCircuit) -> list[BitRegister]:
    """Side by side they are all the classical bits, in order. Registers that are not so become one."""
    if [bit for register in circuit.cregs for bit in register] != list(circuit.clbits):
        return [BitRegister("", range(circuit.num_clbits))]
    registers, start = [], 0
    for register in circuit.cregs:
        registers.append(BitRegister(register.name, range(start, start + register.size)))
        start += register.size
    return registers


def _segment(walker: Walker, circuit: QuantumCircuit) -> Segment:
    def resume(values: Sequence[int]) -> Segment:
        return _segment(walker.resumed(dict(zip(reads, values, strict=True))), circuit)

    reads: Sequence[int] = ()
    try:
        with _located(walker, circuit):
            walker.run()
    except NeedsBits as need:
        reads = need.bits
    block = Block(walker.tape.records, walker.tape.tables, walker.clbits)
    return Segment(block, reads, resume if walker.tasks else None)


@contextmanager
def _located(walker: Walker, circuit: QuantumCircuit) -> Iterator[None]:
    def place() -> str:
        at = f", instruction {walker.number} (`{circuit.data[walker.number].name}`)" if circuit.data else ""
        return f"circuit `{circuit.name}`{at}"

    try:
        yield
    except Refusal as refusal:
        raise refusal.error(f"{place()}: {refusal.message}", None, refusal.remedy) from None
    except RecursionError:
        raise LimitError(f"{place()}: its definitions or expressions are nested too deeply") from None
