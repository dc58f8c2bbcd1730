"""Operations that hardware vendors call like gates, though they are not."""

from sparqsim_cli.program.conditions import is_set
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.steps import pack_steps
from sparqsim_cli.qasm.gates.standard import VERSION_3
from sparqsim_cli.qasm.lower.output import Output
from sparqsim_cli.qasm.lower.state import Application, Native


def _reset(output: Output, use: Application) -> None:
    output.reset(use.qubits[0], use.name)
    output.add_errors(use.name, use.qubits, is_gate=False)


def _measure_into_key(output: Output, use: Application) -> None:
    bit = output.context.layout.feedback_bit(use.angles[0])
    output.measure_with_errors(use.qubits[0], bit, use.name)


def _rotate_if_key(output: Output, use: Application) -> None:
    *angles, key = use.angles
    bits = output.context.layout.feedback_bits
    if key not in bits:
        raise Fault(f"no `measure_ff` before this has the feedback key {key:g}")
    test = output.open_test()
    output.records += pack_steps(output.tables, VERSION_3["prx"].steps(*angles), use.qubits, (), use.name)
    output.add_errors(use.name, use.qubits)
    output.close_test(test, is_set(bits[key]).literals, len(output))


RESET = Native(0, 1, _reset)
BRAKET_FEED_FORWARD = {"measure_ff": Native(1, 1, _measure_into_key), "cc_prx": Native(3, 1, _rotate_if_key)}
