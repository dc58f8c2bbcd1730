"""The passes by which Aer's model of a device adds relaxation to each delay. Its JSON does not hold them."""

import numbers
from collections.abc import Collection, Sequence
from typing import Any

from sparqsim_cli.errors import OptionError
from sparqsim_cli.noise.entries import error_of
from sparqsim_cli.program.faults import Fault
from sparqsim_cli.program.noise import Error, Matches, Operation


class DelayPasses:
    """Asks the passes about each delay as it is met, which also reaches those in loops and sweeps."""

    def __init__(self, passes: Sequence[Any]) -> None:
        for each in passes:
            kinds = [kind.__name__ for kind in getattr(each, "_ops", ())]
            if type(each).__name__ != "RelaxationNoisePass" or kinds != ["Delay"]:
                raise OptionError(
                    f"the noise model has a {type(each).__name__} that is not the relaxation of delays",
                    remedy="run that pass on the circuit, and leave it out of the model",
                )
        self._passes = list(passes)
        self._known: dict[tuple[int, float, str], list[Error]] = {}

    def names(self, name: str) -> bool:
        return False

    def errors(self, operation: Operation) -> Sequence[Error]:
        if (delay := operation.delay) is None:
            if operation.name != "delay":
                return ()
            raise Fault(
                "this noise model relaxes each delay by its length, which only a Qiskit circuit keeps",
                remedy="run a QuantumCircuit, or pass the model's `to_dict()`, which leaves delays ideal",
            )
        if not isinstance(delay.duration, numbers.Real):
            raise Fault(f"the noise model needs the length of this delay, and it is `{delay.duration}`")
        key = operation.qubits[0], float(delay.duration), delay.unit
        if key not in self._known:
            self._known[key] = self._relaxations(delay, operation.qubits[0])
        return self._known[key]

    def misreads(self, qubit: int) -> Sequence[tuple[float, float]]:
        return ()

    def warnings(self, matches: Matches, gates: Collection[str]) -> Sequence[str]:
        return ()

    def _relaxations(self, delay: Any, qubit: int) -> list[Error]:
        from qiskit.exceptions import QiskitError

        try:
            found = [each._func(delay, [qubit]) for each in self._passes]
        except IndexError:
            raise Fault(f"the noise model has no relaxation times for qubit {qubit}") from None
        except QiskitError as error:
            raise Fault(f"the noise model cannot relax this delay: {error.message}") from None
        return [error_of(error.to_dict()) for error in found if error is not None]
