"""How a noise model sees the application of a gate."""

from math import prod

from sparqsim_cli.program.noise import NoiseWriter, Operation
from sparqsim_cli.qasm.gates.standard import VERSION_2
from sparqsim_cli.qasm.lower.state import Application, Defined

_INVERSES = {"s": "sdg", "t": "tdg", "sx": "sxdg", "sdg": "s", "tdg": "t", "sxdg": "sx"}
_MANY_CONTROLS = {"x": "mcx", "p": "mcphase", "phase": "mcphase"}


def as_one_operation(use: Application, noise: NoiseWriter) -> Operation | None:
    """None for a gate of the file's own whose body takes the errors, as it would once it was transpiled."""
    if use.gate is VERSION_2["delay"] or (use.name == "delay" and not use.controls):
        return Operation("delay", use.qubits, is_gate=False)
    name = _name(use)
    # Exporters define standard gates that a library lacks, and a device runs those whole.
    is_whole = not isinstance(use.gate, Defined) or use.name in VERSION_2 or noise.names(name)
    if not is_whole and all(isinstance(power, int) for power in use.powers):
        return None
    return Operation(name, tuple([literal >> 1 for literal in use.controls]) + use.qubits)


def _name(use: Application) -> str:
    """With modifiers, the name that Qiskit gives to the result."""
    name = _INVERSES.get(use.name, use.name) if prod(use.powers) == -1 else use.name
    if not (controls := len(use.controls)):
        return name
    if name in ("cx", "ccx", "cz", "cp"):
        controls, name = controls + len(name) - 1, name[-1]
    if name in _MANY_CONTROLS and controls > 1 + (name == "x"):
        return _MANY_CONTROLS[name]
    return "c" * controls + name if controls <= 2 else f"c{controls}{name}"
