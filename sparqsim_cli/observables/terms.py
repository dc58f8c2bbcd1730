"""Terms as a file lists them, and their sum."""

import cmath
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sparqsim_cli.errors import OptionError, Place
from sparqsim_cli.simulate.observables import Observable, Product

PAULIS = "IXYZ"
# Those of Qiskit's SparseObservable. Each is half of the identity, plus or minus half of a Pauli.
PROJECTORS = {"0": ("Z", 1), "1": ("Z", -1), "+": ("X", 1), "-": ("X", -1), "r": ("Y", 1), "l": ("Y", -1)}
_MOST_PROJECTORS = 16  # in one term, whose products double with each
_ROUNDING = 1e-12  # of the largest coefficient


class Term(NamedTuple):
    coefficient: complex
    factors: Sequence[tuple[int, str]]
    place: Place
    width: int | None = None
    """Of its dense label, if it has one."""

    @classmethod
    def of_label(cls, coefficient: complex, label: str, place: Place) -> "Term":
        """Qubit 0 is rightmost, as in Qiskit."""
        factors = [(qubit, letter) for qubit, letter in enumerate(reversed(label)) if letter != "I"]
        return cls(coefficient, factors, place, len(label) if factors else None)

    @property
    def qubits(self) -> int:
        return self.width or max((qubit + 1 for qubit, _ in self.factors), default=0)


def _check(term: Term) -> None:
    if not cmath.isfinite(term.coefficient):
        raise OptionError("this term's coefficient is not a finite number", term.place)
    if len(dict(term.factors)) < len(term.factors):
        ((qubit, _),) = Counter(qubit for qubit, _ in term.factors).most_common(1)
        raise OptionError(f"this term names qubit {qubit} twice", term.place)
    for _, letter in term.factors:
        if letter not in PAULIS and letter not in PROJECTORS:
            raise OptionError(f"this term has `{letter}`, which is not I, X, Y or Z", term.place)


def _expanded(term: Term) -> Iterator[tuple[Product, complex]]:
    paulis = [(qubit, letter) for qubit, letter in term.factors if letter in "XYZ"]
    projectors = [(qubit, *PROJECTORS[letter]) for qubit, letter in term.factors if letter in PROJECTORS]
    if len(projectors) > _MOST_PROJECTORS:
        raise OptionError(f"a term may have at most {_MOST_PROJECTORS} projectors", term.place)
    for size in range(len(projectors) + 1):
        for chosen in itertools.combinations(projectors, size):
            product = tuple(sorted([*paulis, *((qubit, letter) for qubit, letter, _ in chosen)]))
            yield product, term.coefficient * math.prod(sign for *_, sign in chosen) / 2 ** len(projectors)


def _widest(terms: Sequence[Term]) -> Term:
    first = next((term for term in terms if term.width), None)
    if first is None:
        return max(terms, key=lambda term: term.qubits)
    for term in terms:
        if term.qubits > first.qubits or term.width not in (None, first.width):
            problem = f"this term spans {term.qubits:,} qubits, and the label on line {first.place.line}"
            raise OptionError(f"{problem} has {first.qubits:,}", term.place, "give all labels one length")
    return first


def add_up(terms: Sequence[Term]) -> Observable:
    """Repeated terms add, so their imaginary parts may cancel. The order of the terms changes nothing."""
    parts: defaultdict[Product, list[complex]] = defaultdict(list)
    places: dict[Product, Place] = {}
    for term in terms:
        _check(term)
        for product, coefficient in _expanded(term):
            parts[product].append(coefficient)
            if coefficient.imag:
                places.setdefault(product, term.place)
    sizes = [max(abs(term.coefficient.real), abs(term.coefficient.imag)) for term in terms]
    if not math.isfinite(2 * sum(sizes)):
        raise OptionError("the coefficients are too large to add", terms[sizes.index(max(sizes))].place)
    noise = _ROUNDING * max(sizes)
    for product, place in places.items():
        if abs(imaginary := math.fsum(part.imag for part in parts[product])) > noise:
            raise OptionError(
                f"the observable is not Hermitian: this term's weight has the imaginary part {imaginary:g}",
                place,
                "give its real and imaginary parts as two observables",
            )
    weights = {product: math.fsum(part.real for part in parts[product]) for product in sorted(parts)}
    widest = _widest(terms)
    nonzero = {product: weight for product, weight in weights.items() if weight}
    return Observable(nonzero, widest.qubits, widest.place, widest.width is not None)
