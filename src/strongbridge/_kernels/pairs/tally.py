"""A set of vertices made of intervals, which is measured as the intervals move.

Along a chain, each second failure strands nearly the same set as the one before it.
Moving from one to the next costs only the difference.
"""

from typing import Any

import cython

from strongbridge._kernels.base.arrays import (
    NONE,
    Vec,
    flags,
    grown,
    grown_longs,
    ints,
    longs,
)
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, check_signals, i32, i64
from strongbridge._kernels.base.scratch import Marks


@cython.final
@cython.cclass
class ListedSpots:
    """The spots that have been listed, and a linked list of them for each vertex."""

    spots: list[Any]
    first: Ints  # by vertex: a link, or NONE
    links: Vec  # a spot, and the next link

    def __init__(self, n: i32) -> None:
        self.spots, self.first, self.links = [], ints(n, NONE), Vec()

    def add(self, spot: Any, vertices: Ints) -> None:
        """List one more spot, which holds these vertices."""
        # Make room first, so that Ctrl-C cannot leave a spot half added.
        self.links.reserve(self.links.size + 2 * len(vertices))
        for k in range(len(vertices)):
            self.links.push_pair(len(self.spots), self.first[vertices[k]])
            self.first[vertices[k]] = self.links.size - 2
        self.spots.append(spot)


@cython.final
@cython.cclass
class Tally:
    """A set of vertices, with its weight, its count and its share in each spot.

    The set holds the vertices that some interval covers, and that none bars.
    """

    weight: i64
    count: i32
    covered_bulk: i64  # barred or not
    work: i64
    _weights: Longs  # this and the next three by vertex
    _bulk: Longs
    _covers: Bytes
    _bars: Bytes
    _listed: ListedSpots
    _met: Vec  # the spots that the set has met since `forget_spots`
    _is_met: Marks
    _shared_weight: Longs  # this and the next by spot
    _shared_count: Ints

    def __init__(self, weights: Longs, bulk: Longs, listed: ListedSpots) -> None:
        self._weights, self._bulk, self._listed = weights, bulk, listed
        self.weight = self.count = self.covered_bulk = self.work = 0
        self._covers, self._bars = flags(len(bulk)), flags(len(bulk))
        self._met, self._is_met = Vec(), Marks(0)
        self._shared_weight, self._shared_count = longs(0, 0), ints(0, 0)

    @cython.cfunc
    def forget_spots(self) -> None:
        """Get ready for the spots that are listed now. The set must be empty."""
        count = len(self._listed.spots)
        self._shared_weight = grown_longs(self._shared_weight, count, 0)
        self._shared_count = grown(self._shared_count, count, 0)
        self._is_met.reserve(count)
        self._is_met.clear()
        self._met.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def has(self, v: i32) -> bool:
        """Return whether v is in the set."""
        return self._covers[v] != 0 and self._bars[v] == 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def poll(self) -> None:
        """Let Ctrl-C through, if the set has changed much since the last time."""
        if self.work >> 22:
            self.work = 0
            check_signals()

    @cython.cfunc
    @cython.nogil
    def change(self, v: i32, step: i32, bars: bool) -> None:
        """Put v into one more interval, or with a step of -1 into one fewer."""
        sign: i32 = -self.has(v)
        if bars:
            self._bars[v] += step
        else:
            if self._covers[v] == (step < 0):
                self.covered_bulk += step * self._bulk[v]
            self._covers[v] += step
        sign += self.has(v)
        if sign:
            self.weight += sign * self._weights[v]
            self.count += sign
            link = self._listed.first[v]
            while link != NONE:
                spot = self._listed.links.data[link]
                link = self._listed.links.data[link + 1]
                self._shared_weight[spot] += sign * self._weights[v]
                self._shared_count[spot] += sign
                if not self._is_met.has(spot):
                    self._is_met.add(spot)
                    self._met.push(spot)

    @cython.cfunc
    @cython.nogil
    def is_filed(self) -> bool:
        """Return whether a spot holds more than half, by weight and then by count."""
        for k in range(self._met.size):
            inside = self._shared_weight[self._met.data[k]]
            count = self._shared_count[self._met.data[k]]
            outside = self.weight - inside
            if inside > outside or (inside == outside and count > self.count - count):
                return True
        return False


@cython.final
@cython.cclass
class Interval:
    """A run of an array of vertices, which can move.

    It is `vertex[low:high]`, and covers or bars its vertices in a tally.
    """

    vertex: Ints
    low: i32
    high: i32
    _tally: Tally
    _bars: bool

    def __init__(self, tally: Tally, vertex: Ints, bars: bool) -> None:
        self._tally, self.vertex, self._bars = tally, vertex, bars
        self.low = self.high = 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def move(self, low: i32, high: i32) -> None:
        """Hold `vertex[low:high]` from now on, and update the tally."""
        if low != self.low or high != self.high:
            self._move(low, high)

    @cython.cfunc
    @cython.nogil
    def _move(self, low: i32, high: i32) -> None:
        self._tally.work += high - low
        self._change(self.low, min(self.high, low), -1)
        self._change(max(self.low, high), self.high, -1)
        self._change(low, min(high, self.low), 1)
        self._change(max(low, self.high), high, 1)
        self.low, self.high = low, high

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def move_to_subtree(self, top: i32, end: Ints) -> None:
        """Hold a subtree of a preorder, or nothing if its top is NONE."""
        if top == NONE:
            self.move(0, 0)
        else:
            self.move(top, end[top])

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _change(self, low: i32, high: i32, step: i32) -> None:
        for i in range(low, high):
            self._tally.change(self.vertex[i], step, self._bars)
