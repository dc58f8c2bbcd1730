"""From a file, its bytes or its text to a Program."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from sparqsim_cli.program import Program
from sparqsim_cli.qasm.limits import Limits
from sparqsim_cli.qasm.lower.segments import lower
from sparqsim_cli.qasm.source.decoding import decode, load
from sparqsim_cli.qasm.source.sources import Sources

_NO_INPUTS: Mapping[str, str] = MappingProxyType({})
_DEFAULT_LIMITS = Limits()


def read_file(
    path: Path, inputs: Mapping[str, str] = _NO_INPUTS, limits: Limits = _DEFAULT_LIMITS
) -> Program:
    """`inputs` holds the text of a value for each `input` variable."""
    with Sources() as sources:
        sources.add(load(path), str(path), path)
        return lower(sources, inputs, limits)


def read_bytes(
    data: bytes, name: str, inputs: Mapping[str, str] = _NO_INPUTS, limits: Limits = _DEFAULT_LIMITS
) -> Program:
    return read_text(decode(data, name), name, inputs, limits)


def read_text(
    text: str,
    name: str = "<text>",
    inputs: Mapping[str, str] = _NO_INPUTS,
    limits: Limits = _DEFAULT_LIMITS,
    path: Path | None = None,
) -> Program:
    """Includes are found beside `path`, or else in the current folder. `name` is for messages."""
    with Sources() as sources:
        sources.add(text, name, path)
        return lower(sources, inputs, limits)
