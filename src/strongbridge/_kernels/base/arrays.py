"""Flat arrays, and a growable vector.

Kernels hold arrays as memory views: `array.data` makes one of a NumPy array,
and `np.asarray` goes back, both without copying.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, check_signals, i32, i64
from strongbridge.errors import TooLargeError

NONE: Final[i32] = -1
MAX_COUNT: Final[i32] = 2147483647


@cython.ccall
def check_count(count: object, what: object) -> None:
    """Refuse more vertices or edges than 32-bit indices can number."""
    if count > MAX_COUNT:  # type: ignore[operator]
        raise TooLargeError(f"{count:,} {what} are past the limit of {MAX_COUNT:,}")


@cython.ccall
def unset_ints(n: i64) -> Ints:
    check_signals()  # every phase allocates, so short loops need no check of their own
    return np.empty(n, np.int32).data


@cython.ccall
def ints(n: i64, value: i32) -> Ints:
    check_signals()
    array = np.empty(n, np.int32)
    array.fill(value)
    return array.data


@cython.ccall
def longs(n: i64, value: i64) -> Longs:
    check_signals()
    array = np.empty(n, np.int64)
    array.fill(value)
    return array.data


@cython.ccall
def flags(n: i64) -> Bytes:
    return np.zeros(n, np.uint8).data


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
        with cython.gil:
            self.data = grown(self.data, capacity, 0)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def push(self, value: i32) -> None:
        if self.size == len(self.data):
            self.reserve(len(self.data) + 1)
        self.data[self.size] = value
        self.size += 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def push_pair(self, first: i32, second: i32) -> None:
        self.push(first)
        self.push(second)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def pop(self) -> i32:
        self.size -= 1
        return self.data[self.size]

    @cython.ccall
    def view(self) -> Ints:
        """Return the entries, without copying."""
        return self.data[: self.size]
