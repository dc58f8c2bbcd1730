"""Names that follow a pattern, which exporters write with no definition."""

import re
from functools import lru_cache

from sparqsim_cli.program.steps import BuiltIn, controlled
from sparqsim_cli.qasm.gates.standard import VERSION_2

# IBM's other calibrations of the same operations.
NAMED_MEASUREMENT = re.compile(r"measure(_[0-9]+|_reset(_[0-9]+)?)")
NAMED_RESET = re.compile(r"reset_[0-9]+")

_NUMBERED_DELAY = re.compile(r"delay(_[0-9]+)+")
_COUNTED_CONTROLS = re.compile(r"c([0-9]{1,4})(\D.*)")
_WIDEST_WITHOUT_ANCILLA = 5  # qubits of `mcx_recursive`


@lru_cache(maxsize=256)
def family_member(name: str, parameters: int, qubits: int) -> BuiltIn | None:
    """The numbers of parameters and of qubits are those of the call. The phases are Qiskit's."""
    if _NUMBERED_DELAY.fullmatch(name):
        return VERSION_2["delay"]
    if name in ("mcx_gray", "mcx_recursive", "mcx_vchain"):
        controls, ancillas = _controls_and_ancillas(name, qubits)
        return controlled(VERSION_2["x"], controls, ancillas)
    if name.startswith("mc") and (base := VERSION_2.get(name[2:])):
        return controlled(base, max(1, qubits - base.qubits))
    if (match := _COUNTED_CONTROLS.fullmatch(name)) and (base := VERSION_2.get(match[2])):
        return controlled(base, int(match[1]))
    # MQT Core writes a `c` for each control. `ccu` may be `cu` under one control or `u` under two.
    most = len(name) - len(name.lstrip("c"))
    readings = [(VERSION_2[name[n:]], n) for n in range(max(1, most - 2), most + 1) if name[n:] in VERSION_2]
    if readings:
        return controlled(*max(readings, key=lambda reading: reading[0].parameters == parameters))
    return None


def _controls_and_ancillas(name: str, qubits: int) -> tuple[int, int]:
    if name == "mcx_vchain" and qubits > 3:
        return (qubits + 1) // 2, (qubits + 1) // 2 - 2
    ancillas = int(name == "mcx_recursive" and qubits > _WIDEST_WITHOUT_ANCILLA)
    return max(1, qubits - ancillas - 1), ancillas
