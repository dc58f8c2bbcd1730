"""Modular exponentiation and Shor's order finding, from reversible arithmetic.

The modular adder is that of Vedral, Barenco and Ekert, on Cuccaro's ripple-carry adder.
"""

import math
from collections.abc import Iterator, Sequence

from sparqsim_cli.generators.text import gate_definition, qasm_program, with_angles


def _ones(number: int, register: Sequence[str]) -> list[str]:
    return [qubit for place, qubit in enumerate(register) if number >> place & 1]


def _add(addend: Sequence[str], total: Sequence[str], carry: str) -> list[str]:
    """`total` has one more bit than `addend`. Each gate is its own inverse, so the reverse subtracts."""
    places = list(zip([carry, *addend], total, addend, strict=False))
    gates = []
    for c, b, a in places:
        gates += [f"cx {a}, {b}", f"cx {a}, {c}", f"ccx {c}, {b}, {a}"]
    gates.append(f"cx {addend[-1]}, {total[-1]}")
    for c, b, a in reversed(places):
        gates += [f"ccx {c}, {b}, {a}", f"cx {a}, {c}", f"cx {c}, {b}"]
    return gates


class _Multiplier:
    """Multiplies the register `value` by constants. Its other registers start and end at 0."""

    def __init__(self, modulus: int) -> None:
        self._modulus, width = modulus, modulus.bit_length()
        self._workspace = {"addend": width, "total": width + 1, "modulus": width, "carry": 1, "borrow": 1}
        self.registers = {"value": width} | self._workspace

    def _qubits(self, name: str) -> list[str]:
        return [f"{name}[{place}]" for place in range(self.registers[name])]

    def definitions(self) -> str:
        """The gates `addmod` and `submod`, which add `addend` to `total` and subtract it."""
        formal = [[f"{name[0]}{place}" for place in range(size)] for name, size in self._workspace.items()]
        addend, total, modulus, (carry,), (borrow,) = formal
        add, add_modulus = _add(addend, total, carry), _add(modulus, total, carry)
        load = [f"x {qubit}" for qubit in _ones(self._modulus, modulus)]
        load_if_borrowed = [f"cx {borrow}, {qubit}" for qubit in _ones(self._modulus, modulus)]
        copy_sign = f"cx {total[-1]}, {borrow}"
        body = [*add, *load, *reversed(add_modulus), *load, copy_sign]
        body += [*load_if_borrowed, *add_modulus, *load_if_borrowed]
        body += [*reversed(add), copy_sign, f"x {borrow}", *add]
        qubits = [qubit for register in formal for qubit in register]
        return gate_definition("addmod", qubits, body) + gate_definition("submod", qubits, reversed(body))

    def _accumulate(self, gate: str, factor: int, control: str) -> Iterator[str]:
        workspace = ", ".join(qubit for name in self._workspace for qubit in self._qubits(name))
        for place, bit in enumerate(self._qubits("value")):
            ones = _ones((factor << place) % self._modulus, self._qubits("addend"))
            load = [f"ccx {control}, {bit}, {qubit}" for qubit in ones]
            yield from (*load, f"{gate} {workspace}", *load)

    def multiply(self, factor: int, control: str) -> Iterator[str]:
        yield from self._accumulate("addmod", factor, control)
        for value, total in zip(self._qubits("value"), self._qubits("total"), strict=False):
            yield f"cswap {control}, {value}, {total}"
        yield from self._accumulate("submod", pow(factor, -1, self._modulus), control)


def modular_exponentiation(base: int, modulus: int, exponent_bits: int) -> str:
    """Puts base^exponent mod modulus into `value`, for every `exponent` in superposition."""
    multiplier = _Multiplier(modulus)
    gates = [*(f"h exponent[{place}]" for place in range(exponent_bits)), "x value[0]"]
    for place in range(exponent_bits):
        gates += multiplier.multiply(pow(base, 1 << place, modulus), f"exponent[{place}]")
    return qasm_program({"exponent": exponent_bits} | multiplier.registers, gates, multiplier.definitions())


def order_finding(base: int, modulus: int) -> str:
    """Shor's circuit with one control qubit, which is measured and reset twice for each bit of the modulus.
    The registers `c0`, `c1`, ... are the binary digits, lowest first, of a fraction near k / order."""
    multiplier, digits = _Multiplier(modulus), 2 * modulus.bit_length()
    gates = [*(f"creg c{digit}[1]" for digit in range(digits)), "x value[0]"]
    for digit in range(digits):
        gates.append("h control[0]")
        gates += multiplier.multiply(pow(base, 1 << (digits - 1 - digit), modulus), "control[0]")
        gates += [
            f"if (c{lower} == 1) {with_angles('u1', -math.pi / 2 ** (digit - lower))} control[0]"
            for lower in range(digit)
        ]
        gates += ["h control[0]", f"measure control[0] -> c{digit}[0]", "reset control[0]"]
    return qasm_program({"control": 1} | multiplier.registers, gates, multiplier.definitions())
