"""`Sampler`"""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit.primitives import BaseSamplerV2, BitArray, DataBin, SamplerPubLike, SamplerPubResult
from qiskit.primitives.containers.sampler_pub import SamplerPub

from sparqsim_cli.qiskit.discards import Discards
from sparqsim_cli.qiskit.errors import qiskit_errors
from sparqsim_cli.qiskit.jobs import PrimitiveJob
from sparqsim_cli.qiskit.primitive import Primitive, PrimitiveOptions, Seed, Work
from sparqsim_cli.qiskit.shots import Shots, next_seed, require_room_for_shots

_SHUFFLING_BYTES = 16  # for each shot


class Sampler(Primitive[PrimitiveOptions], BaseSamplerV2):  # type: ignore[misc]
    """Samples circuits, dynamic ones too.

    `options` are those of Aer's primitive.
    `noise_model` is the `noise` of `sparqsim_cli.run`, and the arguments after it are those of `run` too.
    """

    def __init__(
        self,
        *,
        default_shots: int = 1024,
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
            own_options = PrimitiveOptions.of(options)
        super().__init__(
            seed,
            own_options,
            noise_model=noise_model,
            max_operations=max_operations,
            max_turns=max_turns,
            shots=default_shots,
            threads=threads,
            method=method,
            tolerance=tolerance,
            max_memory=max_memory,
        )
        given = {**own_options.backend_options, **own_options.run_options}
        if given.get("shots") not in (None, self.default_shots):
            message = (
                "the sampler does not use `shots` from its options, nor does Aer's: give `default_shots`"
            )
            warnings.warn(message, UserWarning, stacklevel=2)

    @property
    def default_shots(self) -> int:
        return self._settings.engine.shots

    def run(self, pubs: Iterable[SamplerPubLike], *, shots: int | None = None) -> PrimitiveJob:
        """Starts a job. Each pub is a circuit, or `(circuit, parameter_values[, shots])`."""
        coerced = [SamplerPub.coerce(pub, self.default_shots if shots is None else shots) for pub in pubs]
        if any(not pub.circuit.cregs for pub in coerced):
            message = (
                "a circuit has no classical registers, so its result will be empty: does it measure anything?"
            )
            warnings.warn(message, UserWarning, stacklevel=2)
        return self._submit(coerced, self._run_pub)

    def _run_pub(self, work: Work) -> SamplerPubResult:
        circuit, shape, count = work.circuit, work.pub.shape, int(work.pub.shots)
        places = {
            register.name: [circuit.find_bit(bit).index for bit in register] for register in circuit.cregs
        }
        widths = {name: (len(bits) + 7) // 8 for name, bits in places.items()}
        require_room_for_shots(count, _SHUFFLING_BYTES + (math.prod(shape) + 1) * sum(widths.values()))
        arrays = {
            name: np.empty((math.prod(shape), count, width), np.uint8) for name, width in widths.items()
        }
        length, discards = (circuit.num_clbits + 7) // 8, Discards(work.engine)
        for number, program in enumerate(work.programs):
            options = replace(work.engine, shots=count, seed=next_seed(work.random))
            shots = Shots.draw(program.without_saves(), options, work.checkpoint)
            discards.add(shots.result.discarded_weight, shots.result.notices)
            packed = np.frombuffer(
                b"".join(outcome.to_bytes(length, "little") for outcome in shots.outcomes), np.uint8
            )
            bits = np.unpackbits(packed.reshape(len(shots.outcomes), length), axis=1, bitorder="little")
            order = shots.shuffled()
            for name, array in arrays.items():
                # A BitArray has its most significant byte first.
                array[number] = np.packbits(bits[:, places[name]], axis=1, bitorder="little")[order, ::-1]
        data = {
            name: BitArray(array.reshape(*shape, count, widths[name]), len(places[name]))
            for name, array in arrays.items()
        }
        discards.warn()
        metadata = {"shots": count, "circuit_metadata": circuit.metadata, **discards.metadata}
        return SamplerPubResult(DataBin(**data, shape=shape), metadata)
