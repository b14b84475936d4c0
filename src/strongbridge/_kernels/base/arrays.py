"""Flat arrays, and a growable vector.

Kernels hold arrays as memory views: `array.data` makes one of a NumPy array,
and `np.asarray` goes back, both without copying. Making a view takes longer
than solving a small graph, so short arrays are cut from a shared *slab*. No part of a
slab is handed out twice, and it is freed with the last of them.
"""

import os
from typing import Any, Final

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, check_signals, i32, i64
from strongbridge.errors import TooLargeError

NONE: Final[i32] = -1
MAX_COUNT: Final[i32] = 2147483647

# Slabs go off with Python's own pools, since a memory checker sees no overrun in them.
# Uncompiled, two threads could cut the same part.
_USES_SLABS = cython.compiled and os.environ.get("PYTHONMALLOC") != "malloc"
_SHORT = cython.declare(i64, 256 if _USES_SLABS else 0)
_SLAB = cython.declare(i64, 2048)
# The current slabs, and how much is left at the front of each.
_ints: Ints = cython.declare(Ints, np.empty(0, np.int32).data)
_longs: Longs = cython.declare(Longs, np.empty(0, np.int64).data)
_flags: Bytes = cython.declare(Bytes, np.empty(0, np.uint8).data)
_ints_left = cython.declare(i64, 0)
_longs_left = cython.declare(i64, 0)
_flags_left = cython.declare(i64, 0)


@cython.ccall
def check_count(count: object, what: object) -> None:
    """Refuse more vertices or edges than 32-bit indices can number."""
    if count > MAX_COUNT:  # type: ignore[operator]
        raise TooLargeError(f"{count:,} {what} are past the limit of {MAX_COUNT:,}")


@cython.ccall
def unset_ints(n: i64) -> Ints:
    """Return n 32-bit entries that may hold anything."""
    global _ints, _ints_left
    is_short: bool = 0 <= n < _SHORT
    if not is_short or n > _ints_left:
        check_signals()  # every phase allocates, so short loops need no check
        if not is_short:
            return np.empty(n, np.int32).data
        _ints = np.empty(_SLAB, np.int32).data
        _ints_left = _SLAB
    _ints_left -= n
    return _ints[_ints_left : _ints_left + n]


@cython.ccall
def ints(n: i64, value: i32) -> Ints:
    """Return n 32-bit entries that all hold one value."""
    if not 0 <= n < _SHORT:
        return _filled(n, value, np.int32).data
    array: Ints = unset_ints(n)
    for k in range(n):
        array[k] = value
    return array


@cython.ccall
def longs(n: i64, value: i64) -> Longs:
    """Return n 64-bit entries that all hold one value."""
    global _longs, _longs_left
    if not 0 <= n < _SHORT:
        return _filled(n, value, np.int64).data
    if n > _longs_left:
        _longs = np.empty(_SLAB, np.int64).data
        _longs_left = _SLAB
    _longs_left -= n
    for k in range(n):
        _longs[_longs_left + k] = value
    return _longs[_longs_left : _longs_left + n]


def _filled(n: i64, value: i64, kind: Any) -> NDArray[Any]:
    check_signals()
    array = np.empty(n, kind)
    array.fill(value)
    return array


@cython.ccall
def flags(n: i64) -> Bytes:
    """Return n bytes that are all 0."""
    global _flags, _flags_left
    if not 0 <= n < _SHORT:
        return np.zeros(n, np.uint8).data
    if n > _flags_left:
        _flags = np.zeros(_SLAB, np.uint8).data
        _flags_left = _SLAB
    _flags_left -= n
    return _flags[_flags_left : _flags_left + n]


@cython.ccall
def grown(array: Ints, n: i64, value: i32) -> Ints:
    """Return `array` if it has n entries, else a copy with room to spare.

    New entries hold `value`.
    """
    if n <= len(array):
        return array
    check_count(n, "entries")
    doubled: i64 = 2 * len(array)
    bigger: Ints = ints(min(max(n, doubled), MAX_COUNT), value)
    bigger[: len(array)] = array
    return bigger


@cython.ccall
def grown_longs(array: Longs, n: i64, value: i64) -> Longs:
    """Do as `grown` does, for 64-bit entries."""
    if n <= len(array):
        return array
    bigger: Longs = longs(2 * n, value)
    bigger[: len(array)] = array
    return bigger


@cython.final
@cython.cclass
class Vec:
    """A growable int32 vector: the first `size` entries of `data`."""

    data: Ints
    size: i32

    def __init__(self) -> None:
        self.data = unset_ints(16)
        self.size = 0

    @cython.cfunc
    @cython.nogil
    def reserve(self, capacity: i64) -> None:
        """Make room for so many entries in all."""
        with cython.gil:
            self.data = grown(self.data, capacity, 0)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def push(self, value: i32) -> None:
        """Add an entry at the end."""
        if self.size == len(self.data):
            self.reserve(len(self.data) + 1)
        self.data[self.size] = value
        self.size += 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def push_pair(self, first: i32, second: i32) -> None:
        """Add two entries at the end."""
        self.push(first)
        self.push(second)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def pop(self) -> i32:
        """Remove the last entry, and return it."""
        self.size -= 1
        return self.data[self.size]

    @cython.ccall
    def view(self) -> Ints:
        """Return the entries, without copying."""
        return self.data[: self.size]
