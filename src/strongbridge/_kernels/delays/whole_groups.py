"""What groups of edges do to routes when each group fails whole.

Only the subtrees under a group's edges in the shortest-path forest are searched again.
The search goes by extra distance, so edges without slack need no queue.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import (
    ConstDoubles,
    Doubles,
    Ints,
    f64,
    i32,
    i64,
    poll_signals,
)
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.delays.failures import (
    CUT_OFF,
    DELAY,
    DELAYED,
    FIGURES,
    WORST,
)
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.delays.routes import Routes


@cython.final
@cython.cclass
class GroupDelays:
    """Adds up the figures of `Delays` for groups, on one set of starts after another.

    A group is known by its *leader*, which is the number of some vertex or edge.
    `closed_by` has the leader of each edge, and `member_of` that of each vertex that
    does not count for a group; else NONE. `figures` has `FIGURES` numbers for each of
    the `leaders`.
    """

    leaders: Ints
    figures: Doubles
    _reroutes: Reroutes
    _routes: Routes
    _tails: Ints  # this and the next two by slot of the roads
    _heads: Ints
    _closed_by: Ints  # a leader, or NONE
    _member_of: Ints  # by vertex: a leader, or NONE
    _slots_of: Adjacency  # by leader
    _slots_into: Adjacency  # by vertex
    _below: Vec  # the vertices whose routes the group breaks
    _is_below: Marks
    _extra: Doubles  # by vertex, for those
    _ready: Vec  # those whose extra distance is final, and whose edges are still to do

    def __init__(
        self, reroutes: Reroutes, closed_by: Indices, member_of: Indices
    ) -> None:
        self._reroutes, self._routes = reroutes, reroutes.routes
        roads, n = self._routes.roads, self._routes.roads.succ.n
        tails, heads = map(np.asarray, edge_ends(roads.succ))
        closed_by = closed_by.take(np.asarray(roads.number))
        slots, is_closed = np.arange(len(heads), dtype=np.int32), closed_by != NONE
        self._tails, self._heads = tails.data, heads.data
        self._closed_by, self._member_of = closed_by.data, member_of.data
        self._slots_of = group_by(
            closed_by.max(initial=0) + 1,
            closed_by[is_closed].data,
            slots[is_closed].data,
        )
        self._slots_into = group_by(n, heads.data, slots.data)
        self.leaders = np.unique(closed_by[is_closed]).data
        self.figures = np.zeros(len(self.leaders) * FIGURES).data
        self._below, self._is_below, self._ready = Vec(), Marks(n), Vec()
        self._extra = np.empty(n).data

    def add(self, weights: ConstDoubles, factor: f64) -> None:
        """Add the figures of the current starts."""
        with cython.nogil:
            for k in range(len(self.leaders)):
                poll_signals(k)
                self._list_below(self.leaders[k])
                self._search(self.leaders[k])
                self._count(k, weights, factor)

    @cython.cfunc
    @cython.nogil
    def _list_below(self, leader: i32) -> None:
        self._below.size = 0
        self._is_below.clear()
        for k in range(self._slots_of.start[leader], self._slots_of.stop[leader]):
            slot = self._slots_of.head[k]
            v = self._heads[slot]
            if self._routes.distance[v] == self._routes.never:
                continue
            if self._routes.parent[v] == NONE or self._routes.slot[v] != slot:
                continue
            i = self._reroutes.tree.position[v]
            end = self._reroutes.tree.end[i]
            while i < end:
                v = self._reroutes.tree.vertex[i]
                if self._is_below.has(v):  # and so is its subtree
                    i = self._reroutes.tree.end[i]
                    continue
                self._is_below.add(v)
                self._below.push(v)
                self._extra[v] = self._routes.never
                i += 1

    @cython.cfunc
    @cython.nogil
    def _search(self, leader: i32) -> None:
        """Find the extra distances, from the open edges that enter the subtrees."""
        self._routes.queue.size = self._ready.size = 0
        for k in range(self._below.size):
            v = self._below.data[k]
            for j in range(self._slots_into.start[v], self._slots_into.stop[v]):
                slot = self._slots_into.head[j]
                u = self._tails[slot]
                is_reached: bool = self._routes.distance[u] < self._routes.never
                if is_reached and not self._is_below.has(u):
                    self._follow(slot, 0, leader)
        while self._ready.size or self._routes.queue.size:
            if self._ready.size:
                v = self._ready.pop()
            else:
                extra: f64 = self._routes.queue.key[0]
                v = self._routes.queue.pop()
                if extra > self._extra[v]:
                    continue
            start = self._routes.roads.succ.start[v]
            for slot in range(start, self._routes.roads.succ.stop[v]):
                if self._is_below.has(self._heads[slot]):
                    self._follow(slot, self._extra[v], leader)

    @cython.cfunc
    @cython.nogil
    def _follow(self, slot: i32, extra: f64, leader: i32) -> None:
        """Offer an edge's head the extra distance of its tail, plus its slack."""
        v, slack = self._heads[slot], self._routes.slack(self._tails[slot], slot)
        if self._closed_by[slot] != leader and extra + slack < self._extra[v]:
            self._extra[v] = extra + slack
            if slack:
                self._routes.queue.push(extra + slack, v)
            else:
                self._ready.push(v)

    @cython.cfunc
    @cython.nogil
    def _count(self, k: i64, weights: ConstDoubles, factor: f64) -> None:
        at: i64 = k * FIGURES
        for i in range(self._below.size):
            v = self._below.data[i]
            weight, extra = factor * weights[v], self._extra[v]
            if not weight or not extra or self._member_of[v] == self.leaders[k]:
                continue
            if self._routes.distance[v] + extra > self._routes.limit:
                self.figures[at + CUT_OFF] += weight
            else:
                self.figures[at + DELAY] += weight * extra
                self.figures[at + DELAYED] += weight
                self.figures[at + WORST] = max(self.figures[at + WORST], extra)
