"""Files as people save them: compressed or not, in any common encoding, with any line ends."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path

from sparqsim_cli.errors import LimitError, ProgramError
from sparqsim_cli.qasm.limits import MAX_FILE_BYTES

_CHUNK = 1 << 20
_SAMPLE = 4096
_GZIP = b"\x1f\x8b"
_BYTE_ORDER_MARKS = {  # the longer ones first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"QISKIT": "a Qiskit QPY file",
    b"PK\x03\x04": "a zip archive or an office document",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"\xfd7zXZ": "an xz archive",
    b"BZh9": "a bzip2 archive",
}


class NotTextError(ProgramError):
    description: str
    """What the file is instead."""


def load(path: Path) -> str:
    try:
        if path.is_dir():
            raise ProgramError(f"{path} is a folder", remedy="name an OpenQASM file in it")
        with path.open("rb") as file:
            data = b"".join(_chunks(file, str(path)))
    except (OSError, ValueError) as error:
        raise ProgramError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    return decode(data, str(path))


def decode(data: bytes, name: str) -> str:
    if data.startswith(_GZIP):
        data = _unzip(data, name)
    for start, description in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise _not_text(name, description)
    encoding = _wide_encoding(data)
    text = (data.decode(encoding, "replace") if encoding else _decode_narrow(data)).rstrip("\0")
    controls = sum(c < " " and c not in "\t\n\v\f\r\x1a\x1b" for c in text[:_SAMPLE])
    if "\0" in text or controls > 2 + min(len(text), _SAMPLE) // 20:
        raise _not_text(name, "a binary file")
    return text


def _not_text(name: str, description: str) -> ProgramError:
    error = NotTextError(f"{name} is {description}, not OpenQASM text", remedy="save the circuit as OpenQASM")
    error.description = description
    return error


def _chunks(file: io.BufferedIOBase, name: str) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        if size > MAX_FILE_BYTES:
            raise LimitError(f"{name} is larger than the limit of {MAX_FILE_BYTES >> 30} GiB of text")
        if chunk.count(0) == _CHUNK:
            raise _not_text(name, "a binary file")
        yield chunk


def _unzip(data: bytes, name: str) -> bytes:
    import gzip
    import zlib

    try:
        # A first pass keeps nothing, so that a small file that unpacks past the limit costs no memory.
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), name):
            pass
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise ProgramError(f"{name} is a damaged gzip file: {error}") from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, from the byte-order mark or from where ASCII characters leave zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE].rstrip(b"\0")
    zeros = [sample[lane::4].count(0) for lane in range(4)]
    if sum(zeros) * 8 <= len(sample):
        return None
    if min(zeros[1], zeros[2]) * 8 > len(sample):
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be"
    return "utf-16-le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "utf-16-be"


def _decode_narrow(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Any code page will do for a comment. This one also gets no-break spaces and curly quotes right.
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return data.decode(errors="surrogateescape").translate(strays)
