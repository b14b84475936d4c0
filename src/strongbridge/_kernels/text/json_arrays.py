"""Scan JSON arrays that are too long for a Python object for each item.

Each function also returns a *flaw*: where the text is first wrong, or NONE.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, grown_longs, longs
from strongbridge._kernels.base.ctype import ConstBytes, Longs, i32, i64, poll_signals

_BLANK: Final[i32] = 32  # and all below it
_QUOTE: Final[i32] = 34
_COMMA: Final[i32] = 44
_ZERO: Final[i32] = 48
_BACKSLASH: Final[i32] = 92
_BRACKET: Final[i32] = 93
_MOST_DIGITS: Final[i32] = 18


@cython.ccall
def parse_numbers(text: ConstBytes) -> tuple[Longs, i64]:
    """Return the non-negative integers that commas separate. There is at least one."""
    size: i64 = len(text)
    numbers: Longs = np.empty(size // 2 + 1, np.int64).data
    count: i64 = 0
    at: i64 = 0
    value: i64
    while True:
        at = _after_blanks(text, at)
        first, value = at, 0
        while at < size and 0 <= text[at] - _ZERO <= 9 and at - first < _MOST_DIGITS:
            value = 10 * value + (text[at] - _ZERO)
            at += 1
        if at == first:
            return numbers[:count], at
        numbers[count] = value
        count += 1
        at = _after_blanks(text, at)
        if at == size or text[at] != _COMMA:
            return numbers[:count], NONE if at == size else at
        at += 1


@cython.ccall
def string_starts(text: ConstBytes) -> tuple[Longs, i64]:
    """Return where each string of an array opens, and then where the array closes.

    The text starts after the opening bracket. If it is cut off, the flaw is its end.
    """
    size: i64 = len(text)
    starts: Longs = longs(16, 0)
    count: i64 = 0
    at: i64 = _after_blanks(text, 0)
    while at < size and text[at] == _QUOTE:
        poll_signals(count)
        if count + 2 > len(starts):
            starts = grown_longs(starts, count + 2, 0)
        starts[count] = at
        count += 1
        at += 1
        while at < size and text[at] != _QUOTE:
            if text[at] != _BACKSLASH:
                at += 1
            elif length := _escape_length(text, at):
                at += length
            else:
                return starts, at
        at = _after_blanks(text, min(at + 1, size))
        if at == size or text[at] != _COMMA:
            break
        at = _after_blanks(text, at + 1)
    starts[count] = at
    return starts[: count + 1], NONE if at < size and text[at] == _BRACKET else at


@cython.cfunc
@cython.nogil
@cython.inline
def _after_blanks(text: ConstBytes, at: i64) -> i64:
    while at < len(text) and text[at] <= _BLANK:
        at += 1
    return at


@cython.cfunc
def _escape_length(text: ConstBytes, at: i64) -> i32:
    """Return the length of the escape at a backslash, or 0 if it is not valid."""
    if at + 1 == len(text) or text[at + 1] in b'"\\/bfnrt':
        return 2
    if text[at + 1] not in b"u":
        return 0
    for k in range(at + 2, min(at + 6, len(text))):
        if text[k] not in b"0123456789abcdefABCDEF":
            return 0
    return 6
