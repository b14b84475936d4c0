"""The cells of one column as a single text, in which a NUL ends each cell."""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, flags
from strongbridge._kernels.base.ctype import Bytes, ConstBytes, Ints, Longs, i32, i64
from strongbridge._kernels.text.words import quotient_bits

# What a cell holds.
INTEGER: Final[i32] = 0
DECIMAL: Final[i32] = 1
EMPTY: Final[i32] = 2
OTHER: Final[i32] = 3

_SPACE: Final[i32] = 32
_CLOSE: Final[i32] = 41
_COMMA: Final[i32] = 44
_MINUS: Final[i32] = 45
_POINT: Final[i32] = 46
_ZERO: Final[i32] = 48


@cython.ccall
def joined(data: ConstBytes, spans: Ints) -> bytes:
    """Return the cells that run from `spans[2k]` to `spans[2k + 1]` in the data."""
    out: Bytes = flags(len(data) + len(spans) // 2)
    size: i64 = 0
    with cython.nogil:
        for k in range(len(spans) // 2):
            for i in range(spans[2 * k], spans[2 * k + 1]):
                out[size] = data[i]
                size += 1
            size += 1
    return np.asarray(out)[:size].tobytes()


@cython.final
@cython.cclass
class _NumberCursor:
    """Reads plain numbers: no exponent, plus sign or leading zero, and below 2**63."""

    data: ConstBytes
    at: i64
    digits: i64  # of the last number, as a signed integer without the point
    places: i64

    def __init__(self, text: bytes) -> None:
        if text[len(text) - 1 :] not in (b"", b"\0"):  # it stops every loop below
            raise ValueError("the last cell must end in a NUL")
        self.data, self.at = memoryview(text), 0

    @cython.cfunc
    @cython.nogil
    def number(self) -> bool:
        """Move past a number, and return whether there is one."""
        full: i64 = 900000000000000000  # one more digit could overflow
        is_negative: bool = self.data[self.at] == _MINUS
        first: i64 = self.at + is_negative
        i: i64 = first
        point: i64 = -1
        digits: i64 = 0
        while True:
            digit: i64 = self.data[i] - _ZERO
            if 0 <= digit <= 9 and digits < full:
                digits = 10 * digits + digit
            elif self.data[i] == _POINT and point < 0:
                point = i
            else:
                break
            i += 1
        self.at, self.digits = i, -digits if is_negative else digits
        self.places = 0 if point < 0 else i - point - 1
        whole: i64 = (i if point < 0 else point) - first
        if whole != 1 and (whole == 0 or self.data[first] == _ZERO):
            return False
        return point < 0 or 0 < self.places <= 20

    @cython.cfunc
    @cython.nogil
    def accept(self, byte: i32) -> bool:
        if self.data[self.at] != byte:
            return False
        self.at += 1
        return True

    @cython.cfunc
    @cython.nogil
    def end_cell(self) -> bool:
        """Move to the next cell, and return whether all of this one was read."""
        start: i64 = self.at
        while self.data[self.at]:
            self.at += 1
        self.at += 1
        return self.at == start + 1


@cython.ccall
def parse_numbers(text: bytes) -> Any:
    """Return the kind of each cell, and an integer's value or a decimal's bits."""
    cursor: _NumberCursor = _NumberCursor(text)
    kinds: Bytes = flags(text.count(b"\0"))
    values: Longs = np.zeros(len(kinds), np.int64).data
    with cython.nogil:
        for k in range(len(kinds)):
            if cursor.accept(0):
                kinds[k] = EMPTY
                continue
            is_number: bool = cursor.number()
            if not cursor.end_cell() or not is_number:
                kinds[k] = OTHER
            elif cursor.places:
                kinds[k] = DECIMAL
                values[k] = quotient_bits(cursor.digits, cursor.places)
            else:
                kinds[k], values[k] = INTEGER, cursor.digits
    return np.asarray(kinds), np.asarray(values)


@cython.ccall
def parse_lines(text: bytes) -> Any:
    """Return the number of points in each cell, and all their coordinates.

    A cell is empty, or just like "LINESTRING (0 0, 1.5 2)"; any other gets NONE.
    """
    cursor: _NumberCursor = _NumberCursor(text)
    start: ConstBytes = memoryview(b"LINESTRING (")
    sizes: Longs = np.zeros(text.count(b"\0"), np.int64).data
    room: i64 = len(sizes) + text.count(b",")
    bits: Longs = np.empty(2 * room, np.int64).data
    filled: i64 = 0
    with cython.nogil:
        for k in range(len(sizes)):
            if cursor.accept(0):
                continue
            goes_on: bool = True
            for j in range(len(start)):
                goes_on = goes_on and (cursor.accept(start[j]) or start[j] == _SPACE)
            is_whole: bool = False
            while goes_on and cursor.number():
                at: i64 = filled + 2 * sizes[k]
                bits[at] = quotient_bits(cursor.digits, cursor.places)
                if not (cursor.accept(_SPACE) and cursor.number()):
                    break
                bits[at + 1] = quotient_bits(cursor.digits, cursor.places)
                sizes[k] += 1
                is_whole = cursor.accept(_CLOSE)
                goes_on = not is_whole and cursor.accept(_COMMA)
                cursor.accept(_SPACE)
            if cursor.end_cell() and is_whole and sizes[k] > 1:
                filled += 2 * sizes[k]
            else:
                sizes[k] = NONE
    return np.asarray(sizes), np.asarray(bits)[:filled].view(np.float64)
