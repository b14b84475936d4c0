"""What each of some small groups of vertices cuts off by failing whole.

No dominator tree tells that. But a search tree shows which vertices may be lost: those
below the group. One of them is safe if a search backwards from it gets to a vertex
that is no deeper than the group, which it mostly does within a few steps.
"""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, Vec, ints
from strongbridge._kernels.base.ctype import (
    ConstDoubles,
    Doubles,
    Ints,
    check_signals,
    i32,
)


@cython.final
@cython.cclass
class _Leg:
    """A breadth-first tree from some roots."""

    succ: Adjacency
    pred: Adjacency
    parent: Ints
    depth: Ints  # MAX_COUNT if it is not reached
    gone: Ints  # the last group that took each vertex, or cut it off
    seen: Ints  # the last search that met it
    searches: i32
    queue: Vec

    def __init__(self, succ: Adjacency, pred: Adjacency, roots: Ints) -> None:
        self.succ, self.pred, self.searches, self.queue = succ, pred, 0, Vec()
        self.parent, self.depth = ints(succ.n, NONE), ints(succ.n, MAX_COUNT)
        self.gone, self.seen = ints(succ.n, NONE), ints(succ.n, 0)
        for k in range(len(roots)):
            self.depth[roots[k]] = 0
            self.queue.push(roots[k])
        i: i32 = 0
        while i < self.queue.size:
            v, i = self.queue.data[i], i + 1
            for e in range(succ.start[v], succ.stop[v]):
                w = succ.head[e]
                if self.depth[w] == MAX_COUNT:
                    self.parent[w], self.depth[w] = v, self.depth[v] + 1
                    self.queue.push(w)

    @cython.cfunc
    def add_lost(self, group: i32, members: Ints, lost: Vec) -> None:
        """Push the members, and all that they cut off."""
        i: i32 = lost.size
        least: i32 = MAX_COUNT
        for k in range(len(members)):
            self.gone[members[k]] = group
            least = min(least, self.depth[members[k]])
            lost.push(members[k])
        while i < lost.size:
            v, i = lost.data[i], i + 1
            for e in range(self.succ.start[v], self.succ.stop[v]):
                w = self.succ.head[e]
                is_below: bool = self.parent[w] == v and self.gone[w] != group
                if is_below and not self._has_way_in(w, group, least):
                    for k in range(self.queue.size):
                        self.gone[self.queue.data[k]] = group
                        lost.push(self.queue.data[k])

    @cython.cfunc
    def _has_way_in(self, start: i32, group: i32, least: i32) -> bool:
        """Search backwards. If that fails, the queue has vertices that are lost."""
        self.searches += 1
        self.seen[start], self.queue.size = self.searches, 0
        self.queue.push(start)
        i: i32 = 0
        while i < self.queue.size:
            v, i = self.queue.data[i], i + 1
            if self.depth[v] <= least:
                return True
            for e in range(self.pred.start[v], self.pred.stop[v]):
                u = self.pred.head[e]
                is_new: bool = self.seen[u] != self.searches and self.gone[u] != group
                if is_new and self.depth[u] != MAX_COUNT:
                    self.seen[u] = self.searches
                    self.queue.push(u)
        return False


@cython.ccall
def group_losses(members: Adjacency, legs: list[Any], weights: ConstDoubles) -> Doubles:
    """Return the weight of the other vertices that each group cuts off on any leg.

    A leg is its successors, its predecessors and its roots. Only the vertices that all
    legs reach have a weight.
    """
    trees = [_Leg(leg[0], leg[1], leg[2]) for leg in legs]
    losses: Doubles = np.zeros(members.n).data
    counted: Ints = ints(len(weights), NONE)
    lost: Vec = Vec()
    for group in range(members.n):
        check_signals()
        own: Ints = members.head[members.start[group] : members.stop[group]]
        lost.size = 0
        for tree in trees:
            cython.cast(_Leg, tree).add_lost(group, own, lost)
        for k in range(len(own)):
            counted[own[k]] = group
        for k in range(lost.size):
            if counted[lost.data[k]] != group:
                counted[lost.data[k]] = group
                losses[group] += weights[lost.data[k]]
    return losses
