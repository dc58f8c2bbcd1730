"""Keys and outcomes are Python integers on this side, and arrays of 64-bit words in the engine."""

import struct
from typing import Any

from sparqsim_cli.engine.native import ffi


def words_for(bits: int) -> int:
    return max(1, (bits + 63) // 64)


def native_key(key: int, words: int) -> Any:
    native = ffi.new("uint64_t[]", words)
    ffi.buffer(native)[:] = key.to_bytes(8 * words, "little")
    return native


def read_keys(native: Any, count: int, words: int) -> list[int]:
    keys = struct.iter_unpack(f"{8 * words}s", ffi.buffer(native, 8 * count * words))
    return [int.from_bytes(key, "little") for (key,) in keys]
