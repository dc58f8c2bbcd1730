"""The `data` of one experiment, under Aer's keys."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.quantum_info import DensityMatrix, Operator, Statevector
from qiskit.result import ProbDistribution

from sparqsim_cli.program.saves import Over, Subject
from sparqsim_cli.qiskit.instructions import METHOD_LABEL
from sparqsim_cli.qiskit.shots import Shots, require_room_for_shots
from sparqsim_cli.simulate.ledger import Saved

_MEMORY_BYTES = 32  # for each shot, while its place in the list is drawn

_TYPES: dict[Subject, Callable[[Any], object]] = {
    Subject.VECTOR: Statevector,
    Subject.DENSITY_MATRIX: DensityMatrix,
    Subject.UNITARY: Operator,
    Subject.DISTRIBUTION: lambda found: ProbDistribution(dict(sorted(found.items()))),
    Subject.BRANCHES: lambda found: {hex(key): amplitude for key, amplitude in found.items()},
}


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
    data.update(_labelled(saved, holds_density=result.method == "density") for saved in result.saved)
    averages = {
        saved.save.label: "exact" if saved.is_exact else "over shots"
        for saved in result.saved
        if saved.save.is_averaged
    }
    return data, {"saved_averages": averages} if averages else {}


def _labelled(saved: Saved, holds_density: bool) -> tuple[str, object]:
    label, subject = saved.save.label, saved.save.subject
    if subject == Subject.STATE:
        subject, name = (
            (Subject.DENSITY_MATRIX, "density_matrix") if holds_density else (Subject.VECTOR, "statevector")
        )
        label = name if label == METHOD_LABEL else label
    typed: Callable[[Any], object] = _TYPES.get(subject, lambda found: found)
    listed: Callable[[list[Any]], object] = np.array if subject == Subject.EXPECTATION else list
    values = {
        hex(bits): listed(list(map(typed, value))) if saved.save.over == Over.EACH else typed(value)
        for bits, value in saved.values.items()
    }
    return label, values if saved.save.is_conditional else values[hex(0)]
