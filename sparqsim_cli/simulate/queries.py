"""Questions about the final state: reading them, and asking the engine."""

import re
from typing import Any, NamedTuple

from sparqsim_cli.engine import Products, Simulation
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.arrays import read_branches, read_vector, require_room_for_vector
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.units import counted


class Answers(NamedTuple):
    """None for what was not asked."""

    marginals: list[float] | None
    amplitudes: dict[str, complex] | None
    expectations: dict[str, float] | None
    top: list[tuple[str, complex]] | None
    kept: dict[str, Any]


def bit_string(value: int, width: int) -> str:
    return format(value, f"0{width}b") if width else ""


def _parse_basis_state(text: str, qubits: int) -> int:
    bits = re.sub(r"[\s_]", "", text)
    if not re.fullmatch("[01]*", bits):
        raise OptionError(f"--amplitude `{text}` is not a string of 0 and 1")
    if len(bits) != qubits:
        raise OptionError(
            f"--amplitude has {counted(len(bits), 'bit')}, but the program has {counted(qubits, 'qubit')}",
            remedy="give one bit for each qubit, with qubit 0 rightmost",
        )
    return int(bits or "0", 2)


def _parse_pauli_product(text: str, qubits: int) -> dict[int, str]:
    if not re.fullmatch(r"[\s,*]*([IXYZ][0-9]{1,9}[\s,*]*)+", text.upper()):
        raise OptionError(
            f"--expect `{text}` is not a Pauli product",
            remedy='write each factor as X, Y or Z and its qubit, as in "Z0 X3"',
        )
    factors: dict[int, str] = {}
    for letter, digits in re.findall("([IXYZ])([0-9]+)", text.upper()):
        qubit = int(digits)
        if qubit >= qubits:
            raise OptionError(
                f"--expect `{text}` names qubit {qubit}, but the program has {counted(qubits, 'qubit')}"
            )
        if qubit in factors:
            raise OptionError(f"--expect `{text}` names qubit {qubit} twice")
        factors[qubit] = letter
    return {qubit: letter for qubit, letter in factors.items() if letter != "I"}


class Queries:
    """Made before the run, so that a mistyped query costs no simulation."""

    def __init__(self, options: Options, qubits: int) -> None:
        self._options = options
        self._qubits = qubits
        self._keys = {text: _parse_basis_state(text, qubits) for text in options.amplitudes}
        self._products = {text: _parse_pauli_product(text, qubits) for text in options.expectations}
        if options.keep == "statevector":
            require_room_for_vector(qubits)

    def answer(self, simulation: Simulation, branches: int, budget: Budget) -> Answers:
        top = None
        if count := min(self._options.top or 0, branches):
            budget.check_rows(count, self._qubits, "branches", "--top")
            top = [(bit_string(key, self._qubits), value) for key, value in simulation.top(count)]
        marginals = simulation.marginals() if self._options.marginals else None
        amplitudes = {text: simulation.amplitude(key) for text, key in self._keys.items()}
        values = simulation.expectations(Products(list(self._products.values()))) if self._products else []
        expectations = dict(zip(self._products, values, strict=True))
        kept: dict[str, Any] = {}
        if self._options.keep == "statevector":
            kept["statevector"] = read_vector(simulation, self._qubits)
        elif self._options.keep == "branches":
            kept["branches"] = read_branches(simulation, self._qubits, branches)
        return Answers(marginals, amplitudes or None, expectations or None, top, kept)
