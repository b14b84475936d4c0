"""The new distances after one failure, on the routes from one set of starts.

Only an edge of the shortest-path forest matters, and only to the subtree under it. A
search by slack, from the edges that enter that subtree, gives the extra distances.
The forest's edges have no slack, so a vertex that leaves the queue settles all that
still waits below it.
"""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, longs, unset_ints
from strongbridge._kernels.base.ctype import (
    Doubles,
    Ints,
    Longs,
    check_signals,
    f64,
    i32,
    i64,
)
from strongbridge._kernels.base.priority import PriorityQueue
from strongbridge._kernels.delays.route_tree import RouteTree
from strongbridge._kernels.delays.routes import Roads, Routes


@cython.cfunc
@cython.nogil
def _pick(
    ends: Ints, start: i32, stop: i32, a: i32, b: i32, c: i32, d: i32, picked: Ints
) -> i32:
    """List the edges in a range whose end is in `range(a, b)` or `range(c, d)`.

    Most are not, and this finds the others without a branch. Return how many.
    """
    count: i32 = 0
    for e in range(start, stop):
        picked[count] = e
        count += (ends[e] - a) ^ (ends[e] - b) ^ (ends[e] - c) ^ (ends[e] - d) < 0
    return count


@cython.final
@cython.cclass
class Reroutes:
    """The routes from some starts, and what one failure after another does to them.

    A failure parts its subtree into `count` *runs* of positions in `tree`. Those in
    `range(start[k], stop[k])` are `extra[k]` farther than before, which is infinite
    if they are cut off. No way past the limit is followed, so where the new distance
    is past it, that is all that can be said.
    """

    routes: Routes
    tree: RouteTree
    count: i32
    start: Ints
    stop: Ints
    extra: Doubles
    _queue: PriorityQueue
    _picked: Ints
    _work: i64  # since the last look for signals
    # By position. A mark counts only if it equals `_search`.
    _search: i64
    _queued: Longs
    _key: Doubles
    _settled: Longs

    def __init__(self, roads: Roads, limit: f64) -> None:
        n, m = roads.succ.n, roads.succ.m
        self.routes, self.tree = Routes(roads, limit), RouteTree(n, m)
        self.start, self.stop = unset_ints(n), unset_ints(n)
        self.extra, self._key = np.empty(n).data, np.empty(n).data
        self._queued, self._settled = longs(n, 0), longs(n, 0)
        self._picked = unset_ints(m + 1)
        self._queue, self._search, self._work = self.routes.queue, 0, 0

    @cython.ccall
    def start_from(self, starts: Ints) -> None:
        """Find the routes from some distinct vertices, with no failure."""
        with cython.nogil:
            self.routes.search_from(starts, NONE)
            self.tree.lay_out(self.routes)

    def after(self, top: i32, is_edge: bool) -> tuple[Any, Any]:
        """Return the vertices whose routes break at `top`, and their extra distances.

        What fails is that vertex, or the edge from its parent. NONE breaks no route.
        """
        if top == NONE:
            return np.empty(0, np.int32), np.empty(0)
        top = self.tree.position[top]
        self.fail(top, is_edge)
        first, end = top + (not is_edge), self.tree.end[top]
        extra: Doubles = np.empty(end - first).data
        for k in range(self.count):
            for i in range(self.start[k], self.stop[k]):
                extra[i - first] = self.extra[k]
        return np.asarray(self.tree.vertex[first:end]), np.asarray(extra)

    @cython.cfunc
    @cython.nogil
    def fail(self, top: i32, is_edge: bool) -> None:
        """List the runs for the vertex at `top`, or for the edge from its parent."""
        first: i32 = top + (not is_edge)
        end = self.tree.end[top]
        self._search += 1
        self._queue.size = self.count = 0
        self._enqueue_entries(top, first)
        waiting: i32 = end - first
        while waiting and self._queue.size:
            extra: f64 = self._queue.key[0]
            i = self._queue.pop()
            if self._settled[i] == self._search:
                continue
            if self.tree.end[i] - i == waiting == end - first:  # all of it at once
                self._add_run(first, end, extra)
                return
            known = self.count
            waiting -= self._settle(i, self.tree.end[i], extra)
            if waiting:
                if self.tree.parent[i] >= first:
                    self._enqueue(self.tree.parent[i], extra + self.tree.up_slack[i])
                for k in range(known, self.count):
                    self._relax(k, first, i, end)
        if not self.count and waiting:
            self._add_run(first, end, self.routes.never)
        elif waiting:
            self._settle(first, end, self.routes.never)

    @cython.cfunc
    @cython.nogil
    def _enqueue_entries(self, top: i32, first: i32) -> None:
        end = self.tree.end[top]
        if self.tree.least_tail[top] >= top and self.tree.greatest_tail[top] < end:
            return
        start, stop = self.tree.in_start[first], self.tree.in_start[end]
        size = self.tree.size
        covered: i32 = 0  # up to here, the last entry offers `least`
        least: f64 = 0
        for k in range(
            _pick(self.tree.in_tail, start, stop, 0, top, end, size, self._picked)
        ):
            e = self._picked[k]
            i, slack = self.tree.in_head[e], self.tree.in_slack[e]
            if (i >= covered) | (slack < least):
                covered, least = self.tree.end[i], slack
                self._enqueue(i, slack)
        self._work += end - first
        if self._work >> 20:
            self._work = 0
            check_signals()

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _enqueue(self, i: i32, extra: f64) -> None:
        if (self._queued[i] != self._search or extra < self._key[i]) and (
            self.tree.distance[i] + extra <= self.routes.limit
        ):
            self._queued[i], self._key[i] = self._search, extra
            self._queue.push(extra, i)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _add_run(self, start: i32, stop: i32, extra: f64) -> None:
        self.start[self.count], self.stop[self.count] = start, stop
        self.extra[self.count] = extra
        self.count += 1

    @cython.cfunc
    @cython.nogil
    def _settle(self, i: i32, stop: i32, extra: f64) -> i32:
        """Make runs of all that waits from i up to `stop`; return how many that is."""
        search = self._search
        count: i32 = 0
        while i < stop:
            if self._settled[i] == search:
                i = self.tree.end[i]
                continue
            start = i
            while i < stop and self._settled[i] != search:
                self._settled[i] = search
                i += 1
            count += i - start
            self._add_run(start, i, extra)
        return count

    @cython.cfunc
    @cython.nogil
    def _relax(self, run: i32, first: i32, top: i32, end: i32) -> None:
        """Follow a run's edges to what waits, which is outside the subtree of `top`."""
        start = self.tree.out_start[self.start[run]]
        stop, past = self.tree.out_start[self.stop[run]], self.tree.end[top]
        for k in range(
            _pick(self.tree.out_head, start, stop, first, top, past, end, self._picked)
        ):
            e = self._picked[k]
            j = self.tree.out_head[e]
            if self._settled[j] != self._search:
                self._enqueue(j, self.extra[run] + self.tree.out_slack[e])
