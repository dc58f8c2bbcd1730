"""Holds the shots that a rank has drawn for `--samples`, until the first rank is ready to write them."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO

from sparqsim_cli.cluster.lockstep import Lockstep
from sparqsim_cli.cluster.parts import Part
from sparqsim_cli.files import writing
from sparqsim_cli.simulate.job import ShotSink

_BATCH_BYTES = 1 << 21  # a seed's order of shots depends on this
_MOST_BYTES_IN_MEMORY = 1 << 26


def spool_file() -> IO[bytes]:
    return tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)


def _writing_temporary_file() -> AbstractContextManager[None]:
    return writing(Path(tempfile.gettempdir()), when_full="set TMPDIR to a folder with more room")


class Spool:
    def __init__(self, ranks: Lockstep, file: IO[bytes], bits: int) -> None:
        self._ranks, self._file = ranks, file
        self._shot_bytes = (bits + 7) // 8
        self._starts: dict[Part, int] = {}

    def _batches(self, part: Part) -> Iterator[int]:
        batch = max(1024, _BATCH_BYTES // max(8, self._shot_bytes) // 1024 * 1024)
        return (min(batch, part.shots - done) for done in range(0, part.shots, batch))

    def sink_for(self, part: Part) -> ShotSink:
        def keep(list_shots: Callable[[int], bytearray]) -> None:
            self._starts[part] = self._file.tell()
            with _writing_temporary_file():
                for shots in self._batches(part):
                    self._ranks.listen()
                    self._file.write(list_shots(shots))
                self._file.flush()

        return keep

    def _send(self, parts: Sequence[Part]) -> Iterator[bytes | bytearray]:
        """Every rank goes through this, and the first gets the batches."""
        for part in parts if self._shot_bytes else ():
            owner = self._ranks.owner_of(part.number)
            if owner == self._ranks.own:
                self._file.seek(self._starts[part])
            for shots in self._batches(part):
                size = shots * self._shot_bytes
                batch = self._file.read(size) if owner == self._ranks.own else b""
                yield self._ranks.to_first(owner, batch, size)

    def pour_into(self, sink: ShotSink, parts: Sequence[Part]) -> None:
        """The parts are alike and independent, so one after another they are still in random order."""
        batches, arrived = self._send(parts), bytearray()

        def list_shots(shots: int) -> bytearray:
            size = shots * self._shot_bytes
            while len(arrived) < size:
                arrived.extend(next(batches))
            listed = arrived[:size]
            del arrived[:size]
            return listed

        if self._ranks.own:
            for _ in batches:
                pass
        else:
            sink(list_shots)
