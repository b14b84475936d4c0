"""File the rows of a ranking under weak spots, one spot at a time.

A row goes under the first spot that holds more than half of its region, by weight and
then by count. So a new spot need only look at the rows that are not yet filed and
meet its region. They lie above that region in the two trees.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, ints, longs
from strongbridge._kernels.base.ctype import Ints, Longs, check_signals, i32, i64
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.spots.regions import Regions, Subtrees

# To sort one more item takes about as long as this many calls of `Regions.holds`.
_SORTING_COST: Final[i32] = 64


@cython.final
@cython.cclass
class _OpenRows:
    """The rows that have their top at each position of one tree, as linked lists.

    A filed row leaves its list when it is next met.
    """

    tree: Forest
    first: Ints  # by position
    next: Ints  # by row
    up: Ints  # by position: an ancestor, with only empty lists on the way
    visit: Ints  # by position: the last search that passed

    def __init__(self, subtrees: Subtrees) -> None:
        self.tree, top = subtrees.tree, subtrees.top
        self.first, self.next = ints(self.tree.size, NONE), ints(len(top), NONE)
        self.up, self.visit = np.array(self.tree.parent).data, ints(self.tree.size, 0)
        for row in range(len(top)):
            if top[row] != NONE:
                self.next[row], self.first[top[row]] = self.first[top[row]], row

    @cython.cfunc
    def list_above(self, v: i32, search: i32, spot_of: Ints, found: Vec) -> None:
        """Push the open rows at and above v that this search has not met."""
        i = self.tree.position[v]
        while i != NONE and self.visit[i] != search:
            self.visit[i] = search
            row, self.first[i] = self.first[i], NONE
            while row != NONE:
                following = self.next[row]
                if spot_of[row] == NONE:
                    self.next[row], self.first[i] = self.first[i], row
                row = following
            row = self.first[i]
            while row != NONE:
                found.push(row)
                row = self.next[row]
            above = self.up[i]
            while above != NONE and self.first[above] == NONE:
                if self.up[above] != NONE and self.first[self.up[above]] == NONE:
                    self.up[above] = self.up[self.up[above]]
                above = self.up[above]
            self.up[i] = above
            i = above


@cython.final
@cython.cclass
class Filing:
    """Spot k starts with the row `worst[k]`, and has `lesser[ends[k]:ends[k + 1]]`."""

    worst: Vec
    lesser: Vec
    ends: Vec
    spot_of: Ints  # by row; NONE until it is filed
    _regions: Regions
    _weights: Longs  # by vertex
    _ones: Longs  # the same array if every vertex weighs 1
    _weight: Longs  # this and the next two by row
    _count: Longs
    _met: Ints  # the last search that met it
    _forward: _OpenRows
    _reverse: _OpenRows
    _searches: i32
    _weighted: bool
    _read: i32  # how many rows of the ranking have been looked at
    _left_out: i32
    _region: Vec
    _rows: Vec

    def __init__(self, regions: Regions, weights: Longs) -> None:
        self._regions, self._weights = regions, weights
        self._weighted = bool(np.any(np.asarray(weights) != 1))
        self._ones = longs(len(weights), 1) if self._weighted else weights
        self._weight = self._count = regions.totals(np.asarray(self._ones)).data
        if self._weighted:
            self._weight = regions.totals(np.asarray(weights)).data
        self.spot_of = ints(len(self._count), NONE)
        self._met = ints(len(self._count), 0)
        self._forward = _OpenRows(regions.forward)
        self._reverse = _OpenRows(regions.reverse)
        self.worst, self.lesser, self.ends = Vec(), Vec(), Vec()
        self._region, self._rows = Vec(), Vec()
        self.ends.push(0)
        self._searches = self._read = self._left_out = 0

    def leave_out(self, rows: Ints) -> None:
        """Never file these distinct rows. Call it before `advance`."""
        for k in range(len(rows)):
            self.spot_of[rows[k]] = len(self.spot_of)
        self._left_out += len(rows)

    @cython.ccall
    def advance(self, order: Longs, wanted: i64) -> bool:
        """Go down the first rows of the ranking, until there are `wanted` spots.

        Returns whether that takes more of the ranking than `order` holds.
        """
        rows = len(self.spot_of) - self._left_out
        while self.worst.size < wanted and self.worst.size + self.lesser.size < rows:
            if self._read >= len(order):
                return True
            if self.spot_of[order[self._read]] == NONE:
                check_signals()
                self._start_spot(order[self._read])
            self._read += 1
        return False

    @cython.cfunc
    def _start_spot(self, worst: i32) -> None:
        region, rows = self._region, self._rows
        region.size = rows.size = 0
        self._regions.list_region(worst, region)
        self._searches += 1
        for k in range(region.size):
            self._forward.list_above(region.data[k], self._searches, self.spot_of, rows)
            self._reverse.list_above(region.data[k], self._searches, self.spot_of, rows)
        self._met[worst] = self._searches
        kept: i32 = 0
        for k in range(rows.size):
            if self._met[rows.data[k]] != self._searches:
                self._met[rows.data[k]], rows.data[kept] = self._searches, rows.data[k]
                kept += 1
        rows.size = kept
        tests: i64 = rows.size
        if tests * region.size <= _SORTING_COST * (tests + region.size + _SORTING_COST):
            self._keep_held_by_tests()
        else:
            self._keep_held_by_sorting()
        # Make room first, so that a spot is never half made.
        self.lesser.reserve(self.lesser.size + rows.size)
        self.worst.reserve(self.worst.size + 1)
        self.ends.reserve(self.ends.size + 1)
        self.spot_of[worst] = self.worst.size
        for k in range(rows.size):
            self.spot_of[rows.data[k]] = self.worst.size
            self.lesser.push(rows.data[k])
        self.worst.push(worst)
        self.ends.push(self.lesser.size)

    @cython.cfunc
    def _keep_held_by_tests(self) -> None:
        """Keep each of `_rows` if over half of its region lies in `_region`."""
        region, rows = self._region, self._rows
        size, rows.size = rows.size, 0
        for k in range(size):
            weight: i64 = 0
            count: i64 = 0
            for j in range(region.size):
                if self._regions.holds(rows.data[k], region.data[j]):
                    weight += self._weights[region.data[j]]
                    count += 1
            self._keep_if_held(rows.data[k], weight, count)

    @cython.cfunc
    def _keep_held_by_sorting(self) -> None:
        rows, region = np.array(self._rows.view()), np.asarray(self._region.view())
        count: Longs = self._regions.overlaps(rows, region, np.asarray(self._ones)).data
        weight: Longs = count
        if self._weighted:
            weight = self._regions.overlaps(
                rows, region, np.asarray(self._weights)
            ).data
        self._rows.size = 0
        for k in range(len(count)):
            self._keep_if_held(self._rows.data[k], weight[k], count[k])

    @cython.cfunc
    def _keep_if_held(self, row: i32, weight: i64, count: i64) -> None:
        outside = self._weight[row] - weight
        if weight > outside or (weight == outside and 2 * count > self._count[row]):
            self._rows.push(row)
