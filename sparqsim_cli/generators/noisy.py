"""Circuits with their noise models. Each has the registers `q` and `c`, and measures into every bit once."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from sparqsim_cli.generators.models import GateError, Model, ReadoutError, Relaxation
from sparqsim_cli.generators.surface import surface_code_memory
from sparqsim_cli.generators.text import measured_program, on

_INVERSES = {"h": "h", "s": "sdg", "sdg": "s", "cx": "cx"}


class NoisyCircuit(NamedTuple):
    text: str
    model: Model


def _ansatz(qubits: int, layers: int, seed: int) -> str:
    """Turns on every qubit, and then CZ on random pairs, so that no order of the qubits suits a chain."""
    draw, gates = random.Random(seed), []
    for _ in range(layers):
        for axis in ("ry", "rz"):
            gates += [on(f"{axis}({draw.uniform(-1.2, 1.2):.6f})", qubit) for qubit in range(qubits)]
        order = draw.sample(range(qubits), qubits)
        gates += [on("cz", *pair) for pair in zip(order[::2], order[1::2], strict=False)]
    gates += [on(f"ry({draw.uniform(-1.2, 1.2):.6f})", qubit) for qubit in range(qubits)]
    return measured_program(qubits, gates)


def depolarised_ansatz(qubits: int, layers: int, error: float, seed: int = 0) -> NoisyCircuit:
    """`error` is that of a gate on two qubits, and ten times that of a gate on one."""
    model = Model([GateError(("ry", "rz"), 1, error / 10), GateError(("cz",), 2, error)])
    return NoisyCircuit(_ansatz(qubits, layers, seed), model)


def relaxing_ansatz(qubits: int, layers: int, duration: float, seed: int = 0) -> NoisyCircuit:
    """`duration` is that of a gate on two qubits over T1. T2 is above T1, so the noise is no mixture of
    unitaries and resets."""
    short, long = Relaxation(1, 1.4, duration / 10), Relaxation(1, 1.4, duration)
    model = Model([GateError(("ry", "rz"), 1, 0, [short]), GateError(("cz",), 2, 0, [long, long])])
    return NoisyCircuit(_ansatz(qubits, layers, seed), model)


def depolarised_adder(width: int, superposed: int, error: float, seed: int = 0) -> NoisyCircuit:
    """Cuccaro's b += a, on random inputs of which some bits are in superposition. Qubit 0 is the carry, and
    then the bits of b and a alternate, so that every gate is on neighbours."""
    draw, inputs = random.Random(seed), range(1, 2 * width + 1)
    spread = draw.sample(inputs, superposed)
    gates = [on("h", qubit) for qubit in spread]
    gates += [on("x", qubit) for qubit in inputs if qubit not in spread and draw.random() < 0.5]
    places = [(2 * bit, 2 * bit + 1, 2 * bit + 2) for bit in range(width)]
    for carry, b, a in places:
        gates += [on("cx", a, b), on("cx", a, carry), on("ccx", carry, b, a)]
    for carry, b, a in reversed(places):
        gates += [on("ccx", carry, b, a), on("cx", a, carry), on("cx", carry, b)]
    errors = [
        GateError(("h", "x"), 1, error / 10),
        GateError(("cx",), 2, error),
        GateError(("ccx",), 3, error),
    ]
    return NoisyCircuit(measured_program(2 * width + 1, gates), Model(errors))


def clifford_mirror(qubits: int, layers: int, error: float, seed: int = 0) -> NoisyCircuit:
    """Random Clifford layers and then their inverse, so that every 1 comes from an error."""
    draw = random.Random(seed)
    steps: list[tuple[str, Sequence[int]]] = []
    for _ in range(layers):
        steps += sorted((draw.choice(("h", "h", "s", "sdg")), [qubit]) for qubit in range(qubits))
        order = draw.sample(range(qubits), qubits)
        steps += [("cx", pair) for pair in zip(order[::2], order[1::2], strict=False)]
    steps += [(_INVERSES[gate], targets) for gate, targets in reversed(steps)]
    model = Model([GateError(("h", "s", "sdg"), 1, error / 10), GateError(("cx",), 2, error)])
    return NoisyCircuit(measured_program(qubits, [on(gate, *targets) for gate, targets in steps]), model)


def _device_model(qubits: int, error: float, draw: random.Random) -> Model:
    """Times are in microseconds. `rz` is free of noise, as on a device that does it in software."""

    def near(value: float) -> float:
        return value * draw.uniform(0.7, 1.3)

    lives = [(t1 := near(1 / error), near(t1)) for _ in range(qubits)]
    errors = [
        GateError(("sx",), 1, near(error / 20), [Relaxation(*lives[q], 0.035)], [q]) for q in range(qubits)
    ]
    for pair in ([q, q + 1] for q in range(qubits - 1)):
        errors.append(GateError(("cx",), 2, near(error), [Relaxation(*lives[q], 0.4) for q in pair], pair))
    return Model(errors, [ReadoutError(near(error), near(3 * error), [q]) for q in range(qubits)])


def device_circuit(qubits: int, layers: int, error: float, seed: int = 0) -> NoisyCircuit:
    """A line of qubits with `rz`, `sx` and `cx`. Each qubit and pair has its own errors."""
    draw, gates = random.Random(seed), []
    for layer in range(layers):
        for qubit in [*range(qubits)] * 2:
            gates += [on(f"rz({draw.uniform(-3, 3):.6f})", qubit), on("sx", qubit)]
        gates += [on("cx", qubit, qubit + 1) for qubit in range(layer % 2, qubits - 1, 2)]
    return NoisyCircuit(measured_program(qubits, gates), _device_model(qubits, error, draw))


def noisy_surface_code(distance: int, rounds: int, error: float) -> NoisyCircuit:
    errors = [GateError(("h", "reset"), 1, error), GateError(("cx",), 2, error)]
    return NoisyCircuit(surface_code_memory(distance, rounds), Model(errors, [ReadoutError(error, error)]))
