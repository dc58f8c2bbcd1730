"""How a noise model sees the application of a gate."""

from math import prod

from sparqsim_cli.program.noise import NoiseWriter, Operation
from sparqsim_cli.qasm.gates.standard import VERSION_2
from sparqsim_cli.qasm.lower.state import Application, Defined

_INVERSES = {"s": "sdg", "t": "tdg", "sx": "sxdg", "sdg": "s", "tdg": "t", "sxdg": "sx"}
_QISKITS_SPELLINGS = {"U": "u", "CX": "cx", "phase": "p", "cphase": "cp"}
_MANY_CONTROLS = {"x": "mcx", "p": "mcphase"}


def as_one_operation(use: Application, noise: NoiseWriter) -> Operation | None:
    """None for a gate of the file's own whose body takes the errors, as it would once it was transpiled."""
    if use.gate is VERSION_2["delay"] or (use.name == "delay" and not use.controls):
        return Operation("delay", use.qubits, is_gate=False)
    name = _modified(use.name if noise.names(use.name) else _QISKITS_SPELLINGS.get(use.name, use.name), use)
    # Exporters define standard gates that a library lacks, and a device runs those whole.
    is_whole = not isinstance(use.gate, Defined) or use.name in VERSION_2 or noise.names(name)
    if not is_whole and all(isinstance(power, int) for power in use.powers):
        return None
    return Operation(name, tuple([literal >> 1 for literal in use.controls]) + use.qubits)


def _modified(name: str, use: Application) -> str:
    """The name that Qiskit gives to a gate under these modifiers."""
    name = _INVERSES.get(name, name) if prod(use.powers) == -1 else name
    if not (controls := len(use.controls)):
        return name
    if name in ("cx", "ccx", "cz", "cp"):
        controls, name = controls + len(name) - 1, name[-1]
    if name in _MANY_CONTROLS and controls > 1 + (name == "x"):
        return _MANY_CONTROLS[name]
    return "c" * controls + name if controls <= 2 else f"c{controls}{name}"
