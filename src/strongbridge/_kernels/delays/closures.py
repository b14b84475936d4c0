"""The new distances after any number of failures, from the routes before them.

Only the vertices whose routes used a failed part are searched for again.
"""

from collections.abc import Sequence

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.arrays import NONE, flags
from strongbridge._kernels.base.ctype import Bytes, Doubles, f64, i32, i64, poll_signals
from strongbridge._kernels.base.priority import PriorityQueue
from strongbridge._kernels.delays.routes import Roads, Routes


def distances_without(
    routes: Routes, vertices: Sequence[int], edges: Sequence[int]
) -> NDArray[np.float64]:
    """Return each vertex's distance; infinite if it fails or is past the limit."""
    search: _Rerouting = _Rerouting(routes)
    np.asarray(search.has_failed).put(np.asarray(vertices, np.intp), True)
    np.asarray(search.is_closed).put(np.asarray(edges, np.intp), True)
    with cython.nogil:
        if search.forget():
            search.find_again()
    return np.asarray(search.distance)


@cython.final
@cython.cclass
class _Rerouting:
    routes: Routes
    roads: Roads
    has_failed: Bytes
    is_closed: Bytes  # by the edge's number
    distance: Doubles
    queue: PriorityQueue

    def __init__(self, routes: Routes) -> None:
        m: i64 = routes.roads.succ.m
        self.routes, self.roads = routes, routes.roads
        self.has_failed, self.is_closed = flags(routes.roads.succ.n), flags(m)
        self.distance, self.queue = np.array(routes.distance).data, PriorityQueue(2 * m)

    @cython.cfunc
    @cython.nogil
    def forget(self) -> bool:
        """Drop the routes that use a failed part. Return whether there are any."""
        found: bool = False
        for k in range(self.routes.count):
            v = self.routes.order[k]
            parent = self.routes.parent[v]
            if self.has_failed[v] or (
                parent != NONE
                and (
                    self.distance[parent] == self.routes.never
                    or self.is_closed[self.roads.number[self.routes.slot[v]]]
                )
            ):
                self.distance[v], found = self.routes.never, True
        return found

    @cython.cfunc
    @cython.nogil
    def find_again(self) -> None:
        for v in range(self.roads.succ.n):
            poll_signals(v)
            if self.distance[v] == self.routes.distance[v]:
                self.go_on(v)
        steps: i64 = 0
        while self.queue.size:
            steps += 1
            poll_signals(steps)
            distance: f64 = self.queue.key[0]
            v = self.queue.pop()
            if distance == self.distance[v]:
                self.go_on(v)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def go_on(self, v: i32) -> None:
        for e in range(self.roads.succ.start[v], self.roads.succ.stop[v]):
            w = self.roads.succ.head[e]
            through = self.distance[v] + self.roads.length[e]
            if through >= self.distance[w] or through > self.routes.limit:
                continue
            if not self.has_failed[w] and not self.is_closed[self.roads.number[e]]:
                self.distance[w] = through
                self.queue.push(through, w)
