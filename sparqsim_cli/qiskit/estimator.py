"""`Estimator`"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit.primitives import BaseEstimatorV2, DataBin, EstimatorPubLike, PubResult
from qiskit.primitives.containers.estimator_pub import EstimatorPub

from sparqsim_cli.api.result import warn
from sparqsim_cli.errors import LimitError, Notice
from sparqsim_cli.program import Program
from sparqsim_cli.qiskit.dephasing import dephase
from sparqsim_cli.qiskit.discards import Discards
from sparqsim_cli.qiskit.errors import qiskit_errors
from sparqsim_cli.qiskit.jobs import PrimitiveJob
from sparqsim_cli.qiskit.observables import Observables
from sparqsim_cli.qiskit.primitive import Primitive, PrimitiveOptions, Seed, Work
from sparqsim_cli.qiskit.shots import next_seed
from sparqsim_cli.simulate.averages import Averager
from sparqsim_cli.simulate.job import EXACT_SHOTS, PathValues

_MOST_EXACT_PATHS = 1 << 16


@dataclass
class EstimatorOptions(PrimitiveOptions):
    default_precision: float = 0.0


class Estimator(Primitive[EstimatorOptions], BaseEstimatorV2):  # type: ignore[misc]
    """Gives exact expectations. It adds no shot noise.

    Where a reset, a measurement or an error is random, it averages over the outcomes: over all of
    them at a precision of 0, and otherwise over enough for that precision. `seed` matters only then.
    `options` are those of Aer's primitive.
    `noise_model` is the `noise` of `sparqsim_cli.run`, and the arguments after it are those of `run` too.
    """

    def __init__(
        self,
        *,
        default_precision: float = 0.0,
        seed: Seed = None,
        options: Mapping[str, Any] | None = None,
        noise_model: Any = None,
        threads: int | None = None,
        method: str = "auto",
        tolerance: float | None = None,
        max_memory: int | str | None = None,
        max_operations: int | None = None,
        max_turns: int | None = None,
    ) -> None:
        with qiskit_errors():
            own_options = EstimatorOptions.of(options)
        if default_precision:
            own_options.default_precision = default_precision
        super().__init__(
            seed,
            own_options,
            noise_model=noise_model,
            max_operations=max_operations,
            max_turns=max_turns,
            threads=threads,
            method=method,
            tolerance=tolerance,
            max_memory=max_memory,
        )

    @property
    def default_precision(self) -> float:
        return self.options.default_precision

    def run(self, pubs: Iterable[EstimatorPubLike], *, precision: float | None = None) -> PrimitiveJob:
        """Starts a job. Each pub is `(circuit, observables[, parameter_values[, precision]])`."""
        precision = self.default_precision if precision is None else precision
        return self._submit([EstimatorPub.coerce(pub, precision) for pub in pubs], self._run_pub)

    def _run_pub(self, work: Work) -> PubResult:
        pub, discards = work.pub, Discards(work.engine)
        averager = Averager(work.engine, work.checkpoint, discards.add)
        terms = np.asarray(pub.observables).ravel()
        if measured := dephase(work.circuit, (label for term in terms for label in term)):
            _warn_of_measurement(work.circuit.name, min(measured))
        set_numbers, observable_numbers = (
            np.broadcast_to(np.arange(part.size).reshape(part.shape), pub.shape).ravel()
            for part in (pub.parameter_values, pub.observables)
        )
        evs, stds = np.zeros((2, len(set_numbers)))

        @lru_cache(maxsize=16)
        def observables(*numbers: int) -> Observables:
            return Observables([terms[number] for number in numbers], measured)

        if evs.size:
            # Each set of values is simulated once, for all the observables that it is broadcast against.
            cells_by_set = np.argsort(set_numbers, kind="stable").reshape(pub.parameter_values.size, -1)
            for cells, program in zip(cells_by_set, work.programs, strict=True):
                wanted = observables(*observable_numbers[cells].tolist())
                evs[cells], stds[cells] = _estimate(work, averager, program, wanted)
        data = DataBin(evs=evs.reshape(pub.shape), stds=stds.reshape(pub.shape), shape=pub.shape)
        discards.warn()
        metadata = {"target_precision": pub.precision, "circuit_metadata": work.circuit.metadata}
        return PubResult(data, metadata | discards.metadata)


def _warn_of_measurement(name: str, qubit: int) -> None:
    message = (
        f"circuit `{name}` ends by measuring qubit {qubit}, so terms with X or Y there average to 0,"
        " as in Aer; `remove_final_measurements` gives the values before that"
    )
    warn(Notice(message))


def _estimate(
    work: Work, averager: Averager, program: Program, observables: Observables
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The means over the paths, and their standard errors."""
    precision, shots = work.pub.precision, EXACT_SHOTS
    if precision > 0:
        shots = max(2, min(shots, math.ceil(min(observables.bound() / precision, shots) ** 2)))

    def fold(paths: Iterator[PathValues]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        mean = square = np.zeros(1)
        for number, path in enumerate(paths):
            work.checkpoint()
            if number == _MOST_EXACT_PATHS and shots == EXACT_SHOTS:
                raise LimitError(
                    f"circuit `{work.circuit.name}` has over {_MOST_EXACT_PATHS:,} outcomes of its resets,"
                    " measurements and errors to average over",
                    remedy="give a precision above 0, such as 0.01, so that they are sampled",
                )
            values, share = observables.combine(path.values), path.shots / shots
            mean, square = mean + share * values, square + share * values**2
        return mean, np.sqrt(np.maximum(square - mean**2, 0) / shots)

    try:
        return averager.average(program, observables.products, shots, next_seed(work.random), fold)
    except LimitError:
        # Aer always samples. We do only if there is no exact way, and the options give a number of shots.
        if shots != EXACT_SHOTS or not work.asked_shots:
            raise
    shots = max(2, work.engine.shots)
    return averager.average(program, observables.products, shots, next_seed(work.random), fold)
