"""From a file or a text to a Program, in one step."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from sparqsim_cli.program import Program
from sparqsim_cli.program.limits import Limits
from sparqsim_cli.qasm.script import Script

_NO_INPUTS: Mapping[str, object] = MappingProxyType({})
_DEFAULT_LIMITS = Limits()


def read_file(
    path: Path, inputs: Mapping[str, object] = _NO_INPUTS, limits: Limits = _DEFAULT_LIMITS
) -> Program:
    return Script.of_file(path).lower(inputs, limits)


def read_text(
    text: str,
    name: str = "<text>",
    inputs: Mapping[str, object] = _NO_INPUTS,
    limits: Limits = _DEFAULT_LIMITS,
) -> Program:
    """`name` stands for the file in messages."""
    return Script(text, name).lower(inputs, limits)
