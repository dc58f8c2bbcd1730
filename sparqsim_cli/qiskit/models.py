"""The `noise_model` of the backend and the primitives."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from typing import Any

from qiskit.providers import BackendV2

from sparqsim_cli.api.result import warn
from sparqsim_cli.errors import Notice, OptionError
from sparqsim_cli.noise import chosen_noise
from sparqsim_cli.noise.model import Model
from sparqsim_cli.program import Program
from sparqsim_cli.program.noise import Noise

_AER_BASIS = frozenset(("id", "rz", "sx", "cx"))  # with which every model starts


def noise_of(model: Any) -> Noise:
    """It stays as it is if the model changes later."""
    return () if hasattr(model, "is_ideal") and model.is_ideal() else chosen_noise(model)


def basis_of(model: Any) -> frozenset[str] | None:
    """The gates to transpile to, so that the model's errors match."""
    if model is None:
        return None
    if hasattr(model, "basis_gates"):
        return frozenset(model.basis_gates)
    return _AER_BASIS.union(*(each.operations for each in chosen_noise(model) if isinstance(each, Model)))


def with_device_noise(device: BackendV2, options: dict[str, Any]) -> dict[str, Any]:
    """The options, with the device's noise model unless they have one."""
    if not isinstance(device, BackendV2):
        raise OptionError(f"`from_backend` takes a BackendV2, and was given a {type(device).__name__}")
    if "noise_model" in options:
        return options
    if "noise_model" in device.options:  # a simulator, whose target tells nothing of its noise
        model = device.options.noise_model
        if model is not None or not device.target.qubit_properties:
            return {**options, "noise_model": model}
    if find_spec("qiskit_aer") is None:
        raise ModuleNotFoundError(
            "Aer makes a device's noise model: pip install qiskit-aer", name="qiskit_aer"
        )
    from qiskit_aer.noise import NoiseModel

    return {**options, "noise_model": NoiseModel.from_backend(device)}


def with_warnings(programs: Iterable[Program], given: set[Notice]) -> Iterator[Program]:
    """Issues each notice that is not yet among those given."""
    for program in programs:
        for notice in program.notices:
            if notice not in given:
                given.add(notice)
                warn(notice)
        yield program
