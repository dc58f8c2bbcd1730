"""From a circuit to a Program."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.classical import expr

from sparqsim_cli.errors import LimitError
from sparqsim_cli.program import BitRegister, Block, Program, Segment, Tables
from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.limits import MAX_CLBITS, MAX_QUBITS, Limits
from sparqsim_cli.program.noise import Noise
from sparqsim_cli.program.segments import next_segment
from sparqsim_cli.qiskit.convert.expressions import Value
from sparqsim_cli.qiskit.convert.gates import Angle, GateWriter, bound_angle
from sparqsim_cli.qiskit.convert.survey import Survey
from sparqsim_cli.qiskit.convert.tasks import Wires
from sparqsim_cli.qiskit.convert.walker import Walker

AnyWalker = TypeVar("AnyWalker", bound=Walker)


def convert(
    circuit: QuantumCircuit,
    limits: Limits,
    variables: Mapping[expr.Var, Value] | None = None,
    tables: Tables | None = None,
    angle: Angle = bound_angle,
    noise: Noise = (),
    takes_saves: bool = True,
) -> Program:
    """The circuit must not change while the program is in use. `variables` has the values of its inputs."""
    if circuit.num_qubits > MAX_QUBITS or circuit.num_clbits > MAX_CLBITS // 2:
        raise LimitError(
            f"circuit `{circuit.name}` has more than {MAX_QUBITS:,} qubits or {MAX_CLBITS // 2:,} bits"
        )
    tables = tables or Tables()

    def start(kind: type[AnyWalker]) -> tuple[Segment, AnyWalker]:
        gates = GateWriter(Builder(tables, limits), angle)
        walker = kind(gates, circuit.num_qubits, circuit.num_clbits, variables or {}, noise, takes_saves)
        with _located(walker, circuit):
            walker.enter(circuit, Wires(range(circuit.num_qubits), range(circuit.num_clbits), {}))
        return next_segment(_Path(walker, circuit)), walker

    first, walker = start(Walker)
    whole, survey = start(Survey) if first.resume else (first, None)
    writer = (survey or walker).noise
    notices = writer.notices() if writer else ()
    noisy = tables.has_noise or bool(first.resume and noise)
    program = Program(circuit.num_qubits, registers_of(circuit), first, whole.block, notices, noisy=noisy)
    if not survey:
        return program
    plain = partial(convert, circuit, limits, variables, None, angle, noise, takes_saves=False)
    return replace(
        program,
        saves=survey.saves,
        forgets=survey.forgets,
        read_without_saves=plain if survey.saves else None,
    )


def registers_of(circuit: QuantumCircuit) -> list[BitRegister]:
    """Side by side they are all the classical bits, in order. Registers that are not so become one."""
    if [bit for register in circuit.cregs for bit in register] != list(circuit.clbits):
        return [BitRegister("", range(circuit.num_clbits))]
    registers, start = [], 0
    for register in circuit.cregs:
        registers.append(BitRegister(register.name, range(start, start + register.size)))
        start += register.size
    return registers


class _Path(NamedTuple):
    walker: Walker
    circuit: QuantumCircuit

    def finish(self) -> Mapping[str, str]:
        with _located(self.walker, self.circuit):
            self.walker.run()
        return {}

    def block(self) -> Block:
        return Block(self.walker.builder.records, self.walker.builder.tables, self.walker.clbits)

    def resumed(self, known: Mapping[int, int]) -> "_Path":
        return _Path(self.walker.resumed(known), self.circuit)


@contextmanager
def _located(walker: Walker, circuit: QuantumCircuit) -> Iterator[None]:
    def place() -> str:
        at = f", instruction {walker.number} (`{circuit.data[walker.number].name}`)" if circuit.data else ""
        return f"circuit `{circuit.name}`{at}"

    try:
        yield
    except Fault as fault:
        raise fault.error(f"{place()}: {fault.message}", None, fault.remedy) from None
    except RecursionError:
        raise LimitError(f"{place()}: its definitions or expressions are nested too deeply") from None
