"""Whether a gate or a function exists, and is given what it takes."""

from collections.abc import Mapping

from sparqsim_cli.program.faults import Fault, counted, quoted
from sparqsim_cli.program.steps import idle
from sparqsim_cli.qasm.classical.functions import FUNCTIONS
from sparqsim_cli.qasm.gates.families import NAMED_RESET, family_member
from sparqsim_cli.qasm.gates.standard import VERSION_2
from sparqsim_cli.qasm.lower.natives import RESET
from sparqsim_cli.qasm.lower.state import Defined, Gate, Routine, State
from sparqsim_cli.qasm.syntax import Call, Evaluation, GateCall, Statement


def find_gate(gates: Mapping[str, Gate], name: str, parameters: int, qubits: int) -> Gate | None:
    if name in gates:
        return gates[name]
    return RESET if NAMED_RESET.fullmatch(name) else family_member(name, parameters, qubits)


def check_gate(state: State, gates: Mapping[str, Gate], call: GateCall, controls: int | None) -> Gate:
    """`controls` is how many the modifiers add, if that is known yet."""
    given = len(call.operands)
    gate = gates.get(call.name) or find_gate(gates, call.name, len(call.arguments), given - (controls or 0))
    if gate is None:
        from sparqsim_cli.qasm.lower.hints import for_gate

        remedy = for_gate(state, call, given - (controls or 0))
        raise Fault(f"unknown gate {quoted(call.name)}", call.at, remedy)
    if given != gate.qubits and gate is VERSION_2["id"] and not call.modifiers:  # PennyLane's has any width
        gate = idle(0, given)
    if len(call.arguments) != gate.parameters:
        raise _wrong_count(call, counted(gate.parameters, "parameter"), len(call.arguments))
    if controls is not None:
        wanted = gate.qubits + controls
        if given < wanted or (given > wanted and call.name != "gphase"):
            added = f" with {counted(controls, 'control')}" if controls else ""
            raise _wrong_count(call, counted(wanted, "qubit") + added, given)
    if call.modifiers and not gate.is_unitary:
        raise Fault(
            f"{quoted(call.name)} is not unitary, so it takes no `{call.modifiers[0].word} @`", call.at
        )
    if isinstance(gate, Defined) and gate.definition.body is None:
        raise Fault(
            f"{quoted(call.name)} is opaque, so it cannot be simulated", call.at, "define it with `gate`"
        )
    return gate


def resolved(state: State, statement: Statement) -> Statement:
    """`name(0.5);` reads as the call of a function, but may apply a gate on no qubits."""
    if isinstance(statement, Evaluation) and isinstance(call := statement.value, Call):
        gate = state.gates.get(call.name)
        if gate and not gate.qubits and call.name not in state.routines:
            return GateCall(call.at, call.name, (), call.arguments, ())
    return statement


def check_call(state: State, call: Call) -> Routine | None:
    """The subroutine that is called, or None for a built-in function."""
    routine, given = state.routines.get(call.name), len(call.arguments)
    if routine:
        wanted = len(routine.definition.parameters)
    elif call.name in FUNCTIONS:
        wanted = FUNCTIONS[call.name][0]
    elif call.name == "sizeof":
        wanted = 2 if given > 1 else 1
    elif call.name in state.gates:
        remedy = f"write its qubits after it, as in `{call.name} q[0];` or `rx(0.5) q[0];`"
        raise Fault(f"{quoted(call.name)} is a gate, not a function", call.at, remedy)
    else:
        from sparqsim_cli.qasm.lower.hints import for_function

        raise Fault(f"unknown function {quoted(call.name)}", call.at, for_function(state, call.name))
    if given != wanted:
        raise _wrong_count(call, counted(wanted, "argument"), given)
    return routine


def _wrong_count(call: Call | GateCall, wanted: str, given: int) -> Fault:
    return Fault(f"{quoted(call.name)} takes {wanted}, but is given {given}", call.at)
