"""What the engine asks of the ranks of a distributed run. `sq_ranks` in `options.h` has the rules."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.engine.status import keep_exception


class Ranks(ABC):
    """Each call returns False for a shortage of memory. An exception cancels the engine's call."""

    def __init__(self, own: int, count: int) -> None:
        self.own = own
        self.count = count
        self._handle = ffi.new_handle(self)

    @abstractmethod
    def gather(self, own: memoryview, everyone: memoryview) -> bool: ...

    @abstractmethod
    def exchange(self, sent: Sequence[memoryview], received: Sequence[memoryview]) -> bool: ...

    @abstractmethod
    def retry(self, place: bytes) -> bool: ...

    def native(self) -> tuple[Any, ...]:
        return self.own, self.count, lib.gather_python, lib.exchange_python, lib.retry_python, self._handle


def _status(succeeded: bool) -> int:
    return int(lib.SQ_OK if succeeded else lib.SQ_OUT_OF_MEMORY)


def _view(address: Any, size: int) -> memoryview:
    return memoryview(ffi.buffer(address, size))


def _parcels(native: Any, count: int) -> list[memoryview]:
    return [_view(parcel.data, parcel.bytes) for parcel in native[0:count]]


def gather_python(handle: Any, own: Any, everyone: Any, size: int) -> int:
    ranks = ffi.from_handle(handle)
    return _status(ranks.gather(_view(own, size), _view(everyone, size * ranks.count)))


def exchange_python(handle: Any, sent: Any, received: Any) -> int:
    ranks = ffi.from_handle(handle)
    return _status(ranks.exchange(_parcels(sent, ranks.count), _parcels(received, ranks.count)))


def retry_python(handle: Any, place: Any, size: int) -> int:
    return _status(ffi.from_handle(handle).retry(ffi.buffer(place, size)[:]))


for _callback in (gather_python, exchange_python, retry_python):
    ffi.def_extern(error=lib.SQ_CANCELLED, onerror=keep_exception)(_callback)
