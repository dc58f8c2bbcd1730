"""What a simulator is asked to do with a circuit, and the columns for what it found."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sparqsim_cli.bench.adapters.answer import answer, values_answer
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_BITS_COMPARED = 32
_LEAST_FIDELITY = 1 - 1e-10  # rounding alone costs a matrix product state less than this


@dataclass(frozen=True)
class Task:
    """The arguments of a circuit's job."""

    path: str
    qubits: int
    options: Mapping[str, str] = field(default_factory=dict)
    """The simulator's own settings."""
    whole_state: bool = False
    """Whether every amplitude that is not zero must come to be in memory."""
    probes: Sequence[int] = ()
    """Basis states whose amplitudes are worth giving."""
    shots: int = 1
    """One shot is of every qubit. More are of the circuit's own measurements, if it has any."""
    marginals: bool = False
    """Asks for the expectation of Z on each qubit, in place of shots."""
    expectations: Sequence[str] = ()
    """Asks for those of Pauli products such as `Z0 X3`, in place of shots."""
    grafeyn: str | None = None

    @property
    def is_query(self) -> bool:
        return self.marginals or bool(self.expectations)

    @property
    def is_one_sample(self) -> bool:
        return self.shots == 1 and not self.is_query

    def products(self) -> list[dict[int, str]]:
        """The letter on each qubit, for the marginals and then the expectations."""
        marginals = [{qubit: "Z"} for qubit in range(self.qubits) if self.marginals]
        factors = (re.findall("([XYZ])([0-9]+)", text.upper()) for text in self.expectations)
        return marginals + [{int(qubit): letter for letter, qubit in product} for product in factors]

    def keys_to_look_up(self, trial: Trial, counts: Iterable[int], copies: int = 0) -> list[int]:
        """For a peer that needs a second run to give amplitudes. Only the first trial pays for that,
        and only if there is room for the `copies` of the vector that the run makes."""
        fits = copies * 16 << self.qubits < trial.memory_limit
        wanted = self.whole_state and self.is_one_sample and trial.number == 1 and fits
        return [*self.probes, *(key % (1 << self.qubits) for key in counts)] if wanted else []

    def sampled(self, counts: Mapping[int, int], amplitudes: Iterable[tuple[int, complex]] = ()) -> Columns:
        """Bit k of a key is classical bit k. Many shots are summed up as the mean of Z on the first bits."""
        if self.is_one_sample:
            (outcome,) = counts
            return answer(outcome % (1 << self.qubits), amplitudes)
        ones = (
            sum(count for key, count in counts.items() if key >> bit & 1) for bit in range(_BITS_COMPARED)
        )
        return values_answer([1 - 2 * count / self.shots for count in ones])


def settings(**chosen: object) -> Columns:
    """What a peer was given or chose for itself, where that differs from circuit to circuit."""
    return {"settings": " ".join(f"{name}={value}" for name, value in chosen.items())}


def is_exact(fidelity: float | None) -> bool:
    return fidelity is not None and fidelity >= _LEAST_FIDELITY


def require_exact(fidelity: float | None) -> None:
    if not is_exact(fidelity):
        raise UnsupportedError(f"its answer is approximate, with fidelity {fidelity}")
