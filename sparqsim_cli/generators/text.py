"""Statements to an OpenQASM 2 program."""

from collections.abc import Iterable


def qasm_program(registers: dict[str, int], gates: Iterable[str]) -> str:
    declarations = [f"qreg {name}[{size}]" for name, size in registers.items()]
    return "".join(f"{line};\n" for line in ("OPENQASM 2.0", 'include "qelib1.inc"', *declarations, *gates))


def on(gate: str, *qubits: int) -> str:
    """A statement on the register `q`."""
    return f"{gate} {', '.join(f'q[{qubit}]' for qubit in qubits)}"
