"""The pairs of a vertex and an edge that cut an undirected graph (section 5).

There can be n² of them, but the partners of all vertices make only O(n) runs in
the lists of `Escapes.chains`. A vertex is a depth-first number, and u also stands
for the tree edge above it.

Departures from the printed algorithms:

- Algorithm 6 needs u ≠ c in both its branches. As printed it pairs the root with
  the edge to its child, on every graph.
- Proposition 5.4 shows closed intervals, but a child c excludes only the u with
  low(c) < u ≤ high_p(c).
- Algorithms 4 and 6 sort lists of children. The order in which Algorithm 2 finds
  the high points, and preorder, are those orders already.
- Algorithms 5 and 7 are one sweep. Along a chain the high points never rise, so
  both ends of both runs only move forwards.
- A report reads the runs that are not empty. The paper's looks at every child,
  which can take longer than the answer is.
- An articulation point gets the partners that it has in each of its blocks.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.cuts.escapes import Escapes


@cython.final
@cython.cclass
class VertexPairs:
    """The pairs of a vertex and an edge that together cut an undirected graph.

    `count` and `partners` go by the graph's own vertices.
    """

    count: Ints
    _forest: SearchForest
    _chains: Adjacency
    _keeps_runs: bool
    # For each run: the one before it, its first place in `_chains.head`, its stop.
    # The place ~x stands for the back edge from x to its low point.
    _runs: Vec
    _last_run: Ints

    def __init__(self, escapes: Escapes, keep_runs: bool) -> None:
        """Count the pairs. Only with `keep_runs` can `partners` list them."""
        self._forest, self._chains = escapes.back.forest, escapes.chains
        n = self._forest.n
        self.count, self._keeps_runs = ints(n, 0), keep_runs
        self._runs, self._last_run = Vec(), ints(n if keep_runs else 0, NONE)
        past: Escapes = Escapes(escapes.back, past_parent=True)
        work: Ints = unset_ints(n)
        with cython.nogil:
            self._pair_back_edges(past)
            self._pair_edges_that_meet(past, work)
            self._pair_edges_that_land(escapes, past, work)
            self._pair_along_chains(escapes, past)

    @cython.cfunc
    @cython.nogil
    def _add(self, v: i32, first: i32, stop: i32) -> None:
        if first < stop:
            vertex = self._forest.vertex[v]
            self.count[vertex] += stop - first
            if self._keeps_runs:
                self._runs.push(self._last_run[vertex])
                self._last_run[vertex] = self._runs.size - 1
                self._runs.push_pair(first, stop)

    @cython.cfunc
    @cython.nogil
    def _pair_back_edges(self, past: Escapes) -> None:
        """Section 5.1: the only back edge from a child's subtree past v."""
        for c in range(self._forest.n):
            poll_signals(c)
            v = self._forest.parent[c]
            if self._forest.low[c] < v <= past.back.second[c]:
                self._add(v, ~past.meet[c], ~past.meet[c] + 1)

    @cython.cfunc
    @cython.nogil
    def _pair_edges_that_meet(self, past: Escapes, cursor: Ints) -> None:
        """Algorithm 4: u above v, with M(u) = v, that no child's subtree spans."""
        for v in range(self._forest.n):
            cursor[v] = self._chains.start[v] + (self._chains.degree(v) > 0)  # skip v
        for i in range(len(past.by_high)):
            poll_signals(i)
            c = past.by_high[i]
            v = self._forest.parent[c]
            stop = self._skip_greater(v, cursor[v], past.high[c])
            self._add(v, cursor[v], stop)
            cursor[v] = self._skip_greater(v, stop, self._forest.low[c])
        for v in range(self._forest.n):
            self._add(v, cursor[v], self._chains.stop[v])

    @cython.cfunc
    @cython.nogil
    def _pair_edges_that_land(
        self, escapes: Escapes, past: Escapes, child: Ints
    ) -> None:
        """Algorithm 6: u under a child c of v, with high(u) = v."""
        for u in range(self._forest.n):
            poll_signals(u)
            if self._forest.parent[u] != NONE:
                child[self._forest.parent[u]] = u  # the child now being visited
            v = escapes.high[u]
            if v != NONE:
                c = child[v]
                if u != c and (self._forest.low[u] == v or u <= past.meet[c]):
                    self._add(v, escapes.place[u], escapes.place[u] + 1)

    @cython.cfunc
    @cython.nogil
    def _pair_along_chains(self, escapes: Escapes, past: Escapes) -> None:
        """Algorithms 5 and 7: u above v or under its child c, with M(u) = M_p(c)."""
        for m in range(self._forest.n):
            poll_signals(m)
            end = self._chains.stop[m]
            under = under_stop = above = above_stop = self._chains.start[m]
            for k in range(past.chains.start[m], past.chains.stop[m]):
                c = past.chains.head[k]
                v = self._forest.parent[c]
                while under < end and escapes.high[self._chains.head[under]] >= v:
                    under += 1
                under_stop = self._skip_greater(m, under_stop, c)
                above = self._skip_greater(m, above, v - 1)
                above_stop = self._skip_greater(m, above_stop, past.high[c])
                self._add(v, under, under_stop)
                self._add(v, above, above_stop)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _skip_greater(self, m: i32, k: i32, limit: i32) -> i32:
        while k < self._chains.stop[m] and self._chains.head[k] > limit:
            k += 1
        return k

    @cython.ccall
    def partners(self, vertex: i32) -> Ints:
        """Return the ends of the edges in a cut pair with a vertex, pair by pair."""
        found: Vec = Vec()
        run = self._last_run[vertex]
        while run != NONE:
            for k in range(self._runs.data[run + 1], self._runs.data[run + 2]):
                if k < 0:
                    self._forest.push_lowest_edge(~k, found)
                else:
                    self._forest.push_tree_edge(self._chains.head[k], found)
            run = self._runs.data[run]
        return found.view()
