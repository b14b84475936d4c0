"""The pairs of edges that cut an undirected graph (the paper's appendix B).

Forming a cut pair is an equivalence. A class is a run of tree edges in one of
`Escapes.chains`, with the back edge over them if there is only one.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.cuts.escapes import Escapes


@cython.final
@cython.cclass
class EdgePairs:
    """The pairs of edges that together cut an undirected graph.

    Calls take and give the graph's own vertices. An edge given must exist.
    """

    _forest: SearchForest
    _escapes: Escapes
    _chains: Adjacency
    # By number: the run that holds the edge to the parent. Empty for a bridge.
    _first: Ints
    _stop: Ints

    def __init__(self, escapes: Escapes) -> None:
        self._forest, self._escapes = escapes.back.forest, escapes
        self._chains = chains = escapes.chains
        self._first, self._stop = ints(chains.n, 0), ints(chains.n, 0)
        with cython.nogil:
            for m in range(chains.n):  # Algorithm 8
                poll_signals(m)
                first = stop = chains.start[m]
                while first < chains.stop[m]:
                    high = escapes.high[chains.head[first]]
                    while stop < chains.stop[m] and chains.head[stop] > high:
                        stop += 1
                    for k in range(first, stop):
                        u = chains.head[k]
                        self._first[u], self._stop[u] = first, stop
                    first = stop

    @cython.cfunc
    @cython.nogil
    def _has_back_edge(self, u: i32) -> bool:
        """Return whether exactly one back edge passes over the tree edge above u."""
        return self._forest.low[u] < u <= self._escapes.back.second[u]

    @cython.cfunc
    @cython.nogil
    def _member(self, v: i32, w: i32) -> i32:
        """Return the lower end of some tree edge in an edge's class, or NONE."""
        i, j = self._forest.number[v], self._forest.number[w]
        x, y = max(i, j), min(i, j)
        if self._forest.parent[x] == y:
            return x if self._forest.low[x] < x else NONE
        if self._forest.low[x] != y or self._chains.degree(x) == 0:
            return NONE
        u = self._chains.head[self._chains.stop[x] - 1]  # it has the fewest escapes
        return u if self._has_back_edge(u) else NONE

    @cython.ccall
    @cython.nogil
    def count(self, v: i32, w: i32) -> i32:
        """Return how many edges form a cut pair with this one. O(1) time."""
        u = self._member(v, w)
        if u == NONE:
            return 0
        return self._stop[u] - self._first[u] + self._has_back_edge(u) - 1

    @cython.ccall
    def counts(self, tails: Ints, heads: Ints) -> Ints:
        """Return `count` for each of some edges."""
        found: Ints = unset_ints(len(tails))
        with cython.nogil:
            for e in range(len(tails)):
                poll_signals(e)
                found[e] = self.count(tails[e], heads[e])
        return found

    @cython.cfunc
    @cython.nogil
    def _push_class(self, u: i32, found: Vec) -> None:
        for k in range(self._first[u], self._stop[u]):
            self._forest.push_tree_edge(self._chains.head[k], found)
        if self._has_back_edge(u):
            self._forest.push_lowest_edge(self._escapes.meet[u], found)

    @cython.ccall
    def class_of(self, v: i32, w: i32) -> Ints:
        """Return the ends of an edge's partners, and perhaps its own, pair by pair."""
        found: Vec = Vec()
        u = self._member(v, w)
        if u != NONE:
            self._push_class(u, found)
        return found.view()

    @cython.ccall
    def paired(self) -> Ints:
        """Return the ends of all the edges that are in a cut pair, pair by pair."""
        found: Vec = Vec()
        k: i32 = 0
        with cython.nogil:
            while k < self._chains.m:
                u = self._chains.head[k]
                if self._stop[u] > k + 1 or self._has_back_edge(u):
                    self._push_class(u, found)
                k = self._stop[u]
        return found.view()
