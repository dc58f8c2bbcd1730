"""The four families of the paper's tables. The programs measure nothing, so every qubit is sampled."""

import random
from collections.abc import Sequence

from sparqsim_cli.generators.text import qasm_program


def ghz_gates(qubits: int) -> list[str]:
    return ["h q[0]", *(f"cx q[{i - 1}], q[{i}]" for i in range(1, qubits))]


def ghz(qubits: int) -> str:
    return qasm_program({"q": qubits}, ghz_gates(qubits))


def fourier_gates(qubits: int, *, inverse: bool = False, gate: str = "cp") -> list[str]:
    """Without the closing swaps, so the result's bits are in reverse order."""
    gates, half_turn = [], "-pi" if inverse else "pi"
    for high in reversed(range(qubits)):
        gates.append(f"h q[{high}]")
        gates += [
            f"{gate}({half_turn} / {2 ** (high - low)}) q[{low}], q[{high}]" for low in reversed(range(high))
        ]
    return gates


def fourier_transform(qubits: int) -> str:
    return qasm_program({"q": qubits}, fourier_gates(qubits, gate="cu1"))


def swap_test(width: int, seed: int = 0) -> str:
    """Compares two random product states of `width` qubits each, on one more qubit."""
    draw = random.Random(seed)
    turns = [f"rx({draw.uniform(0.5, 2.6):.6f}) {side}[{i}]" for side in "ab" for i in range(width)]
    swaps = [f"cswap test[0], a[{i}], b[{i}]" for i in range(width)]
    return qasm_program({"test": 1, "a": width, "b": width}, [*turns, "h test[0]", *swaps, "h test[0]"])


def bucket_brigade_qram(memory: Sequence[int], address: int) -> str:
    """Reads one of 2^n bits: the address steers a token to its cell, and then calls it back."""
    cells = len(memory)
    levels = (cells - 1).bit_length()
    inputs = [f"x address[{level}]" for level in range(levels) if address >> level & 1]
    inputs += [f"x memory[{cell}]" for cell in range(cells) if memory[cell]]
    routing = ["x token[0]"]
    for level in range(levels):
        for here in range(1 << level):
            there = here + (1 << level)
            routing += [
                f"ccx address[{level}], token[{here}], token[{there}]",
                f"cx token[{there}], token[{here}]",
            ]
    reading = [f"ccx token[{cell}], memory[{cell}], bus[0]" for cell in range(cells)]
    registers = {"address": levels, "token": cells, "memory": cells, "bus": 1}
    return qasm_program(registers, [*inputs, *routing, *reading, *reversed(routing)])
