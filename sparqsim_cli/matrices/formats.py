"""Tells a file's format from its contents."""

import gzip
import io
import re
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO

from sparqsim_cli.errors import LimitError, MatrixError, ProgramError
from sparqsim_cli.matrices import (
    coordinates,
    json_object,
    literals,
    market,
    matlab,
    numpy_files,
    octave,
    tables,
)
from sparqsim_cli.matrices.variables import Contents, Shape
from sparqsim_cli.qasm.limits import MAX_FILE_BYTES
from sparqsim_cli.qasm.source.decoding import NotTextError, decode
from sparqsim_cli.tabular.cells import numbered_lines

Source = Path | IO[bytes]

_CHUNK = 1 << 20
_GZIP = b"\x1f\x8b"
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")  # in output that was saved from a terminal
_REMEDY = "save it as CSV, .npy, .npz, .mat or Matrix Market"
_MATLAB_REMEDY = "save it from MATLAB or Octave with `save -v7`"
_REFUSED = {
    b"MATLAB 7.3": ("a MAT-file of version 7.3, which is HDF5", _MATLAB_REMEDY),
    b"Octave-1-": ("in Octave's binary format", "save it with `save -text` or `save -v7`"),
    b"\x89HDF": ("an HDF5 file", _REMEDY),
    b"\xd0\xcf\x11\xe0": ("an office document", "save the sheet as CSV"),
} | {
    bytes([0x80, protocol]): ("a Python pickle, which is never loaded since it can run code", _REMEDY)
    for protocol in range(2, 6)
}


def _read_all(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    data = bytearray(stream.read(_CHUNK))
    if data.count(0) == _CHUNK:  # no format starts so, and a device may never end
        raise MatrixError(f"{name} is a binary file", remedy=_REMEDY)
    while chunk := stream.read(_CHUNK):
        data += chunk
        if len(data) > MAX_FILE_BYTES:
            raise LimitError(f"{name} is larger than the limit of {MAX_FILE_BYTES >> 30} GiB")
    return bytes(data)


def _bytes_of(source: Source, name: str) -> bytes:
    try:
        if not isinstance(source, Path):
            data = _read_all(source, name)
        elif source.is_dir():
            raise MatrixError(f"{name} is a folder", remedy="name a file in it")
        else:
            with source.open("rb") as file:
                data = _read_all(file, name)
    except (OSError, ValueError) as error:
        raise MatrixError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
    try:
        return _read_all(gzip.GzipFile(fileobj=io.BytesIO(data)), name) if data.startswith(_GZIP) else data
    except (OSError, EOFError, zlib.error) as error:
        raise MatrixError(f"{name} is a damaged gzip file: {error}") from None


def _text_of(data: bytes, name: str) -> str:
    for start, (description, remedy) in _REFUSED.items():
        if data.startswith(start):
            raise MatrixError(f"{name} is {description}", remedy=remedy)
    try:
        return _COLOUR_CODE.sub("", decode(data, name))
    except NotTextError as error:
        raise MatrixError(f"{name} is {error.description}", remedy=_REMEDY) from None
    except ProgramError as error:
        raise MatrixError(error.message) from None


def _read_text(text: str, name: str, shape: Shape) -> Contents:
    lines = numbered_lines(text, name)
    return (
        market.read(lines)
        or octave.read(lines)
        or json_object.read(lines)
        or coordinates.read(lines, shape)
        or literals.read(lines, shape)
        or tables.read(lines, shape)
    )


def open_source(source: Source) -> tuple[str, Callable[[Shape], Contents]]:
    """Its name, and its contents. What a text means can depend on the shape that is expected."""
    name = str(source if isinstance(source, Path) else getattr(source, "name", "<stream>"))
    data = _bytes_of(source, name)
    if contents := numpy_files.read(data, name) or matlab.read(data, name):
        return name, lambda _shape: contents
    return name, partial(_read_text, _text_of(data, name), name)
