"""The delay of every single failure, on the routes from one set of starts.

Only an edge of the shortest-path forest matters, and only to the subtree under it. A
search by slack, from the edges that enter that subtree, gives the extra distances.
The forest's edges have no slack, so a vertex that leaves the queue settles all that
still waits below it.

The work is at most the sum of the subtrees' sizes, with their edges, times log n. No
search is needed where nothing enters the subtree, or along a chain of vertices with
no turn-off, so paths and rings take linear time.
"""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, flags, ints
from strongbridge._kernels.base.ctype import (
    Bytes,
    ConstDoubles,
    Doubles,
    Ints,
    check_signals,
    f64,
    i32,
    i64,
)
from strongbridge._kernels.delays.layout import Layout
from strongbridge._kernels.delays.routes import Roads, Routes


@cython.final
@cython.cclass
class Delays:
    """Adds up what failures do to the routes from one set of starts after another.

    `delay` and `cut_off` are indexed by the edge's number, or by the vertex.
    """

    delay: Doubles
    cut_off: Doubles
    _of_edges: bool
    _routes: Routes
    _tree: Layout
    _never: f64
    _work: i64  # since the last look for signals
    # By position in the forest.
    _weight: Doubles
    _below: Doubles  # the weight of the subtree
    _is_relay: Bytes  # see `_find_relays`
    _edge_delay: Doubles  # this and the next two: if the edge from the parent fails
    _edge_cut_off: Doubles
    _own_extra: Doubles
    # The running search. A mark counts only if it equals `_search`.
    _search: i32
    _queued: Ints
    _settled: Ints
    _key: Doubles
    _found_delay: f64
    _found_cut_off: f64

    def __init__(self, roads: Roads, of_edges: bool) -> None:
        n, m = roads.succ.n, roads.succ.m
        self._of_edges, self._routes, self._tree = of_edges, Routes(roads), Layout(n, m)
        self.delay = np.zeros(m if of_edges else n).data
        self.cut_off = np.zeros(m if of_edges else n).data
        self._weight, self._below = np.empty(n).data, np.empty(n).data
        self._edge_delay, self._edge_cut_off = np.empty(n).data, np.empty(n).data
        self._own_extra, self._key = np.empty(n).data, np.empty(n).data
        self._is_relay = flags(n)
        self._queued, self._settled = ints(n, 0), ints(n, 0)
        self._never, self._work = np.inf, 0

    @cython.ccall
    def add(
        self, starts: Ints, weights: ConstDoubles, factor: f64, starts_fail: bool
    ) -> None:
        """Add the figures of these starts, where a vertex weighs `factor * weights`."""
        tree = self._tree
        with cython.nogil:
            self._routes.search_from(starts, self._never)
            tree.lay_out(self._routes)
            self._search = 0
            for i in range(tree.size):
                self._below[i] = self._weight[i] = factor * weights[tree.vertex[i]]
                self._queued[i] = self._settled[i] = 0
            self._find_relays()
            for i in range(tree.size - 1, -1, -1):
                above = tree.parent[i]
                if not self._of_edges and (above != NONE or starts_fail):
                    self._add_vertex(i)
                if above != NONE:
                    if self._of_edges or self._is_relay[above]:
                        self._fail_edge(i)
                    if self._of_edges:
                        e = self._routes.roads.number[self._routes.slot[tree.vertex[i]]]
                        self.delay[e] += self._edge_delay[i]
                        self.cut_off[e] += self._edge_cut_off[i]
                    self._below[above] += self._below[i]

    @cython.cfunc
    @cython.nogil
    def _find_relays(self) -> None:
        """Flag the *relays*: the vertices of chains, which only pass routes on.

        A relay has one child, and its edge to that child is its only one into its
        subtree. Apart from its parent's edge, only the child has edges to it.
        """
        for i in range(self._tree.size):
            end = self._tree.end[i]
            is_relay: bool = end > i + 1 and self._tree.end[i + 1] == end
            if is_relay:
                for e in range(self._tree.in_start[i], self._tree.in_start[i + 1]):
                    is_relay &= self._tree.in_tail[e] == i + 1
                for e in range(self._tree.out_start[i], self._tree.out_start[i + 1]):
                    is_relay &= not i < self._tree.out_head[e] < end
            self._is_relay[i] = is_relay

    @cython.cfunc
    @cython.nogil
    def _add_vertex(self, i: i32) -> None:
        if self._is_relay[i]:
            self._found_delay = self._edge_delay[i + 1]
            self._found_cut_off = self._edge_cut_off[i + 1]
        elif self._tree.end[i] > i + 1:
            self._reroute(i, i + 1)
        else:
            return
        self.delay[self._tree.vertex[i]] += self._found_delay
        self.cut_off[self._tree.vertex[i]] += self._found_cut_off

    @cython.cfunc
    @cython.nogil
    def _fail_edge(self, i: i32) -> None:
        """Work out the failure of the edge into i. Those below are done."""
        extra: f64 = self._never
        if self._is_relay[i]:  # as for its child, and then back up to it
            for e in range(self._tree.in_start[i], self._tree.in_start[i + 1]):
                extra = min(extra, self._own_extra[i + 1] + self._tree.in_slack[e])
            self._edge_delay[i] = self._edge_delay[i + 1]
            self._edge_cut_off[i] = self._edge_cut_off[i + 1]
            if extra < self._never:
                self._edge_delay[i] += self._weight[i] * extra
            else:
                self._edge_cut_off[i] += self._weight[i]
        else:
            self._reroute(i, i)
            self._edge_delay[i] = self._found_delay
            self._edge_cut_off[i] = self._found_cut_off
            if self._queued[i] == self._search:
                extra = self._key[i]
        self._own_extra[i] = extra

    @cython.cfunc
    @cython.nogil
    def _reroute(self, top: i32, first: i32) -> None:
        """Find new routes from outside top's subtree to its positions from `first`."""
        end = self._tree.end[top]
        self._search += 1
        self._routes.queue.size = 0
        self._found_delay = self._found_cut_off = 0
        self._enqueue_entries(top, first)
        waiting: i32 = end - first
        while waiting and self._routes.queue.size:
            extra: f64 = self._routes.queue.key[0]
            i = self._routes.queue.pop()
            if self._settled[i] == self._search:
                continue
            if self._tree.end[i] - i == waiting == end - first:  # all of it at once
                self._found_delay = extra * self._below[i]
                return
            waiting -= self._settle(i, extra, first, end)
        i = first
        while waiting and i < end:
            if self._settled[i] == self._search:
                i = self._tree.end[i]
            elif waiting == end - first:
                self._found_cut_off += self._below[i]
                i = self._tree.end[i]
            else:
                self._found_cut_off += self._weight[i]
                i += 1
        self._work += end - first
        if self._work >> 20:
            self._work = 0
            check_signals()

    @cython.cfunc
    @cython.nogil
    def _enqueue_entries(self, top: i32, first: i32) -> None:
        end, i = self._tree.end[top], first
        while i < end:
            if self._tree.least_tail[i] >= top and self._tree.greatest_tail[i] < end:
                i = self._tree.end[i]
                continue
            for e in range(self._tree.in_start[i], self._tree.in_start[i + 1]):
                if not top <= self._tree.in_tail[e] < end:
                    self._enqueue(i, self._tree.in_slack[e])
            i += 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _enqueue(self, i: i32, extra: f64) -> None:
        if self._queued[i] != self._search or extra < self._key[i]:
            self._queued[i], self._key[i] = self._search, extra
            self._routes.queue.push(extra, i)

    @cython.cfunc
    @cython.nogil
    def _settle(self, top: i32, extra: f64, first: i32, end: i32) -> i32:
        """Give all that waits below `top` this extra distance; return how many."""
        stop, i, search = self._tree.end[top], top, self._search
        weight: f64 = 0
        count: i32 = 0
        while i < stop:
            if self._settled[i] == search:
                i = self._tree.end[i]
                continue
            start = i
            while i < stop and self._settled[i] != search:
                self._settled[i] = search
                weight += self._weight[i]
                i += 1
            count += i - start
            if top == first and stop == end:  # nothing will be left waiting
                continue
            for e in range(self._tree.out_start[start], self._tree.out_start[i]):
                j = self._tree.out_head[e]
                outside: bool = (first <= j) & (j < top) | (stop <= j) & (j < end)
                if outside and self._settled[j] != search:
                    self._enqueue(j, extra + self._tree.out_slack[e])
        self._found_delay += weight * extra
        return count
