"""Whether a gate or a function exists, and is given what it takes."""

from collections.abc import Mapping

from sparqsim_cli.qasm.classical.functions import FUNCTIONS
from sparqsim_cli.qasm.faults import Fault, counted, quoted, suggestion
from sparqsim_cli.qasm.lower.state import Defined, Gate, Routine, State
from sparqsim_cli.qasm.syntax import Call, GateCall


def check_gate(state: State, gates: Mapping[str, Gate], call: GateCall, controls: int | None) -> Gate:
    """`controls` is how many the modifiers add, if that is known yet."""
    gate = gates.get(call.name)
    if gate is None:
        raise Fault(f"unknown gate {quoted(call.name)}", call.at, _remedy_for_gate(state, call.name))
    if len(call.arguments) != gate.parameters:
        raise _wrong_count(call, counted(gate.parameters, "parameter"), len(call.arguments))
    if controls is not None:
        wanted, given = gate.qubits + controls, len(call.operands)
        if given < wanted or (given > wanted and call.name != "gphase"):
            added = f" with {counted(controls, 'control')}" if controls else ""
            raise _wrong_count(call, counted(wanted, "qubit") + added, given)
    if isinstance(gate, Defined) and gate.definition.body is None:
        raise Fault(
            f"{quoted(call.name)} is opaque, so it cannot be simulated", call.at, "define it with `gate`"
        )
    return gate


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
        remedy_or_none = suggestion(call.name, [*FUNCTIONS, *state.routines])
        raise Fault(f"unknown function {quoted(call.name)}", call.at, remedy_or_none)
    if given != wanted:
        raise _wrong_count(call, counted(wanted, "argument"), given)
    return routine


def _wrong_count(call: Call | GateCall, wanted: str, given: int) -> Fault:
    return Fault(f"{quoted(call.name)} takes {wanted}, but is given {given}", call.at)


def _remedy_for_gate(state: State, name: str) -> str | None:
    from sparqsim_cli.qasm.gates.vendors import BRAKET_SYNONYMS, QUANTINUUM

    if name in state.routines:
        return f"a subroutine takes its qubits in the parentheses, as in `{name}(q);`"
    if name in QUANTINUUM and name.lower() not in state.gates:
        return 'add `include "hqslib1.inc";`'
    if name.lower() in BRAKET_SYNONYMS and name.lower() not in state.gates:
        return f"did you mean `{BRAKET_SYNONYMS[name.lower()]}`?"
    if name in ("qubit", "bit", "gphase", "else"):
        return f"`{name}` belongs to version 3" + (", right after an `if`" if name == "else" else "")
    return suggestion(name, [*state.gates, "qreg", "creg", "measure", "reset", "barrier"])
