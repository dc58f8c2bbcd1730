"""A state whose norm has gone wrong never reaches a result."""

import numpy as np
import pytest

from sparqsim_cli.engine import Products, Settings, Simulation
from sparqsim_cli.errors import InternalError
from support.circuits import Circuit, H, X, on, ry
from support.engine import LEVELS, run

LEAKY = tuple(entry * (1 - 4e-7) for entry in ry(0.7))  # just unitary enough to be accepted


def leaking_circuit(gates):
    circuit = Circuit(5, 1).layer(H, range(5))
    for turn in range(gates):
        circuit.gate(X, turn % 5, on(*(qubit for qubit in range(5) if qubit != turn % 5)))
        circuit.gate(LEAKY, turn % 5, on((turn + 1) % 5))
    return circuit


@pytest.mark.parametrize("method", ["sparse", "dense", "auto"])
@pytest.mark.parametrize("asked", [{}, {"marginals": True}])
def test_a_run_that_loses_weight_is_an_internal_error(method, asked):
    with pytest.raises(InternalError, match="norm"):
        run(leaking_circuit(2000).measure(0, 0).program(), method=method, **asked)


@pytest.mark.parametrize("amplitude", [0.5, float("nan"), float("inf")])
@pytest.mark.parametrize("reading", ["sample", "count", "expect", "measure"])
def test_each_way_of_reading_checks_the_norm(reading, amplitude):
    with Simulation(Settings(1, 1 << 30, LEVELS[-1]), 2, 10, 1) as simulation:
        simulation.enter(Circuit(2).block())
        simulation.advance()
        simulation.load(np.array([0, 1], np.uint64).data, np.array([0.5, amplitude], complex).data)
        simulation.enter(Circuit(2, 1).measure(0, 0).gate(H, 0).block())
        read = {
            "sample": simulation.sample,
            "count": simulation.branch_count,
            "expect": lambda: simulation.expectations(Products([{0: "Z"}])),
            "measure": simulation.advance,
        }
        with pytest.raises(InternalError):
            read[reading]()
