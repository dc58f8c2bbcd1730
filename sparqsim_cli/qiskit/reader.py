"""A QuantumCircuit as `sparqsim_cli.run` takes it, with its parameters and input variables bound by name."""

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from qiskit.circuit import ParameterVectorElement, QuantumCircuit
from qiskit.circuit.classical import expr, types

from sparqsim_cli.errors import Notice, OptionError, UnboundInputError
from sparqsim_cli.program import Program
from sparqsim_cli.program.faults import suggestion
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.program.noise import Noise
from sparqsim_cli.qiskit.convert.expressions import Value
from sparqsim_cli.qiskit.convert.segments import convert
from sparqsim_cli.qiskit.convert.sweeps import bound

_MOST_LISTED = 20
_SAVES_PASSED_OVER = Notice(
    "the circuit's `save_*` instructions are passed over here; `SparqSimBackend().run` gives their results"
)


class CircuitReader:
    def __init__(self, circuit: QuantumCircuit) -> None:
        self.name: str = circuit.name
        self._circuit = circuit.copy()
        self._inputs = [name.name for name in (*circuit.parameters, *circuit.iter_input_vars())]

    def prepare(self) -> list[str]:
        return self._inputs

    def lower(self, inputs: Mapping[str, object], limits: Limits, noise: Noise = ()) -> Program:
        circuit, values = self._circuit, self._by_name(inputs)
        for name in values.keys() - self._inputs:
            raise OptionError(
                f"circuit `{self.name}` has no input `{name}`", None, suggestion(name, self._inputs)
            )
        if missing := [name for name in self._inputs if name not in values]:
            raise UnboundInputError(
                f"circuit `{self.name}` has no value for: {', '.join(missing[:_MOST_LISTED])}"
                + " and more" * (len(missing) > _MOST_LISTED),
                remedy=f'pass inputs={{"{missing[0]}": VALUE, ...}}',
            )
        angles = np.array([_real(name.name, values[name.name]) for name in circuit.parameters])
        variables = {name: _typed(name, values[name.name]) for name in circuit.iter_input_vars()}
        program = convert(bound(circuit, angles), limits, variables, noise=noise)
        if not program.saves:
            return program
        program = program.without_saves()
        return replace(program, notices=[*program.notices, _SAVES_PASSED_OVER])

    def _by_name(self, inputs: Mapping[str, object]) -> dict[str, object]:
        """The name of a ParameterVector takes a sequence."""
        elements = (name for name in self._circuit.parameters if isinstance(name, ParameterVectorElement))
        vectors = {element.vector.name: element.vector for element in elements}
        values: dict[str, object] = {}
        for name, value in inputs.items():
            if name not in vectors or name in self._inputs:
                values[name] = value
                continue
            items = np.asarray(value, object)
            if items.shape != (len(vectors[name]),):
                raise OptionError(f"the input `{name}` takes a sequence of {len(vectors[name]):,} numbers")
            given = zip((element.name for element in vectors[name]), items, strict=True)
            values.update((element, item) for element, item in given if element in self._inputs)
        return values


def _real(name: str, value: object) -> float:
    if not isinstance(value, Real | np.bool_) or not math.isfinite(value):
        raise OptionError(f"the input `{name}` cannot be {value!r}: it takes a finite real number")
    return float(value)


def _typed(name: expr.Var, value: Any) -> Value:
    if name.type.kind is types.Float:
        return _real(name.name, value)
    width = name.type.width if name.type.kind is types.Uint else 1
    if not isinstance(value, int | np.integer | np.bool_) or int(value) >> width:
        raise OptionError(
            f"the input `{name.name}` cannot be {value!r}: it does not fit the type {name.type}"
        )
    return int(value)
