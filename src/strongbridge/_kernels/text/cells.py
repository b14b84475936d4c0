"""The cells of one column as a single text, in which a NUL ends each cell."""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import flags
from strongbridge._kernels.base.ctype import Bytes, ConstBytes, Ints, Longs, i32, i64
from strongbridge._kernels.text.words import quotient_bits

# What a cell holds.
INTEGER: Final[i32] = 0
DECIMAL: Final[i32] = 1
EMPTY: Final[i32] = 2
OTHER: Final[i32] = 3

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


@cython.ccall
def parse_numbers(text: bytes) -> Any:
    """Return the kind of each cell, and an integer's value or a decimal's bits.

    Only plain forms count: no exponent, plus sign or leading zero, and digits that
    fit in 63 bits.
    """
    data: ConstBytes = memoryview(text)
    kinds: Bytes = flags(text.count(0))
    values: Longs = np.zeros(len(kinds), np.int64).data
    full: i64 = 900000000000000000  # one more digit could overflow
    i: i64 = 0
    with cython.nogil:
        for k in range(len(kinds)):
            start: i64 = i
            sign: i64 = -1 if data[i] == _MINUS else 1
            i += sign < 0
            first: i64 = i
            point: i64 = -1
            number: i64 = 0
            while True:
                digit: i64 = data[i] - _ZERO
                if 0 <= digit <= 9 and number < full:
                    number = 10 * number + digit
                elif data[i] == _POINT and point < 0:
                    point = i
                else:
                    break
                i += 1
            whole: i64 = (i if point < 0 else point) - first  # digits before the point
            kinds[k] = OTHER
            if data[i]:
                while data[i]:
                    i += 1
            elif i == start:
                kinds[k] = EMPTY
            elif whole == 1 or (whole and data[first] != _ZERO):
                if point < 0:
                    kinds[k], values[k] = INTEGER, sign * number
                elif 0 < i - point - 1 <= 20:
                    kinds[k] = DECIMAL
                    values[k] = quotient_bits(sign * number, i - point - 1)
            i += 1
    return np.asarray(kinds), np.asarray(values)
