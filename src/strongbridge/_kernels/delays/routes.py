"""Shortest routes from a set of starts, by Dijkstra's algorithm."""

import sys
from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, unset_ints
from strongbridge._kernels.base.ctype import (
    ConstDoubles,
    Doubles,
    Ints,
    f64,
    i32,
    i64,
    poll_signals,
)
from strongbridge._kernels.base.priority import PriorityQueue


@cython.final
@cython.cclass
class Roads:
    """Edges with lengths, as neighbour lists. Slot e holds the edge `number[e]`.

    Two distances count as equal if they differ by no more than the share `rounding`.
    That is 0 for whole lengths, whose sums are exact.
    """

    succ: Adjacency
    number: Ints
    length: Doubles
    rounding: f64

    def __init__(self, n: i32, tails: Ints, heads: Ints, lengths: ConstDoubles) -> None:
        self.number = group_by(
            n, tails, np.arange(len(tails), dtype=np.int32).data
        ).head
        self.succ = group_by(n, tails, heads)
        ordered = np.asarray(lengths).take(np.asarray(self.number))
        self.length = ordered.data
        self.rounding = 2.0**-40 if np.any(ordered != np.floor(ordered)) else 0


@cython.final
@cython.cclass
class Routes:
    """A shortest-path forest, in work space that can be used again.

    Of parallel edges, it takes the shortest, and of those the first. It reaches no
    vertex that is farther than `limit`.
    """

    roads: Roads
    limit: f64  # finite, and with room for rounding
    never: f64  # infinity, for code without the GIL
    count: i32
    order: Ints  # the vertices that are reached, each after its parent
    distance: Doubles  # this and the next two by vertex; infinite if it is not reached
    parent: Ints  # NONE for a start
    slot: Ints  # of the edge from the parent
    queue: PriorityQueue

    def __init__(self, roads: Roads, limit: f64 = np.inf) -> None:
        n: i64 = roads.succ.n
        self.roads, self.count, self.queue = roads, 0, PriorityQueue(n + roads.succ.m)
        self.limit = min(limit * (1 + roads.rounding), sys.float_info.max)
        self.order, self.parent, self.slot = unset_ints(n), unset_ints(n), unset_ints(n)
        self.never, self.distance = np.inf, np.full(n, np.inf).data

    def search(self, starts: Ints, goal: i32 = NONE) -> None:
        """Find the routes from some distinct vertices, or at least that to `goal`."""
        with cython.nogil:
            self.search_from(starts, goal)

    def edges_to(self, v: i32) -> NDArray[np.int32]:
        """Return the numbers of the edges on the route to v, if it has one."""
        found: Vec = Vec()
        while self.distance[v] < self.never and self.parent[v] != NONE:
            found.push(self.roads.number[self.slot[v]])
            v = self.parent[v]
        return np.asarray(found.view())[::-1]

    @cython.cfunc
    @cython.nogil
    def search_from(self, starts: Ints, goal: i32) -> None:
        """Do as `search` does, without the GIL."""
        limit: f64 = self.limit
        for k in range(self.count):
            self.distance[self.order[k]] = self.never
        self.count = self.queue.size = 0
        for k in range(len(starts)):
            self.distance[starts[k]], self.parent[starts[k]] = 0, NONE
            self.queue.push(0, starts[k])
        while self.queue.size:
            distance: f64 = self.queue.key[0]
            v = self.queue.pop()
            if distance > self.distance[v]:
                continue
            poll_signals(self.count)
            self.order[self.count] = v
            self.count += 1
            if v == goal:
                limit = distance
            for e in range(self.roads.succ.start[v], self.roads.succ.stop[v]):
                w = self.roads.succ.head[e]
                through: f64 = distance + self.roads.length[e]
                if through < self.distance[w] and through <= limit:
                    self.distance[w], self.parent[w], self.slot[w] = through, v, e
                    self.queue.push(through, w)

    @cython.cfunc
    @cython.nogil
    def count_steps(self, steps: Ints, waiting: Ints) -> None:
        """Set the fewest edges on any shortest route to each vertex, from one start.

        Unlike the depth in the forest, that does not depend on how ties were broken.
        """
        for k in range(self.count):
            steps[self.order[k]] = NONE
        steps[self.order[0]], waiting[0] = 0, self.order[0]
        found: i32 = 1
        for k in range(self.count):
            v = waiting[k]
            for e in range(self.roads.succ.start[v], self.roads.succ.stop[v]):
                w = self.roads.succ.head[e]
                if steps[w] == NONE and not self.slack(v, e):
                    steps[w], waiting[found] = steps[v] + 1, w
                    found += 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def slack(self, v: i32, e: i32) -> f64:
        """Return how much later than the shortest route v's slot e reaches its head."""
        # The search compared this very sum, so the slack is never negative.
        through = self.distance[v] + self.roads.length[e]
        slack = through - self.distance[self.roads.succ.head[e]]
        return slack if slack > self.roads.rounding * through else 0


def shortest_routes(
    n: int, tails: Any, heads: Any, lengths: Any, starts: Any
) -> Routes:
    """Return the routes from some distinct vertices, given arrays of any numbers."""
    x, y, first = [np.ascontiguousarray(a, np.int32) for a in (tails, heads, starts)]
    routes = Routes(Roads(n, x.data, y.data, np.ascontiguousarray(lengths, float).data))
    routes.search(first.data)
    return routes
