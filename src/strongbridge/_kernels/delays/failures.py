"""What every single failure does to the routes from one set of starts.

The work is at most the sum of the subtrees' sizes, with their edges, times log n. No
search is needed where nothing enters the subtree, or along a chain of vertices with
no turn-off, so paths and rings take linear time.
"""

import sys
from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, flags, unset_ints
from strongbridge._kernels.base.ctype import (
    Bytes,
    ConstBytes,
    ConstDoubles,
    Doubles,
    Ints,
    Longs,
    f64,
    i32,
    i64,
    prefetch_long,
)
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.delays.route_tree import RouteTree

# The figures of a failure.
DELAY: Final[i32] = 0  # the sum of weight times extra distance
CUT_OFF: Final[i32] = 1  # the weight that is cut off, or pushed past the limit
DELAYED: Final[i32] = 2  # the weight that has an extra distance
WORST: Final[i32] = 3  # the greatest extra distance of any weight
FIGURES: Final[i32] = 4


@cython.final
@cython.cclass
class Delays:
    """Adds up what failures do to the routes from one set of starts after another.

    `figures` has `FIGURES` numbers for each edge, by its number, or for each vertex.
    """

    figures: Doubles
    _cache_lines: Longs  # the same memory, to prefetch
    _of_edges: bool
    _limited: bool
    _reroutes: Reroutes
    _tree: RouteTree
    # By vertex, and empty unless routes count by their far ends.
    _in_chain: ConstBytes
    _steps: Ints
    _waiting: Ints
    # By position in the forest.
    _weight: Doubles
    _before: Doubles  # the weight of all earlier positions
    _lost: Doubles  # what that sum has lost to rounding, so that small weights count
    _is_relay: Bytes  # see `_find_relays`
    _along: Doubles  # this and the next by far ends: the steps from the start
    _chain_start: Doubles  # the steps after which the route entered its chain
    # Of the failure that was last worked out.
    _found: Doubles
    _own_extra: f64  # that of the top of its subtree

    def __init__(self, reroutes: Reroutes, of_edges: bool) -> None:
        n: i64 = reroutes.routes.roads.succ.n
        count: i64 = reroutes.routes.roads.succ.m if of_edges else n
        self._of_edges, self._reroutes, self._tree = of_edges, reroutes, reroutes.tree
        self._limited = reroutes.routes.limit < sys.float_info.max
        self.figures, self._in_chain = np.zeros(count * FIGURES).data, flags(0)
        self._weight = np.empty(n).data
        self._before, self._lost = np.zeros(n + 1).data, np.zeros(n + 1).data
        self._cache_lines = np.asarray(self.figures).view(np.int64).data
        self._is_relay, self._found = flags(n), np.empty(FIGURES).data

    def count_far_ends(self, in_chain: ConstBytes) -> None:
        """Count a route by how far along it the failure is, from 0 at its start to 1.

        Its two shares, from its start and backwards from its end, add up to 1. They go
        by steps, which tell better than lengths how many origins lie behind a failure.
        `in_chain` flags vertices with two neighbours and no parallel edges. Along
        those, all failures count as if at the middle, so that they can share a search.
        """
        n = len(in_chain)
        self._in_chain = in_chain
        self._steps, self._waiting = unset_ints(n), unset_ints(n)
        self._along, self._chain_start = np.empty(n).data, np.empty(n).data

    @cython.ccall
    def add(self, weights: ConstDoubles, factor: f64, starts_fail: bool) -> None:
        """Add the figures of the current starts. A vertex weighs `factor * weights`."""
        tree = self._tree
        width: i64 = FIGURES
        with cython.nogil:
            for i in range(tree.size):
                weight, before = factor * weights[tree.vertex[i]], self._before[i]
                self._weight[i], self._before[i + 1] = weight, before + weight
                lost = min(before, weight) - (self._before[i + 1] - max(before, weight))
                self._lost[i + 1] = self._lost[i] + lost
            if len(self._in_chain):
                self._follow_chains()
            else:
                self._find_relays()
            # A relay comes right after its child, whose edge's figures are still there.
            for i in range(tree.size - 1, -1, -1):
                above, v = tree.parent[i], tree.vertex[i]
                if not self._of_edges and (above != NONE or starts_fail):
                    if not self._is_relay[i]:
                        at = self._along[i] if len(self._in_chain) else 0
                        self._fail(i, at, is_edge=False)
                    self._keep(v)
                if above != NONE:
                    prefetch_long(self._cache_lines, width * tree.edge[i])
                    if self._of_edges or self._is_relay[above]:
                        self._fail_edge(i)
                    if self._of_edges:
                        self._keep(tree.edge[i])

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
                is_relay = self._tree.in_start[i] == self._tree.in_start[i + 1]
                for e in range(self._tree.out_start[i], self._tree.out_start[i + 1]):
                    is_relay &= not i < self._tree.out_head[e] < end
            self._is_relay[i] = is_relay

    @cython.cfunc
    @cython.nogil
    def _follow_chains(self) -> None:
        """Flag only those relays that are relays from either end of a route."""
        self._reroutes.routes.count_steps(self._steps, self._waiting)
        self._is_relay[0], self._along[0] = False, 0
        for i in range(1, self._tree.size):
            v, above = self._tree.vertex[i], self._tree.parent[i]
            self._is_relay[i] = self._in_chain[v] != 0 and self._tree.end[i] > i + 1
            self._along[i], self._chain_start[i] = self._steps[v], self._along[above]
            if self._is_relay[above]:
                self._chain_start[i] = self._chain_start[above]

    @cython.cfunc
    @cython.nogil
    def _fail_edge(self, i: i32) -> None:
        """Work out the failure of the edge into i."""
        middle: f64 = 0
        if len(self._in_chain):
            middle = (self._chain_start[i] + self._along[i]) / 2
        if not self._is_relay[i]:
            self._fail(i, middle, is_edge=True)
            return
        self._own_extra += self._tree.up_slack[i + 1]  # by its child, and then back up
        self._count_run(i, i + 1, self._own_extra, middle)

    @cython.cfunc
    @cython.nogil
    def _fail(self, top: i32, at: f64, is_edge: bool) -> None:
        """Work out a failure by a search. It lies `at` steps from the start."""
        for k in range(FIGURES):
            self._found[k] = 0
        self._reroutes.fail(top, is_edge)
        for k in range(self._reroutes.count):
            start, extra = self._reroutes.start[k], self._reroutes.extra[k]
            self._count_run(start, self._reroutes.stop[k], extra, at)
            if start == top:
                self._own_extra = extra

    @cython.cfunc
    @cython.nogil
    def _count_run(self, i: i32, stop: i32, extra: f64, at: f64) -> None:
        weight: f64 = 0
        is_cut_off: bool = extra == self._reroutes.routes.never
        if not extra:
            return
        if len(self._in_chain):
            for j in range(i, stop):
                rest: f64 = self._along[j] - at
                weight += self._weight[j] * at * at / (at * at + rest * rest)
        elif self._limited and not is_cut_off:
            for j in range(i, stop):
                if self._tree.distance[j] + extra > self._reroutes.routes.limit:
                    self._found[CUT_OFF] += self._weight[j]
                else:
                    weight += self._weight[j]
        else:
            weight = self._before[stop] - self._before[i]
            weight += self._lost[stop] - self._lost[i]
        if is_cut_off:
            self._found[CUT_OFF] += weight
        elif weight > 0:
            self._found[DELAY] += weight * extra
            self._found[DELAYED] += weight
            self._found[WORST] = max(self._found[WORST], extra)

    @cython.cfunc
    @cython.nogil
    def _keep(self, failure: i64) -> None:
        at: i64 = failure * FIGURES
        for k in range(WORST):
            self.figures[at + k] += self._found[k]
        self.figures[at + WORST] = max(self.figures[at + WORST], self._found[WORST])
