"""The `data` of one experiment, under Aer's keys."""

import numpy as np
from qiskit.circuit import QuantumCircuit

from sparqsim_cli.qiskit.shots import Shots, require_room_for_shots

_MEMORY_BYTES = 32  # for each shot, while its place in the list is drawn


def experiment_data(
    circuit: QuantumCircuit, shots: Shots, with_memory: bool
) -> tuple[dict[str, object], dict[str, object]]:
    """The data, and the metadata that describes it."""
    result, keys = shots.result, [hex(outcome) for outcome in shots.outcomes]
    data: dict[str, object] = {}
    if circuit.num_clbits:
        data["counts"] = dict(zip(keys, result.counts.values(), strict=True))
        if with_memory:
            require_room_for_shots(result.shots, _MEMORY_BYTES)
            data["memory"] = np.array(keys, object)[shots.shuffled()].tolist()
    return data, {}
