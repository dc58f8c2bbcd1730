"""Writes each shot's bits to a file, a batch at a time."""

import io
import itertools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sparqsim_cli.files import check_output_path, replacing

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_BATCH_BITS = 1 << 24  # a seed's order of shots depends on this


class SampleFile:
    """A `ShotSink`. `widths` are those of the registers."""

    def __init__(self, path: Path, shots: int, widths: Sequence[int]) -> None:
        self._path, self._shots, self._widths, self._bits = path, shots, widths, sum(widths)
        line = self._bits + max(1, len(widths))
        formats: dict[str, tuple[Callable[[bytearray, int], bytes | bytearray], int]] = {
            ".b8": (lambda packed, _shots: packed, (self._bits + 7) // 8),
            ".npy": (lambda packed, shots: self._unpacked(packed, shots).tobytes(), self._bits),
            ".txt": (self._lines, line),
        }
        self._encode, shot_bytes = formats[path.suffix.lower()]
        check_output_path(path, shots * shot_bytes)

    def __call__(self, list_shots: Callable[[int], bytearray]) -> None:
        batch = max(1024, _BATCH_BITS // max(64, self._bits) // 1024 * 1024)
        counts = (min(batch, self._shots - done) for done in range(0, self._shots, batch))
        batches = (self._encode(list_shots(count), count) for count in counts)
        # If this finds no room, another candidate takes over, and a pipe must not have been opened.
        first = next(batches)
        with replacing(self._path) as file:
            if self._path.suffix.lower() == ".npy":
                file.write(self._array_header())
            file.write(first)
            file.writelines(batches)

    def _array_header(self) -> bytes:
        from numpy.lib.format import write_array_header_1_0

        header = io.BytesIO()
        write_array_header_1_0(
            header, {"descr": "|u1", "fortran_order": False, "shape": (self._shots, self._bits)}
        )
        return header.getvalue()

    def _unpacked(self, packed: bytearray, shots: int) -> "NDArray[np.uint8]":
        import numpy as np

        rows = np.frombuffer(packed, np.uint8).reshape(shots, len(packed) // shots)
        return np.unpackbits(rows, axis=1, count=self._bits, bitorder="little")

    def _lines(self, packed: bytearray, shots: int) -> bytes:
        """As the keys of the counts: the last register leftmost, and a space between two."""
        import numpy as np

        digits = self._unpacked(packed, shots)[:, ::-1] + ord("0")
        ends = list(itertools.accumulate(reversed(self._widths))) or [0]
        lines = np.insert(digits, ends, ord(" "), axis=1)
        lines[:, -1] = ord("\n")
        return lines.tobytes()
