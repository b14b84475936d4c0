"""Where back edges leave each subtree: the paper's high, high_p, M and M_p (section 4).

Vertices are depth-first numbers, so an ancestor is less than its descendants.

Departures from the printed algorithms:

- The graph need not be biconnected. A subtree that no back edge escapes has no
  high and no M, and the cases that would read them pass it over. A back edge never
  leaves its block, so one search serves all the blocks.
- `FindM` moves two pointers along each list of children, to tell whether one
  child or several escape. The two least low points among the children tell the
  same. They also serve M_p, for which the printed pointers start wrongly.
- The counts of back edges (Algorithm 3) are only ever compared with 1, so the
  second lowest back edge stands in for them.
- Algorithm 2 unites sets by size, in O(m alpha(n)) time, and not by the linear
  method of Gabow and Tarjan.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, i64, poll_signals
from strongbridge._kernels.base.searches import SearchForest


@cython.final
@cython.cclass
class BackEdges:
    """The back edges of an undirected search. A missing end is MAX_COUNT."""

    forest: SearchForest
    landing: Adjacency  # the descendants that have a back edge to each vertex
    second: Ints  # where the subtree's second lowest back edge ends
    lowest_child: Ints  # a child of least low point, or NONE
    fork: Ints  # the least end of a back edge from the subtree outside that child's

    def __init__(self, forest: SearchForest) -> None:
        n: i64 = forest.n
        self.forest = forest
        self.second, self.fork = ints(n, MAX_COUNT), ints(n, MAX_COUNT)
        self.lowest_child = ints(n, NONE)
        offsets: Ints = ints(n + 1, 0)
        sources: Ints = unset_ints(forest.graph.m >> 1)
        with cython.nogil:
            self._collect(forest.graph, offsets, sources)
            self._pass_up()
        self.landing = Adjacency(offsets, sources)

    @cython.cfunc
    @cython.nogil
    def _collect(self, graph: Adjacency, offsets: Ints, sources: Ints) -> None:
        """List the back edges; put each vertex's two lowest in `fork` and `second`."""
        count: i32 = 0
        for v in range(graph.n):
            poll_signals(v)
            vertex = self.forest.vertex[v]
            for e in range(graph.start[vertex], graph.stop[vertex]):
                x = self.forest.number[graph.head[e]]
                if x > v and self.forest.parent[x] != v:
                    sources[count] = x
                    count += 1
                    self.second[x] = min(self.second[x], max(self.fork[x], v))
                    self.fork[x] = min(self.fork[x], v)
            offsets[v + 1] = count

    @cython.cfunc
    @cython.nogil
    def _pass_up(self) -> None:
        for c in range(self.forest.n - 1, -1, -1):
            poll_signals(c)
            v, low = self.forest.parent[c], self.forest.low[c]
            if low >= v:
                continue
            rival = self.lowest_child[v]
            rival_low: i32 = MAX_COUNT if rival == NONE else self.forest.low[rival]
            lowest = min(self.fork[v], rival_low)
            self.second[v] = min(self.second[v], self.second[c], max(lowest, low))
            self.fork[v] = min(self.fork[v], max(rival_low, low))
            if low < rival_low:
                self.lowest_child[v] = c


@cython.final
@cython.cclass
class Escapes:
    """The back edges from each subtree to a proper ancestor of its root.

    With `past_parent`, those to a proper ancestor of its root's parent. `high` and
    `meet` are NONE for a subtree that has none.
    """

    back: BackEdges
    high: Ints  # the greatest of their ends
    meet: Ints  # M: the nearest common ancestor of their starts
    by_high: Ints  # the vertices that have a high point, greatest high point first
    chains: Adjacency  # the inverse of `meet`; each list is in descending order
    place: Ints  # where a vertex that has a `meet` is in `chains.head`
    _bound: Ints  # an escape ends at a number less than this

    def __init__(self, back: BackEdges, past_parent: bool) -> None:
        forest = back.forest
        n: i64 = forest.n
        self.back = back
        self._bound = forest.parent if past_parent else _identity(n)
        self.high, self.meet = ints(n, NONE), ints(n, NONE)
        self.by_high = unset_ints(n)
        link: Ints = ints(n, -1)
        top: Ints = _identity(n)
        offsets: Ints = ints(n + 1, 0)
        with cython.nogil:
            count = self._find_high(back.landing, link, top)
            self._find_meet(forest)
            # The sets are no longer needed, so their two arrays are used again.
            self._invert_meet(offsets, link, top)
        self.by_high = self.by_high[:count]
        self.chains, self.place = Adjacency(offsets, link), top

    @cython.cfunc
    @cython.nogil
    def _find_high(self, landing: Adjacency, link: Ints, top: Ints) -> i32:
        """Run Algorithm 2, and return how many vertices have a high point.

        Each set has one vertex that has no high point yet, its `top`, and some vertices
        below it that have. The `link` of the set's leader is minus its size.
        """
        count: i32 = 0
        for v in range(landing.n - 1, -1, -1):
            poll_signals(v)
            for e in range(landing.start[v], landing.stop[v]):
                leader = self._leader(link, landing.head[e])
                u = top[leader]
                while self._bound[u] > v:
                    self.high[u], self.by_high[count] = v, u
                    count += 1
                    other = self._leader(link, self.back.forest.parent[u])
                    u = top[other]
                    if link[other] < link[leader]:
                        leader, other = other, leader
                    link[leader] += link[other]
                    link[other], top[leader] = leader, u
        return count

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _leader(self, link: Ints, u: i32) -> i32:
        while link[u] >= 0:
            above = link[u]
            if link[above] < 0:
                return above
            link[u] = link[above]
            u = link[u]
        return u

    @cython.cfunc
    @cython.nogil
    def _find_meet(self, forest: SearchForest) -> None:
        """Run `FindM`. No vertex is passed twice (Lemma 4.8)."""
        for v in range(forest.n - 1, -1, -1):
            poll_signals(v)
            bound = self._bound[v]
            if forest.low[v] < bound:
                m = v
                while self.back.fork[m] >= bound:
                    m = self.meet[self.back.lowest_child[m]]
                self.meet[v] = m

    @cython.cfunc
    @cython.nogil
    def _invert_meet(self, offsets: Ints, members: Ints, place: Ints) -> None:
        n = self.back.forest.n
        for v in range(n):
            if self.meet[v] != NONE:
                offsets[self.meet[v]] += 1
        for m in range(n):
            offsets[m + 1] += offsets[m]
        for v in range(n):  # each list is filled from its end
            m = self.meet[v]
            if m != NONE:
                offsets[m] -= 1
                members[offsets[m]], place[v] = v, offsets[m]


@cython.cfunc
def _identity(n: i64) -> Ints:
    return np.arange(n, dtype=np.int32).data
