"""Questions about the final state, as a user writes them."""

import re
from collections.abc import Sequence

from sparqsim_cli.engine import Products
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate.arrays import require_room_for_vector
from sparqsim_cli.simulate.job import Goal, WeightedSum
from sparqsim_cli.simulate.observables import Product
from sparqsim_cli.simulate.options import Options
from sparqsim_cli.units import counted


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


def _observable_sums(options: Options, qubits: int, first: int) -> tuple[list[Product], list[WeightedSum]]:
    """Products that several observables share are listed once. They are numbered from `first`."""
    numbers: dict[Product, int] = {}
    sums: list[WeightedSum] = []
    for observable in options.observables.values():
        observable.require_suits(qubits)
        terms = observable.weights.items() or [((), 0.0)]
        sums.append({numbers.setdefault(product, first + len(numbers)): weight for product, weight in terms})
    return list(numbers), sums


def read_goal(options: Options, qubits: int, shown: Sequence[int] | None) -> Goal:
    keys = [_parse_basis_state(text, qubits) for text in options.amplitudes]
    products = [_parse_pauli_product(text, qubits) for text in options.expectations]
    summed, sums = _observable_sums(options, qubits, len(products))
    products += map(dict, summed)
    if options.keep == "statevector":
        require_room_for_vector(qubits)
    packed = Products(products) if products else None
    goal = Goal(options.shots, shown, packed, options.marginals, keys, options.top, options.readout)
    return goal._replace(sums=sums, probabilities=bool(options.probabilities))
