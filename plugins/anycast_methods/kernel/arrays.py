"""Calls into the library, with named, typed arrays. boundary/arrays.hpp is the other half."""

from __future__ import annotations

import ctypes
import weakref
from array import array
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

Arrays = Mapping[str, "array[Any]"]

SIZES = ".sizes"
_OUT_OF_MEMORY = 1


def ints(items: Iterable[int]) -> array[int]:
    return array("i", items)


def reals(items: Iterable[float]) -> array[float]:
    return array("d", items)


def whole(value: int) -> array[int]:
    return array("q", [value])


def real(value: float) -> array[float]:
    return reals([value])


def lists(**named: Iterable[Collection[int]]) -> dict[str, array[int]]:
    """Each list of lists as two arrays: all the items, and the lists' sizes."""
    arrays = {}
    for name, members in named.items():
        members = list(members)
        arrays[name] = ints(chain.from_iterable(members))
        arrays[name + SIZES] = ints(map(len, members))
    return arrays


def lists_in(arrays: Arrays, name: str) -> list[tuple[int, ...]]:
    items = iter(arrays[name])
    return [tuple(islice(items, size)) for size in arrays[name + SIZES]]


class _NamedArray(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("type", ctypes.c_char),
        ("size", ctypes.c_size_t),
        ("data", ctypes.c_void_p),
    )

    @classmethod
    def of(cls, name: str, items: array[Any]) -> _NamedArray:
        return cls(name.encode(), items.typecode.encode(), len(items), items.buffer_info()[0])

    def copy(self) -> array[Any]:
        items = array(self.type.decode())
        items.frombytes(ctypes.string_at(self.data, self.size * items.itemsize))
        return items


@cache
def _library() -> ctypes.CDLL:
    folder = Path(__file__).parent
    files = [f for f in folder.glob("_kernel.*") if f.suffix in (".so", ".dll")]
    if not files:
        raise ImportError(f"the compiled kernel is missing from {folder}; run pip install again")
    library = ctypes.CDLL(str(files[0]))
    library.kernel_create.restype = ctypes.c_void_p
    library.kernel_fault.restype = ctypes.c_char_p
    return library


class Kernel:
    """One problem, loaded into the library. Calls release the GIL."""

    def __init__(self, problem: Arrays) -> None:
        self._handle = ctypes.c_void_p(_library().kernel_create())
        if not self._handle:
            raise MemoryError("the kernel ran out of memory")
        weakref.finalize(self, _library().kernel_destroy, self._handle).atexit = False
        self.call("load", **problem)

    def halt(self) -> None:
        """Make the running call, and all until "resume", return early. For any thread."""
        _library().kernel_halt(self._handle)

    def call(self, operation: str, **arguments: array[Any]) -> Arrays:
        given = (_NamedArray * len(arguments))(
            *(_NamedArray.of(name, items) for name, items in arguments.items())
        )
        results, count = ctypes.POINTER(_NamedArray)(), ctypes.c_size_t()
        status = _library().kernel_call(
            self._handle,
            operation.encode(),
            given,
            ctypes.c_size_t(len(given)),
            ctypes.byref(results),
            ctypes.byref(count),
        )
        if status == _OUT_OF_MEMORY:
            raise MemoryError("the kernel ran out of memory")
        if status:
            fault = _library().kernel_fault(self._handle).decode()
            raise RuntimeError(f"the kernel's {operation} failed: {fault}")
        return {result.name.decode(): result.copy() for result in results[: count.value]}
