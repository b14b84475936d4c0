"""Pick the ends and values of an edge from each row of a table."""

from collections.abc import Sequence
from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, ConstBytes, Ints, Longs, i32, i64
from strongbridge._kernels.text.splitter import (
    BLANK,
    ENDS_FIELD,
    NEEDS_CARE,
    NEWLINE,
    SLASH,
    STARTS_COMMENT,
    Splitter,
)
from strongbridge._kernels.text.words import (
    count_digits,
    count_plain,
    with_digits,
    word_at,
)

BATCH: Final[i32] = 131072  # rows; most blocks fit, and it is worth a thread

_ZERO: Final[i32] = 48


@cython.final
@cython.cclass
class Picker:
    """Gathers batches of edges from rows of the expected shape.

    Edge e comes from `lines[e]`. Its source is end 2e and its target end 2e + 1;
    end k is the bytes from `spans[2k]` to `spans[2k + 1]`, and `keys[k]` is its
    value as a plain integer, or NONE. The j-th kept column has the spans of its
    cells in the same way, from `cells[2 * capacity * j]` on.
    """

    source: i32
    target: i32
    fewest: i32
    most: i32
    tag: i32
    spans: Ints
    keys: Longs
    lines: Longs
    cells: Ints
    capacity: i32  # the most edges in a batch
    _n_kept: i32
    _first_cell: Ints  # column -> its start in `cells`, or NONE
    stuck: bool  # whether it has stopped at a row of another shape
    narrowest: i32  # the fewest fields of any row so far
    narrowed_at: i64  # the last line with fewer fields than all before it

    def __init__(
        self, source: i32, target: i32, fewest: i32, most: i32, tag: i32
    ) -> None:
        """Expect rows of `fewest` to `most` fields.

        Unless `tag` is 0, the first field must be that one byte.
        """
        self.source, self.target, self.tag = source, target, tag
        self.fewest, self.most = max(fewest, source + 1, target + 1), most
        self.stuck = False
        self.narrowest = self.narrowed_at = 0
        self.keep([])

    def keep(self, columns: Sequence[int]) -> None:
        """Gather the cells of these columns too. A short row has empty ones."""
        self._n_kept = len(columns)
        self.capacity = BATCH // (1 + self._n_kept // 8)
        self._first_cell = ints(max(columns, default=-1) + 1, NONE)
        for j, column in enumerate(columns):
            self._first_cell[column] = 2 * self.capacity * j

    @cython.ccall
    def pick(self, rows: Splitter) -> i32:
        """Gather the next batch in new arrays, and return the number of its edges."""
        self.spans = unset_ints(4 * BATCH)
        self.keys = np.empty(2 * BATCH, np.int64).data
        self.lines = np.empty(BATCH, np.int64).data
        self.cells = ints(2 * self.capacity * self._n_kept, 0)
        count: i32 = 0
        with cython.nogil:
            while True:
                count = self._pick_plain(rows, rows.data, rows.kinds, count)
                if count == self.capacity or not rows.advance():
                    break
                if not (
                    self._fits(rows)
                    and self._take(rows, self.source, 2 * count)
                    and self._take(rows, self.target, 2 * count + 1)
                ):
                    self.stuck = True
                    break
                if rows.width < self.narrowest:
                    self.narrowest, self.narrowed_at = rows.width, rows.line
                elif self.narrowest == 0:
                    self.narrowest = rows.width
                for column in range(min(rows.width, len(self._first_cell))):
                    start: i32 = rows.bounds.data[2 * column]
                    self._keep(column, count, start, rows.bounds.data[2 * column + 1])
                self.lines[count] = rows.line
                count += 1
        return count

    @cython.cfunc
    @cython.nogil
    def _pick_plain(
        self, rows: Splitter, data: ConstBytes, kinds: Bytes, count: i32
    ) -> i32:
        """Take rows in one pass for as long as they are plain, which triples the speed.

        A plain row is as wide as the narrowest so far, with one separator between
        its fields and nothing else that needs `Splitter`.
        """
        source: i32 = self.source
        target: i32 = self.target
        first: i32 = 1 if self.tag else 0
        last: i32 = self.narrowest - 1
        if not 0 <= last < self.most:
            return count
        spans: Ints = self.spans
        keys: Longs = self.keys
        capacity: i32 = self.capacity
        kept_before: i32 = len(self._first_cell)
        i: i64 = rows.at
        while count < capacity and i < len(data):
            if first:
                if data[i] != self.tag or not kinds[data[i + 1]] & BLANK:
                    return count
                i += 2
            elif kinds[data[i]] & STARTS_COMMENT or data[i] == SLASH:
                return count
            for column in range(first, last + 1):
                start: i64 = i
                word: i64 = word_at(data, i)
                digits: i64 = count_digits(word)
                key: i64 = with_digits(0, word, digits)
                i += digits
                if digits == 8:
                    word = word_at(data, i)
                    digits = count_digits(word)
                    key = with_digits(key, word, digits)
                    i += digits
                if not kinds[data[i]] & ENDS_FIELD:
                    if kinds[data[start]] & NEEDS_CARE:
                        return count
                    while not kinds[data[i]] & ENDS_FIELD:
                        i += 1 + count_plain(word_at(data, i + 1), rows.high_separator)
                    if kinds[data[i - 1]] & BLANK:
                        return count
                    key = _key(data, start, i) if digits == 8 else NONE
                elif i == start:
                    return count
                elif data[start] == _ZERO and i > start + 1:
                    key = NONE
                if (data[i] == NEWLINE) != (column == last):
                    return count
                if column == source or column == target:  # noqa: SIM109
                    k: i64 = 2 * count + (column == target)
                    spans[2 * k], spans[2 * k + 1], keys[k] = start, i, key
                elif column < kept_before:
                    self._keep(column, count, start, i)
                i += 1
            rows.at = i
            rows.lines_read += 1
            self.lines[count] = rows.lines_read
            count += 1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _keep(self, column: i32, row: i32, start: i64, stop: i64) -> None:
        if self._first_cell[column] != NONE:
            self.cells[self._first_cell[column] + 2 * row] = start
            self.cells[self._first_cell[column] + 2 * row + 1] = stop

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _fits(self, rows: Splitter) -> bool:
        if rows.width < self.fewest or rows.filled > self.most:
            return False
        return self.tag == 0 or (
            rows.data[rows.bounds.data[0]] == self.tag
            and rows.bounds.data[1] == rows.bounds.data[0] + 1
        )

    @cython.cfunc
    @cython.nogil
    def _take(self, rows: Splitter, column: i32, k: i32) -> bool:
        start, stop = rows.bounds.data[2 * column], rows.bounds.data[2 * column + 1]
        self.spans[2 * k], self.spans[2 * k + 1] = start, stop
        self.keys[k] = _key(rows.data, start, stop)
        return start < stop


@cython.cfunc
@cython.nogil
def _key(data: ConstBytes, start: i32, stop: i32) -> i64:
    """Return the value of a plain integer from 0 to 2**63 - 1, or NONE."""
    if data[start] == _ZERO and stop > start + 1:
        return NONE
    tenth: i64 = 922337203685477580
    key: i64 = 0
    for i in range(start, stop):
        digit: i64 = data[i] - _ZERO
        if not 0 <= digit <= 9 or key > tenth or (key == tenth and digit > 7):
            return NONE
        key = 10 * key + digit
    return key
