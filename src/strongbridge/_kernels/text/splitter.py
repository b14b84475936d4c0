"""Split lines into fields, and pick the ends and values of an edge from each row."""

from collections.abc import Sequence
from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, ConstBytes, Ints, Longs, i32, i64
from strongbridge._kernels.text.words import (
    count_digits,
    count_plain,
    with_digits,
    word_at,
)

BATCH: Final[i32] = 131072  # rows: most often a whole block, and worth a thread

_NEWLINE: Final[i32] = 10
_RETURN: Final[i32] = 13
_SPACE: Final[i32] = 32
_QUOTE: Final[i32] = 34
_HASH: Final[i32] = 35
_SLASH: Final[i32] = 47
_ZERO: Final[i32] = 48
_BRACE: Final[i32] = 123

# What a byte can mean, as bits.
_BLANK: Final[i32] = 1
_ENDS_FIELD: Final[i32] = 2
_STARTS_COMMENT: Final[i32] = 4
_NEEDS_CARE: Final[i32] = 8  # at the start of a field


@cython.final
@cython.cclass
class Splitter:
    """A cursor over the rows of blocks that each end in a newline.

    Field k of the current row is `data[bounds[2k]:bounds[2k + 1]]`, without
    blanks and quotes around it. A field with a quote inside keeps its outer ones.
    """

    data: ConstBytes
    at: i32
    lines_read: i64
    line: i64  # where the current row starts
    bounds: Vec
    width: i32
    filled: i32  # the width without empty fields at the end
    tight_comment: i64  # the first comment line with no space after its mark
    kinds: Bytes
    high_separator: i32  # the only one that may come after the comma in ASCII
    _by_blanks: bool

    def __init__(self, separators: bytes, comments: bytes) -> None:
        """With a space among the separators, a run of them counts as one."""
        self._by_blanks = b" " in separators
        self.high_separator = max(separators)
        if any(ord(",") < byte < self.high_separator for byte in separators):
            raise ValueError("only one separator may come after the comma")
        self.kinds = flags(256)
        for byte in separators + b"\n":
            self.kinds[byte] = _ENDS_FIELD
        for byte in b" \t" + separators:
            if self._by_blanks or byte not in separators:
                self.kinds[byte] |= _BLANK
        for byte in comments:
            self.kinds[byte] |= _STARTS_COMMENT
        for byte in b' \t"#{':
            self.kinds[byte] |= _NEEDS_CARE
        self.bounds = Vec()
        self.lines_read = self.line = self.tight_comment = 0
        self.feed(b"")

    def feed(self, block: bytes) -> None:
        if block[len(block) - 1 :] not in (b"", b"\n"):  # it stops every loop below
            raise ValueError("a block must end in a newline")
        self.data = memoryview(block)
        self.at = 0

    def skip_line(self) -> None:
        if self.at < len(self.data):
            self.at = self._line_end(self.at) + 1
        self.lines_read += 1

    @cython.ccall
    @cython.nogil
    def advance(self) -> bool:
        """Move to the next row that holds something; False if the block has none.

        A row whose quote is still open at the end of the block stays unread.
        """
        while self.at < len(self.data):
            self.line = self.lines_read + 1
            i = self._skip_blanks(self.at)
            self.filled = 0
            i = self._skip_comment(i) if self._is_comment(i) else self._split(i)
            if i == NONE:
                self.lines_read = self.line - 1
                return False
            self.at = i + 1
            self.lines_read += 1
            if self.filled:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _skip_blanks(self, i: i32) -> i32:
        while self.kinds[self.data[i]] & _BLANK:
            i += 1
        return i

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _is_comment(self, i: i32) -> bool:
        if self.data[i] == _SLASH:  # "//a:b" is a name
            return self.data[i + 1] == _SLASH and self.data[i + 2] <= _SPACE
        return self.kinds[self.data[i]] & _STARTS_COMMENT != 0

    @cython.cfunc
    @cython.nogil
    def _skip_comment(self, i: i32) -> i32:
        after: i32 = self.data[i + 1]
        if after > _SPACE and after != self.data[i] and not self.tight_comment:
            self.tight_comment = self.line
        return self._line_end(i)

    @cython.cfunc
    @cython.nogil
    def _line_end(self, i: i32) -> i32:
        while self.data[i] != _NEWLINE:
            i += 1
        return i

    @cython.cfunc
    @cython.nogil
    def _split(self, i: i32) -> i32:
        """Note the fields from i on; return where the row ends, or NONE."""
        self.bounds.size = self.width = 0
        while True:
            start = i
            first = self.data[i]
            if self._by_blanks and (
                first == _NEWLINE
                # A remark, or the attributes that NetworkX writes after an edge.
                or (self.width >= 2 and (first == _HASH or first == _BRACE))  # noqa: SIM109
            ):
                return self._line_end(i)
            closing: i32 = NONE
            if first == _QUOTE:
                closing = i = self._closing_quote(i)
                if closing == NONE:
                    return NONE
            while not self.kinds[self.data[i]] & _ENDS_FIELD:
                i += 1
            stop = i
            while stop > start and self.kinds[self.data[stop - 1]] & _BLANK:
                stop -= 1
            if first == _QUOTE:
                if stop != closing + 1 and self.lines_read >= self.line:
                    return NONE  # a stray quote, which paired up with a later line's
                if stop == closing + 1 and self._next_quote(start + 1) == closing:
                    start, stop = start + 1, closing
            self.bounds.push(start)
            self.bounds.push(stop)
            self.width += 1
            if stop > start:
                self.filled = self.width
            if self.data[i] == _NEWLINE:
                return i
            i = self._skip_blanks(i + 1)

    @cython.cfunc
    @cython.nogil
    def _next_quote(self, i: i32) -> i32:
        while self.data[i] != _QUOTE:
            i += 1
        return i

    @cython.cfunc
    @cython.nogil
    def _closing_quote(self, i: i32) -> i32:
        i += 1
        while i < len(self.data):
            if self.data[i] == _QUOTE:
                if self.data[i + 1] != _QUOTE:
                    return i
                i += 1
            self.lines_read += self.data[i] == _NEWLINE
            i += 1
        return NONE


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
    stuck: bool  # at a row of another shape
    narrowest: i32
    narrowed_at: i64  # the last line with fewer fields than all before it

    def __init__(
        self, source: i32, target: i32, fewest: i32, most: i32, tag: i32
    ) -> None:
        """Rows have `fewest` to `most` fields. Unless 0, `tag` is the first."""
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
                if data[i] != self.tag or not kinds[data[i + 1]] & _BLANK:
                    return count
                i += 2
            elif kinds[data[i]] & _STARTS_COMMENT or data[i] == _SLASH:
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
                if not kinds[data[i]] & _ENDS_FIELD:
                    if kinds[data[start]] & _NEEDS_CARE:
                        return count
                    while not kinds[data[i]] & _ENDS_FIELD:
                        i += 1 + count_plain(word_at(data, i + 1), rows.high_separator)
                    if kinds[data[i - 1]] & _BLANK:
                        return count
                    key = _key(data, start, i) if digits == 8 else NONE
                elif i == start:
                    return count
                elif data[start] == _ZERO and i > start + 1:
                    key = NONE
                if (data[i] == _NEWLINE) != (column == last):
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


@cython.ccall
def with_newlines(chunk: ConstBytes) -> bytes:
    """Return the bytes with a newline for each CR LF and each lone CR."""
    out: Bytes = flags(len(chunk))
    size: i64 = 0
    previous: i32 = 0
    with cython.nogil:
        for i in range(len(chunk)):
            byte: i32 = chunk[i]
            out[size] = byte - (_RETURN - _NEWLINE) * (byte == _RETURN)
            size += (previous != _RETURN) | (byte != _NEWLINE)
            previous = byte
    return np.asarray(out)[:size].tobytes()
