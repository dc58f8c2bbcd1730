"""`--noise`, `--gate-error` and `--readout-error`."""

import numbers
import os
from collections.abc import Iterable, Mapping
from operator import call
from pathlib import Path
from typing import Any

from sparqsim_cli.errors import OptionError
from sparqsim_cli.noise.delays import DelayPasses
from sparqsim_cli.noise.files import model_in_file
from sparqsim_cli.noise.model import Model
from sparqsim_cli.noise.uniform import GateError, ReadoutError
from sparqsim_cli.program.noise import Noise, NoiseSource
from sparqsim_cli.qasm.script import Fetch

_GATE_ERROR_REMEDY = "give one for gates on one qubit and one for gates on more, as in 0.001,0.01"


def chosen_noise(
    model: object = None, gate_error: object = None, readout_error: object = None, fetch: Fetch = call
) -> Noise:
    """Their errors add up, in this order."""
    noise: list[NoiseSource] = [] if model is None else _sources_of(model, fetch)
    if gate_error is not None and any(chances := _two_probabilities(gate_error)):
        noise.append(GateError(*chances))
    if readout_error is not None and (chance := _probability("--readout-error", readout_error)):
        noise.append(ReadoutError(chance))
    return noise


def _sources_of(model: Any, fetch: Fetch) -> list[NoiseSource]:
    if isinstance(model, str | os.PathLike):
        return [model_in_file(Path(os.fsdecode(model)), fetch)]
    if isinstance(model, Mapping):
        return [Model(model)]
    if not (hasattr(model, "to_dict") and hasattr(model, "noise_instructions")):
        raise OptionError(
            f"a noise model cannot be of type {type(model).__name__}",
            remedy="give Aer's NoiseModel, what its `to_dict` returns, or the path of that as JSON",
        )
    if not (passes := getattr(model, "_custom_noise_passes", ())):
        return [Model(model.to_dict())]
    errors = model.to_dict()
    return [Model(errors), DelayPasses(passes)] if errors["errors"] else [DelayPasses(passes)]


def _two_probabilities(given: object) -> tuple[float, float]:
    parts = given.split(",") if isinstance(given, str) else given
    pair = list(parts) if isinstance(parts, Iterable) and not isinstance(parts, Mapping | set) else []
    if len(pair) != 2:
        raise OptionError(
            f"--gate-error is {given!r}, but must be two probabilities", None, _GATE_ERROR_REMEDY
        )
    return _probability("--gate-error", pair[0]), _probability("--gate-error", pair[1])


def _probability(flag: str, given: Any) -> float:
    try:
        chance = float(given) if isinstance(given, str | numbers.Real) and not isinstance(given, bool) else -1
    except (ValueError, OverflowError):
        chance = -1
    if not 0 <= chance <= 1:
        raise OptionError(f"{flag} has {given!r}, but a probability must be a number from 0 to 1")
    return chance
