"""BLAS and LAPACK for chains with large bonds, from SciPy, which is slow to import and so loads late."""

import contextlib
import ctypes
import functools
import threading
from collections.abc import Iterator
from typing import Any

from sparqsim_cli.engine.native import ffi

_changing = threading.Lock()
_borrowers: set["Algebra"] = set()
_limits: list[Any] = []


def _address(capsule: object) -> int:
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return int(pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name(capsule)))


@functools.cache
def _routines() -> Any:
    from scipy.linalg import cython_blas, cython_lapack

    capsules = cython_blas.__pyx_capi__ | cython_lapack.__pyx_capi__
    routines = ffi.new("sq_algebra *")
    for name, field in ffi.typeof("sq_algebra").fields:
        setattr(routines, name, ffi.cast(field.type, _address(capsules[name])))
    return routines


@functools.cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextlib.contextmanager
def _from_any_thread() -> Iterator[None]:
    """threadpoolctl heeds only the first thread that set OpenBLAS's limit, until that is cleared."""

    def clear() -> None:
        for library in _libraries().lib_controllers:
            if hasattr(library, "clear_controlling_thread"):
                library.clear_controlling_thread(force=True)

    clear()
    try:
        yield
    finally:
        clear()


class Algebra:
    """One simulation's use of them. The engine shares gates among its own threads, and the digits must not
    depend on how many there are. So BLAS is held to one thread for as long as any simulation has it."""

    def borrow(self) -> Any:
        with _changing:
            routines = _routines()
            if not _borrowers:
                with _from_any_thread():
                    _limits.append(_libraries().limit(limits=1, user_api="blas"))
            _borrowers.add(self)
        return routines

    def give_back(self) -> None:
        if self in _borrowers:
            with _changing:
                _borrowers.remove(self)
                if not _borrowers:
                    with _from_any_thread():
                        _limits.pop().restore_original_limits()
