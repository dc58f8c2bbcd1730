"""One of Aer's noise models, from its dictionary, and Aer's rules for which error an operation gets."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

from sparqsim_cli.errors import OptionError
from sparqsim_cli.noise.entries import QuantumError, assignment_rows
from sparqsim_cli.noise.fields import keyed, listed, qubit_numbers
from sparqsim_cli.program.faults import Fault, counted, quoted
from sparqsim_cli.program.noise import Error, Matches, Operation

HOW_TO_SAVE = "save a model with `json.dump(model.to_dict(serializable=True), file)`"

_ALL_QUBITS = ()
_REQUIRED_KEYS = {
    "qerror": ("type", "operations", "instructions", "probabilities"),
    "plerror": ("type", "operations", "instructions", "rates"),
    "roerror": ("type", "probabilities"),
}
_NOT_GATES = ("measure", "reset", "delay")
_MOST_LISTED = 8


class Model:
    def __init__(self, content: object, title: str = "the noise model") -> None:
        self._title = title
        self._errors: dict[str, dict[tuple[int, ...], list[tuple[str, QuantumError]]]] = {}
        self._misreads: dict[tuple[int, ...], list[tuple[float, float]]] = {}
        self._joint_readouts: list[str] = []
        try:
            fields = keyed(content, "it", ("errors",), ("x90_gates",))
            entries = listed(fields["errors"], "`errors`")
            if fields.get("x90_gates"):
                raise Fault("it has `x90_gates`, which Aer has dropped")
        except Fault as fault:
            raise OptionError(f"{title} is not one of Aer's: {fault.message}", None, HOW_TO_SAVE) from None
        for number, entry in enumerate(entries):
            place = _place(number, entry)
            try:
                self._add(entry, place)
            except Fault as fault:
                raise OptionError(f"{title}, {place}: {fault.message}", None, fault.remedy) from None

    @property
    def operations(self) -> Collection[str]:
        return self._errors.keys()

    def names(self, name: str) -> bool:
        return name in self._errors

    def errors(self, operation: Operation) -> Sequence[Error]:
        by_qubits = self._errors.get(operation.name)
        if not by_qubits:
            return ()
        found = []
        for place, error in by_qubits.get(tuple(operation.qubits)) or by_qubits.get(_ALL_QUBITS, []):
            try:
                _require_fit(error, len(operation.qubits), quoted(operation.name))
                found.append(error.compiled)
            except Fault as fault:
                raise type(fault)(f"{self._title}, {place}: {fault.message}") from None
        return found

    def misreads(self, qubit: int) -> Sequence[tuple[float, float]]:
        return self._misreads.get((qubit,)) or self._misreads.get(_ALL_QUBITS, ())

    def warnings(self, matches: Matches, gates: Collection[str]) -> Sequence[str]:
        found = []
        if self._joint_readouts:
            found.append(
                f"{self._title}, {self._joint_readouts[0]}: a readout error on several qubits has no effect,"
                " as in Aer, since each qubit is measured by itself"
            )
        noisy_gates = [name for name in self._errors if name not in _NOT_GATES]
        if noisy_gates and gates and not matches.gates:
            on_other_qubits = " on the qubits that it uses" * any(name in gates for name in noisy_gates)
            found.append(
                f"{self._title} matches no gate of the circuit{on_other_qubits}: it has errors for"
                f" {_some(noisy_gates)}, and the circuit has {_some(gates)}"
            )
        elif not (matches.gates or matches.others or found):
            found.append(f"{self._title} has no effect, since it matches nothing in the circuit")
        return found

    def _add(self, given: object, place: str) -> None:
        kind = given.get("type") if isinstance(given, Mapping) else None
        if not isinstance(kind, str) or kind not in _REQUIRED_KEYS:
            raise Fault("it must be an object whose `type` is `qerror`, `plerror` or `roerror`")
        entry = keyed(given, "it", _REQUIRED_KEYS[kind], ("id", "operations", "gate_qubits"))
        places = listed(entry.get("gate_qubits", ()), "`gate_qubits`")
        keys = [qubit_numbers(qubits, "each of `gate_qubits`") for qubits in places] or [_ALL_QUBITS]
        names = listed(entry.get("operations", ["measure"]), "`operations`")
        if kind == "roerror":
            if list(names) != ["measure"]:
                raise Fault("the `operations` of a readout error can only be `measure`")
            self._add_readout(assignment_rows(entry["probabilities"]), keys, place)
            return
        if not names or not all(name and isinstance(name, str) for name in names):
            remedy = 'add an error to a name or a label, such as "cx", and not to a gate without a label'
            raise Fault("`operations` must hold the names of operations", remedy=remedy)
        error = QuantumError(entry)
        for key in keys:
            if key:
                _require_fit(error, len(key), "`gate_qubits`")
            for name in dict.fromkeys(names):
                self._errors.setdefault(name, {}).setdefault(key, []).append((place, error))

    def _add_readout(self, rows: list[list[float]], keys: list[tuple[int, ...]], place: str) -> None:
        for key in keys:
            if key and 1 << len(key) != len(rows):
                raise Fault(f"it has {len(rows)} rows, but `gate_qubits` has {counted(len(key), 'qubit')}")
            if len(rows) == 2:
                self._misreads.setdefault(key, []).append((rows[0][1], rows[1][0]))
            else:
                self._joint_readouts.append(place)


def _require_fit(error: QuantumError, qubits: int, what: str) -> None:
    """A narrower error takes the first qubits."""
    if error.qubits > qubits:
        raise Fault(f"the error acts on {counted(error.qubits, 'qubit')}, but {what} has {qubits}")


def _place(number: int, entry: Any) -> str:
    place = f"errors[{number}]"
    with suppress(TypeError, LookupError, AttributeError, Fault):
        on = "".join(f" on {list(qubit_numbers(qubits, ''))}" for qubits in entry.get("gate_qubits", ())[:1])
        place += f" ({quoted(listed(entry['operations'], '')[0] + '')}{on})"
    return place


def _some(names: Collection[str]) -> str:
    return ", ".join(map(quoted, sorted(names)[:_MOST_LISTED])) + " and more" * (len(names) > _MOST_LISTED)
