"""Many partitions of the same vertices, which only ever get finer."""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64

# Each row has n records. In record i, the first three fields are about vertex i: its
# piece, and its neighbours in that piece's list. FIRST starts the list of piece i.
LABEL: Final[i32] = 0
AFTER: Final[i32] = 1
BEFORE: Final[i32] = 2
FIRST: Final[i32] = 3
RECORD: Final[i32] = 4


@cython.final
@cython.cclass
class PieceTable:
    """A table in which each row parts the same vertices into pieces.

    The pieces of a row are numbered from 0 as they appear.

    When a piece breaks, one part keeps its number. The first `weighed` rows also store
    the weights of their pieces.
    """

    n: i64
    count: Ints
    weighed: i32
    _cells: Ints
    _vertex_weight: Longs
    _weight: Longs

    def __init__(self, rows: i32, weighed: i32, weights: Longs) -> None:
        self.n, self.weighed, self._vertex_weight = len(weights), weighed, weights
        self.count = ints(rows, 0)
        self._cells = unset_ints(self.n * rows * RECORD)
        self._weight = np.empty(self.n * weighed, np.int64).data

    @cython.cfunc
    @cython.inline
    def label(self, row: i32, v: i32) -> i32:
        """Return v's piece, or NONE if the row leaves v out."""
        return self._cells[(self.n * row + v) * RECORD + LABEL]

    @cython.cfunc
    @cython.inline
    def first(self, row: i32, piece: i32) -> i32:
        """Return the first vertex of a piece."""
        return self._cells[(self.n * row + piece) * RECORD + FIRST]

    @cython.cfunc
    @cython.inline
    def after(self, row: i32, v: i32) -> i32:
        """Return the next vertex of v's piece, or NONE."""
        return self._cells[(self.n * row + v) * RECORD + AFTER]

    @cython.cfunc
    @cython.inline
    def weight(self, row: i32, piece: i32) -> i64:
        """Return the weight of a piece, in a row that is weighed."""
        return self._weight[self.n * row + piece]

    @cython.cfunc
    @cython.inline
    def _set(self, row: i32, i: i32, field: i32, value: i32) -> None:
        self._cells[(self.n * row + i) * RECORD + field] = value

    @cython.cfunc
    def list_members(self, row: i32, piece: i32, out: Vec) -> None:
        """Add a piece's vertices to `out`."""
        v = self.first(row, piece)
        while v != NONE:
            out.push(v)
            v = self.after(row, v)

    @cython.cfunc
    def clear(self, row: i32) -> None:
        """Leave every vertex out. Call this before any other use of a row."""
        for v in range(self.n):
            self._set(row, v, LABEL, NONE)

    @cython.cfunc
    def split_off(self, row: i32, members: Ints, size: i32) -> None:
        """Make a new piece of `members[:size]`, which share a label."""
        old, new = self.label(row, members[0]), self.count[row]
        self.count[row] += 1
        for i in range(size):
            v = members[i]
            if old != NONE:
                self._unlink(row, old, v)
            self._set(row, v, LABEL, new)
            self._set(row, v, BEFORE, members[i - 1] if i else NONE)
            self._set(row, v, AFTER, members[i + 1] if i + 1 < size else NONE)
        self._set(row, new, FIRST, members[0])
        if row < self.weighed:
            weight: i64 = 0
            for i in range(size):
                weight += self._vertex_weight[members[i]]
            self._weight[self.n * row + new] = weight
            if old != NONE:
                self._weight[self.n * row + old] -= weight

    @cython.cfunc
    def _unlink(self, row: i32, piece: i32, v: i32) -> None:
        before = self._cells[(self.n * row + v) * RECORD + BEFORE]
        after = self.after(row, v)
        if before == NONE:
            self._set(row, piece, FIRST, after)
        else:
            self._set(row, before, AFTER, after)
        if after != NONE:
            self._set(row, after, BEFORE, before)
