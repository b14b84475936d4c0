"""Find the nearest of many line segments, in a packed tree of their boxes."""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, ints, unset_ints
from strongbridge._kernels.base.ctype import (
    ConstBytes,
    ConstDoubles,
    Doubles,
    Ints,
    f64,
    i32,
    i64,
    poll_signals,
)

_LEAF: Final[i32] = 8  # segments
# Shifts and masks that put a zero between each two of 16 bits.
_SPREADING = (8, 0xFF00FF), (4, 0xF0F0F0F), (2, 0x33333333), (1, 0x55555555)


def z_order(points: Any) -> Any:
    """Return an order of some points in which neighbours mostly lie close together."""
    keys = np.zeros(len(points), np.uint32)
    for axis in points.T:
        bits = ((axis - axis.min()) * (65535 / (np.ptp(axis) or 1))).astype(np.uint32)
        for shift, mask in _SPREADING:
            bits = (bits | bits << shift) & mask
        keys = keys << 1 | bits
    return np.argsort(keys)


@cython.final
@cython.cclass
class SegmentTree:
    """A tree of the boxes around many line segments, to find the nearest one.

    Segment k joins the point `starts[k]` to the next. There is at least one.

    `points` has the x and y of each in turn. The tree is fastest if the segments are
    in `z_order`. Its node i has the children 2i and 2i + 1.
    """

    points: ConstDoubles
    starts: Ints
    first_leaf: i64
    boxes: Doubles  # west, east, south and north of each node

    def __init__(self, points: ConstDoubles, starts: Ints) -> None:
        self.points, self.starts, self.first_leaf = points, starts, 1
        while self.first_leaf * _LEAF < len(starts):
            self.first_leaf *= 2
        self.boxes = np.tile([np.inf, -np.inf], 4 * self.first_leaf).data
        with cython.nogil:
            for k in range(len(starts)):
                node: i64 = self.first_leaf + k // _LEAF
                row: i64 = starts[k]
                for i in range(4):
                    self._widen(node, i & 1, points[2 * row + i])
            for child in range(2 * self.first_leaf - 1, 1, -1):
                if self.boxes[4 * child] <= self.boxes[4 * child + 1]:
                    for i in range(4):
                        self._widen(child >> 1, i >> 1, self.boxes[4 * child + i])

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _widen(self, node: i64, axis: i64, value: f64) -> None:
        at = 4 * node + 2 * axis
        self.boxes[at] = min(self.boxes[at], value)
        self.boxes[at + 1] = max(self.boxes[at + 1], value)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _to_box(self, node: i64, x: f64, y: f64, stretch: f64) -> f64:
        dx = max(self.boxes[4 * node] - x, x - self.boxes[4 * node + 1], 0.0) * stretch
        dy = max(self.boxes[4 * node + 2] - y, y - self.boxes[4 * node + 3], 0.0)
        return dx * dx + dy * dy

    @cython.ccall
    def nearest(
        self,
        places: ConstDoubles,
        stretches: ConstDoubles,
        allowed: ConstBytes,
        reach: f64,
    ) -> Any:
        """Return each place's nearest allowed segment, the share of it before the
        nearest point, and the distance.

        For place i, a step in x counts as `stretches[i]` steps in y. A place with
        no segment nearer than `reach` gets NONE and that distance.
        """
        found: Ints = ints(len(stretches), NONE)
        shares: Doubles = np.zeros(len(stretches)).data
        squares: Doubles = np.full(len(stretches), reach * reach).data
        stack: Ints = unset_ints(64)
        with cython.nogil:
            for i in range(len(found)):
                poll_signals(i)
                x, y, stretch = places[2 * i], places[2 * i + 1], stretches[i]
                # The place before is close by, so its leaf gives a tight bound.
                stack[0] = 1
                stack[1] = self.first_leaf + max(found[i - (i > 0)], 0) // _LEAF
                size: i32 = 2
                while size:
                    size -= 1
                    node: i64 = stack[size]
                    gap: f64 = self._to_box(node, x, y, stretch)
                    while node < self.first_leaf and gap < squares[i]:
                        left: f64 = self._to_box(2 * node, x, y, stretch)
                        right: f64 = self._to_box(2 * node + 1, x, y, stretch)
                        node, gap = 2 * node + (right < left), min(left, right)
                        if max(left, right) < squares[i]:
                            stack[size] = node ^ 1
                            size += 1
                    if gap >= squares[i]:
                        continue
                    first: i64 = (node - self.first_leaf) * _LEAF
                    for k in range(first, min(first + _LEAF, len(self.starts))):
                        row: i64 = self.starts[k]
                        px: f64 = (x - self.points[2 * row]) * stretch
                        py: f64 = y - self.points[2 * row + 1]
                        dx: f64 = self.points[2 * row + 2] - self.points[2 * row]
                        dy: f64 = self.points[2 * row + 3] - self.points[2 * row + 1]
                        dx *= stretch
                        share: f64 = px * dx + py * dy
                        whole: f64 = dx * dx + dy * dy
                        share = 0 if share <= 0 else share / max(share, whole)
                        px, py = px - share * dx, py - share * dy
                        if allowed[k] and px * px + py * py < squares[i]:
                            found[i], shares[i] = k, share
                            squares[i] = px * px + py * py
        return np.asarray(found), np.asarray(shares), np.sqrt(squares)
