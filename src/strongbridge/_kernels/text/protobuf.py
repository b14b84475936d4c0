"""Read one field of many Protocol Buffers messages at once, and unpack LZ4 blocks.

Damaged data raises `ValueError`.
"""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import Vec, flags, ints
from strongbridge._kernels.base.ctype import Bytes, ConstBytes, Ints, Longs, i32, i64

# How a field is laid out.
_VARINT: Final[i32] = 0
_EIGHT_BYTES: Final[i32] = 1
_SIZED: Final[i32] = 2
_FOUR_BYTES: Final[i32] = 5


@cython.final
@cython.cclass
class _FieldCursor:
    """Steps through the fields of the message that ends at `stop`."""

    data: ConstBytes
    at: i64
    stop: i64

    def __init__(self, data: ConstBytes) -> None:
        self.data, self.at, self.stop = data, 0, len(data)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def byte(self) -> i64:
        if self.at >= self.stop:
            raise ValueError("a number runs past its end")
        self.at += 1
        return self.data[self.at - 1]

    @cython.cfunc
    @cython.nogil
    def varint(self) -> i64:
        value: i64 = 0
        largest: i64 = 9223372036854775807
        for k in range(9):
            byte: i64 = self.byte()
            value |= (byte & 127) << (7 * k)
            if byte < 128:
                return value
        return value - largest - 1 if self.byte() else value  # the sign bit

    @cython.cfunc
    @cython.nogil
    def find(self, field: i32) -> i64:
        """Move to the next value of a field. Return where it ends, or -1."""
        while self.at < self.stop:
            key: i64 = self.varint()
            size: i64 = 0
            if key & 7 == _VARINT:
                start: i64 = self.at
                self.varint()
                size, self.at = self.at - start, start
            elif key & 7 == _SIZED:
                size = self.varint()
            elif key & 7 == _EIGHT_BYTES or key & 7 == _FOUR_BYTES:
                size = 8 if key & 7 == _EIGHT_BYTES else 4
            else:
                raise ValueError("a field is of an unknown kind")
            if not 0 <= size <= self.stop - self.at:
                raise ValueError("a field runs past its end")
            if key >> 3 == field:
                return self.at + size
            self.at += size
        return -1

    @cython.cfunc
    @cython.nogil
    def run_length(self, first: i64) -> i64:
        """Return a length of LZ4's, which goes on in more bytes if it starts at 15."""
        length: i64 = first
        more: i64 = 255 if first == 15 else 0
        while more == 255:
            more = self.byte()
            length += more
        return length


@cython.ccall
def parts(data: ConstBytes, spans: Ints, field: i32) -> Any:
    """Return the spans of a field's values, and how many each message has.

    Message k runs from `spans[2k]` to `spans[2k + 1]` in the data.
    """
    cursor: _FieldCursor = _FieldCursor(data)
    found: Vec = Vec()
    counts: Ints = ints(len(spans) // 2, 0)
    with cython.nogil:
        for k in range(len(counts)):
            cursor.at, cursor.stop = spans[2 * k], spans[2 * k + 1]
            end: i64 = cursor.find(field)
            while end >= 0:
                found.push_pair(cursor.at, end)
                counts[k] += 1
                cursor.at = end
                end = cursor.find(field)
    return np.asarray(found.view()), np.asarray(counts)


@cython.ccall
def numbers(data: ConstBytes, spans: Ints, field: i32) -> Any:
    """Return a field's integers, packed or not, and how many each message has."""
    cursor: _FieldCursor = _FieldCursor(data)
    found: Longs = np.empty(len(data), np.int64).data
    counts: Ints = ints(len(spans) // 2, 0)
    size: i64 = 0
    with cython.nogil:
        for k in range(len(counts)):
            cursor.at, cursor.stop = spans[2 * k], spans[2 * k + 1]
            end: i64 = cursor.find(field)
            while end >= 0:
                while cursor.at < end:
                    found[size] = cursor.varint()
                    size += 1
                    counts[k] += 1
                end = cursor.find(field)
    return np.asarray(found)[:size].copy(), np.asarray(counts)


@cython.ccall
def pairs_in_runs(values: Longs) -> Any:
    """Return rows of (run, first, second), for runs of pairs that each end in a 0."""
    found: Vec = Vec()
    run: i32 = 0
    at: i64 = 0
    with cython.nogil:
        while at < len(values):
            if values[at] == 0:
                run, at = run + 1, at + 1
                continue
            if at + 1 == len(values) or (values[at] | values[at + 1]) >> 31:
                raise ValueError("a key has no value")
            found.push(run)
            found.push_pair(values[at], values[at + 1])
            at += 2
    return np.asarray(found.view()).reshape(-1, 3)


@cython.ccall
def lz4_block(data: ConstBytes, size: i64) -> bytes:
    """Return the `size` bytes that a block in LZ4's format holds."""
    cursor: _FieldCursor = _FieldCursor(data)
    out: Bytes = flags(size)
    filled: i64 = 0
    with cython.nogil:
        while True:
            token: i64 = cursor.byte()
            length: i64 = min(cursor.run_length(token >> 4), size - filled)
            for i in range(filled, filled + length):
                out[i] = cursor.byte()
            filled += length
            if cursor.at == cursor.stop:
                break
            back: i64 = cursor.byte()
            back += 256 * cursor.byte()
            length = cursor.run_length(token & 15) + 4
            if not 0 < back <= filled or filled + length > size:
                raise ValueError("a block does not unpack")
            for i in range(filled, filled + length):
                out[i] = out[i - back]
            filled += length
    return np.asarray(out)[:filled].tobytes()
