"""Shortest routes from a set of starts, by Dijkstra's algorithm."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, unset_ints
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
    """Edges with lengths, as neighbour lists. Slot e holds the edge `number[e]`."""

    succ: Adjacency
    number: Ints
    length: Doubles

    def __init__(self, n: i32, tails: Ints, heads: Ints, lengths: ConstDoubles) -> None:
        self.number = group_by(
            n, tails, np.arange(len(tails), dtype=np.int32).data
        ).head
        self.succ = group_by(n, tails, heads)
        self.length = np.asarray(lengths).take(np.asarray(self.number)).data


@cython.final
@cython.cclass
class Routes:
    """A shortest-path forest, in work space that can be used again.

    Of parallel edges, it takes the shortest, and of those the first.
    """

    roads: Roads
    count: i32
    order: Ints  # the vertices that are reached, each after its parent
    distance: Doubles  # this and the next two by vertex; infinite if it is not reached
    parent: Ints  # NONE for a start
    slot: Ints  # of the edge from the parent
    queue: PriorityQueue

    def __init__(self, roads: Roads) -> None:
        n: i64 = roads.succ.n
        self.roads, self.count, self.queue = roads, 0, PriorityQueue(n + roads.succ.m)
        self.order, self.parent, self.slot = unset_ints(n), unset_ints(n), unset_ints(n)
        self.distance = np.full(n, np.inf).data

    @cython.ccall
    def search(self, starts: Ints) -> None:
        """Find the routes from some distinct vertices."""
        unreached: f64 = np.inf
        with cython.nogil:
            self.search_from(starts, unreached)

    @cython.cfunc
    @cython.nogil
    def search_from(self, starts: Ints, unreached: f64) -> None:
        for k in range(self.count):
            self.distance[self.order[k]] = unreached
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
            for e in range(self.roads.succ.start[v], self.roads.succ.stop[v]):
                w = self.roads.succ.head[e]
                through: f64 = distance + self.roads.length[e]
                if through < self.distance[w]:
                    self.distance[w], self.parent[w], self.slot[w] = through, v, e
                    self.queue.push(through, w)
