"""Dominator trees and their bridges in O(m log n) time.

This is Semi-NCA (Georgiadis, Tarjan and Werneck, "Finding Dominators in
Practice"). Its last step climbs the tree, which is quadratic on some shapes, so
the climb here takes skew-binary jumps.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, flags, ints, unset_ints
from strongbridge._kernels.base.ctype import (
    Bytes,
    Ints,
    i32,
    poll_signals,
    prefetch_int,
)
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.dominance.flat import FLAT, mark_flat

DENSE: Final[i32] = 8  # with so many edges for each vertex, `mark_flat` saves time
LEAD: Final[i32] = 8  # vertices between a prefetch and its use


@cython.final
@cython.cclass
class DominatorSolver:
    """Finds dominator trees and their bridges, and holds them until `clear`.

    `number` maps a vertex to its depth-first number, or to NONE. The other arrays
    are indexed by number, and hold numbers.
    """

    count: i32
    number: Ints
    vertex: Ints
    parent: Ints  # in the depth-first tree
    semi: Ints
    idom: Ints  # NONE for a root
    depth: Ints  # in the dominator tree
    bridge: Bytes  # whether every path from the root uses the edge from `idom`
    # `solve` has three steps: the search, the semidominators and the dominators. To
    # save memory, an array of an early step is the same as one of the last.
    # The first three are the stack of step 1, and hold only unfinished lists of edges.
    _caller: Ints  # in `idom`: the vertex whose edges they are
    _cursor: Ints  # in `depth`: the next one to scan
    _stop: Ints  # in `jump`: where they end
    _link: Ints  # step 2, in `idom`: `parent`, with its paths compressed
    _least: Ints  # step 2, in `jump`: the least `semi` from here up to `_link`
    jump: Ints  # step 3: an ancestor in the dominator tree, for long climbs

    def __init__(self, capacity: i32) -> None:
        self.count = 0
        self.number = ints(capacity, NONE)
        self.vertex = unset_ints(capacity)
        self.parent = unset_ints(capacity)
        self.semi = unset_ints(capacity)
        self.idom = self._caller = self._link = unset_ints(capacity)
        self.depth = self._cursor = unset_ints(capacity)
        self._stop = self._least = self.jump = unset_ints(capacity)
        self.bridge = flags(capacity)

    @cython.cfunc
    @cython.nogil
    def clear(self) -> None:
        """Forget all searches, in time linear in the vertices that they reached."""
        for i in range(self.count):
            self.number[self.vertex[i]] = NONE
        self.count = 0

    @cython.cfunc
    @cython.nogil
    def add_root(self, v: i32) -> None:
        """Number v as a root, and follow none of its edges."""
        i = self.count
        self.number[v], self.vertex[i] = i, v
        self.parent[i] = self.idom[i] = NONE
        self.semi[i] = self._least[i] = i
        self.depth[i], self.bridge[i] = 0, False
        self.count += 1

    @cython.cfunc
    @cython.nogil
    def solve(self, succ: Adjacency, pred: Adjacency, root: i32) -> None:
        """Add the dominator tree of all that root reaches and earlier roots do not."""
        first = self.count
        self.add_root(root)
        self._search(succ, first)
        self._find_semidominators(pred, first)
        self._find_dominators(first)

    @cython.cfunc
    @cython.nogil
    def solve_dense(self, succ: Adjacency, pred: Adjacency, root: i32) -> None:
        """Do as `solve` does, but `parent` and `semi` are not the graph's own.

        Each flat vertex counts as having an edge from the root. So the depth-first
        search starts from only as many of them as it takes to reach the others.
        """
        first = self.count
        self.add_root(root)
        # Until the semidominators are found, `semi` lists what the root reaches.
        end = mark_flat(succ, root, self.number, self.semi, first)
        self._search(succ, first)
        for k in range(first, end):
            v = self.semi[k]
            if self.number[v] == NONE:
                e = pred.start[v]
                while self.number[pred.head[e]] != FLAT:
                    e += 1
                self._search(succ, self._add_child(first, pred.head[e]))
        for k in range(first, end):
            if self.number[self.semi[k]] == FLAT:
                self._add_child(first, self.semi[k])
        self._find_semidominators(pred, first)
        self._find_dominators(first)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _add_child(self, parent: i32, v: i32) -> i32:
        i = self.count
        self.number[v], self.vertex[i], self.parent[i] = i, v, parent
        self.count = i + 1
        return i

    @cython.cfunc
    @cython.nogil
    def _search(self, succ: Adjacency, top: i32) -> None:
        i: i32 = top
        free: i32 = top + 1  # the stack lies above all earlier results
        e: i32 = succ.start[self.vertex[i]]
        stop: i32 = succ.stop[self.vertex[i]]
        while True:
            while e < stop and self.number[succ.head[e]] != NONE:
                e += 1
            if e < stop:
                poll_signals(self.count)
                self._caller[free], self._cursor[free] = i, e + 1
                self._stop[free] = stop
                free += e + 1 < stop
                v = succ.head[e]
                i, e, stop = self._add_child(i, v), succ.start[v], succ.stop[v]
            elif free == top + 1 or self.count == succ.n:
                return
            else:
                free -= 1
                i, e, stop = self._caller[free], self._cursor[free], self._stop[free]

    @cython.cfunc
    @cython.nogil
    def _find_semidominators(self, pred: Adjacency, root: i32) -> None:
        ways_in: i32
        for i in range(root + 1, self.count):
            self._link[i], self._least[i] = self.parent[i], i
        for i in range(self.count - 1, root, -1):
            poll_signals(i)
            prefetch_int(pred.start, self.vertex[max(i - 2 * LEAD, root)])
            prefetch_int(pred.head, pred.start[self.vertex[max(i - LEAD, root)]])
            v = self.vertex[i]
            best, ways_in = self.parent[i], 0
            for e in range(pred.start[v], pred.stop[v]):
                u = self.number[pred.head[e]]
                if u < root:
                    continue
                least = self._least[u]  # u itself, until u has had its turn
                if self._link[u] > i and least != root:
                    least = self._compress(u, i)
                best = min(best, least)
                ways_in += least < i  # else v dominates u
                if best == root and ways_in > 1:
                    break
            self.semi[i] = self._least[i] = best
            self.bridge[i] = ways_in == 1

    @cython.cfunc
    @cython.nogil
    def _compress(self, u: i32, limit: i32) -> i32:
        """Return the least semidominator among u's ancestors numbered above limit."""
        least, above = self._least[u], self._link[u]
        while above > limit:  # path halving
            self._least[u] = min(self._least[u], self._least[above])
            self._link[u] = above = self._link[above]
            least = min(least, self._least[u])
            if above > limit:
                u, above = above, self._link[above]
                least = min(least, self._least[u])
        return least

    @cython.cfunc
    @cython.nogil
    def _find_dominators(self, root: i32) -> None:
        self.depth[root], self.jump[root] = 0, root
        for i in range(root + 1, self.count):
            d, semi = self.parent[i], self.semi[i]
            while d > semi:
                d = self.jump[d] if self.jump[d] > semi else self.idom[d]
            self.idom[i], self.depth[i] = d, self.depth[d] + 1
            near = self.jump[d]
            far = self.jump[near]
            even: bool = (
                self.depth[d] - self.depth[near] == self.depth[near] - self.depth[far]
            )
            self.jump[i] = far if even else d

    @cython.ccall
    def forest(self) -> Forest:
        """Return the dominator trees, with siblings in depth-first order."""
        size = self.count
        return Forest(len(self.number), self.vertex[:size], self.idom[:size])


@cython.ccall
def solve_dominators(succ: Adjacency, pred: Adjacency, root: i32) -> DominatorSolver:
    """Return a new solver that holds the dominator tree from one root."""
    solver: DominatorSolver = DominatorSolver(succ.n)
    with cython.nogil:
        solver.solve(succ, pred, root)
    return solver


@cython.cfunc
@cython.nogil
def is_dense(graph: Adjacency) -> bool:
    """Return whether `solve_dense` is likely to be the faster way."""
    return graph.m // DENSE >= graph.n
