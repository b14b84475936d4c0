"""File the rows of a ranking under weak spots, one spot at a time.

A row goes under the first spot such that each holds more than half of the other's
region, by weight and then by count. So a new spot need only look at the rows that are
not yet filed and meet its region. They lie above that region in the two trees. Of
those, it weighs the ones between half and twice its own size.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints, longs
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, check_signals, i32, i64
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.spots.regions import Regions, Subtrees

# To sort one more item takes about as long as this many calls of `Regions.holds`.
_SORTING_COST: Final[i32] = 64


@cython.final
@cython.cclass
class _OpenRows:
    """The rows that have their top at each position of one tree, as linked lists.

    A row that is *closed*, since it is filed under another, leaves when it is next met.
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
    def list_above(self, v: i32, search: i32, closed: Bytes, found: Vec) -> None:
        """Push the open rows at and above v that this search has not met."""
        i = self.tree.position[v]
        while i != NONE and self.visit[i] != search:
            self.visit[i] = search
            row, self.first[i] = self.first[i], NONE
            while row != NONE:
                following = self.next[row]
                if not closed[row]:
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
    """The weak spots of a ranking so far, and the rows that are filed under each.

    Spot k starts with the row `worst[k]`, and has `lesser[ends[k]:ends[k + 1]]`.

    `inside[k]` is the smallest earlier spot that holds more than half of it, or NONE.
    """

    worst: Vec
    lesser: Vec
    ends: Vec
    inside: Vec
    spot_of: Ints  # by row; NONE until it is filed
    _regions: Regions
    _weights: Longs  # by vertex
    _ones: Longs  # the same array if every vertex weighs 1
    _weight: Longs  # this and the next three by row
    _count: Longs
    _closed: Bytes
    _met: Ints  # the last search that met it
    _forward: _OpenRows
    _reverse: _OpenRows
    _searches: i32
    _weighted: bool
    _order: Longs  # the worst rows that were not filed, when `follow` was called
    _read: i32  # how many of those have been looked at
    _left_out: i32
    _region: Vec
    _rows: Vec
    _shared_weight: Longs  # this and the next: work space, by position in `_rows`
    _shared_count: Longs

    def __init__(self, regions: Regions, weights: Longs) -> None:
        self._regions, self._weights = regions, weights
        self._weighted = bool(np.any(np.asarray(weights) != 1))
        self._ones = longs(len(weights), 1) if self._weighted else weights
        self._weight = self._count = regions.totals(np.asarray(self._ones)).data
        if self._weighted:
            self._weight = regions.totals(np.asarray(weights)).data
        self.spot_of = ints(len(self._count), NONE)
        self._met, self._closed = ints(len(self._count), 0), flags(len(self._count))
        self._forward = _OpenRows(regions.forward)
        self._reverse = _OpenRows(regions.reverse)
        self.worst, self.lesser, self.ends, self.inside = Vec(), Vec(), Vec(), Vec()
        self._order = longs(0, 0)
        self._shared_weight = np.empty(len(self._count), np.int64).data
        self._shared_count = np.empty(len(self._count), np.int64).data
        self._region, self._rows = Vec(), Vec()
        self.ends.push(0)
        self._searches = self._read = self._left_out = 0

    def leave_out(self, rows: Ints) -> None:
        """Never file these distinct rows. Call it before `advance`."""
        for k in range(len(rows)):
            self.spot_of[rows[k]], self._closed[rows[k]] = len(self.spot_of), True
        self._left_out += len(rows)

    def follow(self, order: Longs) -> None:
        """Go on with these rows, which are the worst of those not filed, in order."""
        self._order, self._read = order, 0

    @cython.ccall
    def advance(self, wanted: i64) -> bool:
        """Start spots until there are `wanted`; return whether that needs `follow`."""
        rows = len(self.spot_of) - self._left_out
        while self.worst.size < wanted and self.worst.size + self.lesser.size < rows:
            if self._read >= len(self._order):
                return True
            if self.spot_of[self._order[self._read]] == NONE:
                check_signals()
                self._start_spot(self._order[self._read])
            self._read += 1
        return False

    @cython.cfunc
    def _start_spot(self, worst: i32) -> None:
        rows = self._rows
        self._list_candidates(worst)
        weight: Longs
        count: Longs
        weight, count = self._overlaps()
        # Make room first, so that a spot is never half made.
        self.lesser.reserve(self.lesser.size + rows.size)
        self.worst.reserve(self.worst.size + 1)
        self.ends.reserve(self.ends.size + 1)
        self.inside.reserve(self.inside.size + 1)
        holder: i32 = NONE
        for k in range(rows.size):
            row = rows.data[k]
            if not self._is_most_of(worst, weight[k], count[k]):
                continue
            if self.spot_of[row] != NONE:
                if holder == NONE or self._is_nearer(row, holder):
                    holder = row
            elif self._is_most_of(row, weight[k], count[k]):
                self.spot_of[row], self._closed[row] = self.worst.size, True
                self.lesser.push(row)
        self.spot_of[worst] = self.worst.size
        self.inside.push(NONE if holder == NONE else self.spot_of[holder])
        self.worst.push(worst)
        self.ends.push(self.lesser.size)

    @cython.cfunc
    def _list_candidates(self, worst: i32) -> None:
        """Set `_region`, and `_rows` to what may be filed here or may hold it."""
        region, rows = self._region, self._rows
        region.size = rows.size = 0
        self._regions.list_region(worst, region)
        self._searches += 1
        for k in range(region.size):
            self._forward.list_above(region.data[k], self._searches, self._closed, rows)
            self._reverse.list_above(region.data[k], self._searches, self._closed, rows)
        self._met[worst] = self._searches
        size, rows.size = rows.size, 0
        for k in range(size):
            row = rows.data[k]
            if (
                self._met[row] != self._searches
                and self._is_most_of(worst, self._weight[row], self._count[row])
                and (
                    self.spot_of[row] != NONE
                    or self._is_most_of(row, self._weight[worst], self._count[worst])
                )
            ):
                self._met[row] = self._searches
                rows.push(row)

    @cython.cfunc
    def _overlaps(self) -> tuple[Longs, Longs]:
        """Return the weight and the count that each of `_rows` has in `_region`."""
        region, rows = self._region, self._rows
        tests: i64 = rows.size
        weight: Longs
        count: Longs
        if tests * region.size > _SORTING_COST * (tests + region.size + _SORTING_COST):
            among = np.array(rows.view()), np.asarray(region.view())
            weight = count = self._regions.overlaps(*among, np.asarray(self._ones)).data
            if self._weighted:
                weight = self._regions.overlaps(*among, np.asarray(self._weights)).data
            return weight, count
        weight, count = self._shared_weight, self._shared_count
        for k in range(rows.size):
            weight[k] = count[k] = 0
            for j in range(region.size):
                if self._regions.holds(rows.data[k], region.data[j]):
                    weight[k] += self._weights[region.data[j]]
                    count[k] += 1
        return weight, count

    @cython.cfunc
    def _is_most_of(self, row: i32, weight: i64, count: i64) -> bool:
        """Return whether so much is more than half of a row's region."""
        rest = self._weight[row] - weight
        return weight > rest or (weight == rest and 2 * count > self._count[row])

    @cython.cfunc
    def _is_nearer(self, row: i32, other: i32) -> bool:
        """Return whether one spot is smaller than another, or as large and later."""
        if self._weight[row] != self._weight[other]:
            return self._weight[row] < self._weight[other]
        if self._count[row] != self._count[other]:
            return self._count[row] < self._count[other]
        return self.spot_of[row] > self.spot_of[other]
