"""Regions that must be listed vertex by vertex, since they are not subtrees.

They are those of the rankings by lateness, and of trips.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, ints, longs
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, f64, i32, i64
from strongbridge._kernels.base.exact import Sums
from strongbridge._kernels.base.forest import forest_of
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.spots.regions import Regions, Subtrees


@cython.cclass
class _ListedRegions(Regions):
    """Regions that are listed one row at a time.

    A row's region is some part of its subtrees, which `_add_region` lists.
    """

    _row: i32  # whose region is in `_listed`
    _listed: Vec
    _listings: i64
    _mark: Longs  # by member: the last listing that held it

    def __init__(self, forward: Subtrees, reverse: Subtrees, n: i32) -> None:
        Regions.__init__(self, forward, reverse)
        self._row, self._listed = NONE, Vec()
        self._listings, self._mark = 0, longs(n, 0)

    @cython.cfunc
    def _add_region(self, row: i32) -> None:
        raise NotImplementedError

    @cython.cfunc
    @cython.inline
    def _add(self, v: i32) -> None:
        if self._mark[v] != self._listings:
            self._mark[v] = self._listings
            self._listed.push(v)

    @cython.cfunc
    def _list(self, row: i32) -> None:
        if row != self._row:
            self._row, self._listed.size = NONE, 0
            self._listings += 1
            self._add_region(row)
            self._row = row

    @cython.cfunc
    def holds(self, row: i32, v: i32) -> bool:
        self._list(row)
        return self._mark[v] == self._listings

    @cython.cfunc
    def list_region(self, row: i32, found: Vec) -> None:
        self._list(row)
        for k in range(self._listed.size):
            found.push(self._listed.data[k])

    def totals(self, weight: Sums) -> Sums:
        rows = np.arange(len(self.forward.top), dtype=np.int32)
        return np.asarray(self._sums(rows.data, weight.data))

    def overlaps(self, rows: Indices, vertices: Indices, weight: Sums) -> Sums:
        among = np.zeros_like(weight)
        among.put(vertices, weight.take(vertices))
        return np.asarray(self._sums(rows.data, among.data))

    @cython.cfunc
    def _sums(self, rows: Ints, weight: Longs) -> Longs:
        sums: Longs = longs(len(rows), 0)
        for r in range(len(rows)):
            self._list(rows[r])
            for k in range(self._listed.size):
                sums[r] += weight[self._listed.data[k]]
        return sums


@cython.cclass
class LateRegions(_ListedRegions):
    """The regions of a ranking by lateness.

    A row's region is whom it pushes past the limit, of those whose `routes` use it.
    """

    _legs: list[Reroutes]
    _in_time: Bytes  # by vertex, on every leg

    def __init__(self, routes: Regions, legs: list[Reroutes], in_time: Bytes) -> None:
        _ListedRegions.__init__(self, routes.forward, routes.reverse, len(in_time))
        self._legs, self._in_time = legs, in_time

    @cython.cfunc
    def _add_region(self, row: i32) -> None:
        self._add_leg(self._legs[0], self.forward, row)
        self._add_leg(self._legs[len(self._legs) - 1], self.reverse, row)

    @cython.cfunc
    def _add_leg(self, leg: Reroutes, subtrees: Subtrees, row: i32) -> None:
        if subtrees.top[row] == NONE:
            return
        top = leg.tree.position[subtrees.tree.vertex[subtrees.top[row]]]
        leg.fail(top, not subtrees.skipped)
        for k in range(leg.count):
            for i in range(leg.start[k], leg.stop[k]):
                after: f64 = leg.tree.distance[i] + leg.extra[k]
                if after > leg.routes.limit and self._in_time[leg.tree.vertex[i]]:
                    self._add(leg.tree.vertex[i])


@cython.cclass
class TripRegions(_ListedRegions):
    """The regions of a ranking of trips.

    A row's region is the trips that use it: trip `trips[k]` uses row `rows[k]`.

    Any two rows may share trips, so all have the whole of one flat tree.
    """

    _trips: Adjacency

    def __init__(self, n_rows: i32, n_trips: i32, rows: Ints, trips: Ints) -> None:
        self._trips = group_by(n_rows, rows, trips)
        parent: Ints = ints(n_trips + 1, n_trips)
        parent[n_trips] = NONE
        top: Ints = ints(n_rows, NONE)
        for k in range(len(rows)):
            top[rows[k]] = 0
        tree = forest_of(parent)
        unused = Subtrees(tree, ints(n_rows, NONE), True)
        _ListedRegions.__init__(self, Subtrees(tree, top, True), unused, n_trips)

    @cython.cfunc
    def _add_region(self, row: i32) -> None:
        for e in range(self._trips.start[row], self._trips.stop[row]):
            self._add(self._trips.head[e])
