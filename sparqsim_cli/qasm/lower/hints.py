"""What to suggest for a gate or a function that does not exist."""

from sparqsim_cli.program.faults import suggestion
from sparqsim_cli.qasm.classical.functions import FUNCTIONS
from sparqsim_cli.qasm.gates.vendors import BRAKET_SYNONYMS, QUANTINUUM
from sparqsim_cli.qasm.lower.state import Defined, State
from sparqsim_cli.qasm.syntax import GateCall

_GATE_SYNONYMS = {
    **BRAKET_SYNONYMS,
    **dict.fromkeys(("toffoli", "tof"), "ccx"),
    "fredkin": "cswap",
    "hadamard": "h",
    "not": "x",
    "iden": "id",
    "sdag": "sdg",
    "tdag": "tdg",
    "sqrtx": "sx",
}
_FUNCTION_SYNONYMS = {"ceil": "ceiling", "conjugate": "conj", "len": "sizeof", "size": "sizeof"}
_KEYWORDS = ("qreg", "creg", "measure", "reset", "barrier")


def for_gate(state: State, call: GateCall, qubits: int) -> str | None:
    """Only a gate that takes the call's parameters and qubits can have been meant."""
    name = call.name
    fitting = {
        word: gate
        for word, gate in state.gates.items()
        if (gate.parameters, gate.qubits) == (len(call.arguments), qubits)
    }
    if name in state.routines:
        return f"a subroutine takes its qubits in the parentheses, as in `{name}(q);`"
    if name in QUANTINUUM and name.lower() not in fitting:
        return 'add `include "hqslib1.inc";`'
    if name.lower() not in fitting and _GATE_SYNONYMS.get(name.lower()) in fitting:
        return f"did you mean `{_GATE_SYNONYMS[name.lower()]}`?"
    if name in ("qubit", "bit", "else"):
        return f"`{name}` belongs to version 3" + (", right after an `if`" if name == "else" else "")
    own = [word for word, gate in fitting.items() if isinstance(gate, Defined)]
    return suggestion(name, own, [*fitting, *_KEYWORDS]) or "define it with `gate`, before this line"


def for_function(state: State, name: str) -> str | None:
    if name in _FUNCTION_SYNONYMS:
        return f"did you mean `{_FUNCTION_SYNONYMS[name]}`?"
    return suggestion(name, state.routines, [*FUNCTIONS, "sizeof"])
