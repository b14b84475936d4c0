"""Points that are equal, and points that lie beside a segment.

Point i is at `xy[2 * i]` and `xy[2 * i + 1]`. Segment i runs from it to point i + 1.
"""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, check_count, ints, unset_ints
from strongbridge._kernels.base.ctype import (
    ConstDoubles,
    Ints,
    Longs,
    f64,
    i32,
    i64,
    poll_signals,
    prefetch_int,
)

_CHUNK = 1 << 14
_ODD = np.uint64(0x9E3779B97F4A7C15)


def first_equal(points: Any) -> Any:
    """Return for each row of an (n, 2) array the first row that equals it."""
    check_count(len(points), "points")
    width, slots = len(points).bit_length() + 1, np.empty(len(points), np.int64)
    for start in range(0, len(points), _CHUNK):
        # The sum turns -0.0 into 0.0.
        x, y = (points[start : start + _CHUNK] + 0.0).view(np.uint64).T
        mixed = x * _ODD
        mixed = ((mixed ^ mixed >> np.uint64(32)) + y) * _ODD >> np.uint64(64 - width)
        slots[start : start + _CHUNK] = mixed.view(np.int64)
    return np.asarray(_probe(points.ravel().data, slots.data, 1 << width))


@cython.cfunc
def _probe(xy: ConstDoubles, slots: Longs, size: i64) -> Ints:
    table: Ints = ints(size, NONE)
    first: Ints = unset_ints(len(slots))
    for i in range(len(slots)):
        poll_signals(i)
        prefetch_int(table, slots[min(i + 16, len(slots) - 1)])
        slot: i64 = slots[i]
        j: i64 = table[slot]
        while j != NONE and (xy[2 * j] != xy[2 * i] or xy[2 * j + 1] != xy[2 * i + 1]):
            slot = (slot + 1) & (size - 1)
            j = table[slot]
        if j == NONE:
            j = table[slot] = i
        first[i] = j
    return first


@cython.final
@cython.cclass
class Boxes:
    """A box around each of some points, filed in a grid that wraps round."""

    _xy: ConstDoubles
    _centres: Ints
    _wide: f64  # from the centre to the side
    _high: f64
    _cell: f64
    _west: f64
    _south: f64
    _stride: i64
    _first: Ints  # cell -> box
    _next: Ints  # box -> the next one in its cell

    def __init__(self, points: Any, centres: Any, reach: Any, cell: f64) -> None:
        """`reach` is half a box's width and height. A cell should hold a few boxes."""
        self._xy, self._centres = points.ravel().data, centres.astype(np.int32).data
        self._wide, self._high = reach
        x, y = points.T
        self._west, self._south = x.min() - self._wide, y.min() - self._high
        extent = max(x.max() - self._west, y.max() - self._south)
        self._cell = max(cell, 2 * max(reach), extent / 2**20)
        width = len(centres).bit_length() + 1
        self._stride = int(2 ** (width / 2)) | 1
        self._first, self._next = ints(1 << width, NONE), unset_ints(len(centres))
        for box in range(len(self._centres)):
            p: i64 = self._centres[box]
            slot = self._slot(
                self._column(self._xy[2 * p]), self._row(self._xy[2 * p + 1])
            )
            self._next[box], self._first[slot] = self._first[slot], box

    @cython.cfunc
    def _column(self, x: f64) -> i64:
        return cython.cast(i64, (x - self._west) / self._cell)

    @cython.cfunc
    def _row(self, y: f64) -> i64:
        return cython.cast(i64, (y - self._south) / self._cell)

    @cython.cfunc
    def _slot(self, column: i64, row: i64) -> i64:
        return (row * self._stride + column) & (len(self._first) - 1)

    def crossed(self, lengths: ConstDoubles) -> Any:
        """Return rows of a box and a segment through it, some of them repeated.

        Left out are segments of no length, and those that end at the box's centre.
        """
        found: Vec = Vec()
        for s in range(len(lengths) - 1):
            poll_signals(s)
            if lengths[s] > 0:
                self._follow(s, found)
        return np.array(found.view(), np.intp).reshape(-1, 2)

    @cython.cfunc
    def _follow(self, s: i64, found: Vec) -> None:
        """Visit the cells along a segment, in stretches of at most one cell."""
        x: f64 = self._xy[2 * s]
        y: f64 = self._xy[2 * s + 1]
        dx: f64 = self._xy[2 * s + 2] - x
        dy: f64 = self._xy[2 * s + 3] - y
        stretches: i64 = cython.cast(i64, max(abs(dx), abs(dy)) / self._cell) + 1
        dx, dy = dx / stretches, dy / stretches
        for k in range(stretches):
            west: f64 = x + k * dx + min(dx, 0.0) - self._wide
            east: f64 = x + k * dx + max(dx, 0.0) + self._wide
            south: f64 = y + k * dy + min(dy, 0.0) - self._high
            north: f64 = y + k * dy + max(dy, 0.0) + self._high
            for row in range(self._row(south), self._row(north) + 1):
                for column in range(self._column(west), self._column(east) + 1):
                    box: i32 = self._first[self._slot(column, row)]
                    while box != NONE:
                        p: i64 = self._centres[box]
                        if (
                            west <= self._xy[2 * p] <= east
                            and south <= self._xy[2 * p + 1] <= north
                            and self._passes(s, self._xy[2 * p], self._xy[2 * p + 1])
                        ):
                            found.push_pair(box, s)
                        box = self._next[box]

    @cython.cfunc
    def _passes(self, s: i64, x: f64, y: f64) -> bool:
        """Return whether a segment's straight line runs through the box at x, y."""
        ax: f64 = self._xy[2 * s] - x
        ay: f64 = self._xy[2 * s + 1] - y
        bx: f64 = self._xy[2 * s + 2] - x
        by: f64 = self._xy[2 * s + 3] - y
        if (ax == 0 and ay == 0) or (bx == 0 and by == 0):
            return False
        return abs(ax * by - ay * bx) <= (
            abs(bx - ax) * self._high + abs(by - ay) * self._wide
        )
