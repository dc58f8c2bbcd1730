"""Statements to an OpenQASM 2 program."""

from collections.abc import Iterable


def qasm_program(registers: dict[str, int], gates: Iterable[str], definitions: str = "") -> str:
    declarations = [f"qreg {name}[{size}]" for name, size in registers.items()]
    statements = "".join(f"{line};\n" for line in (*declarations, *gates))
    return f'OPENQASM 2.0;\ninclude "qelib1.inc";\n{definitions}{statements}'


def measured_program(qubits: int, gates: Iterable[str]) -> str:
    """On the register `q`, which is measured into `c` at the end."""
    return qasm_program({"q": qubits}, [f"creg c[{qubits}]", *gates, "measure q -> c"])


def on(gate: str, *qubits: int) -> str:
    """A statement on the register `q`."""
    return f"{gate} {', '.join(f'q[{qubit}]' for qubit in qubits)}"


def with_angles(gate: str, *angles: float) -> str:
    """Rounded, since the last bit of a function like `acos` differs between systems."""
    return f"{gate}({', '.join(f'{angle:.12f}' for angle in angles)})" if angles else gate


def gate_definition(name: str, qubits: Iterable[str], body: Iterable[str]) -> str:
    return f"gate {name} {', '.join(qubits)} {{\n" + "".join(f"  {line};\n" for line in body) + "}\n"
